import pytest
import typer

from bayes_laplace.cli import app

from helpers import EXAMPLES, strict_json

TWO = "a,b\n1.5,11.5\n2.5,12.5\n4.5,14.5\n"


@pytest.mark.parametrize(
    ("options", "warnings"),
    [
        (["--column", "a", "--column=b"], ["--column b overrides --column a."]),
        (["--column=b", "-p0.9", "--probability", "0.99"], ["-p 0.99 overrides -p 0.9."]),
        (["--column=b", "--no-header", "--header"], ["--header overrides --no-header."]),
        (["--column=b", "--seed", "x", "--seed", "2"], ["--seed 2 overrides --seed x."]),
        (["--column=b", "--column", "b", "-p", ".9", "-p", "0.90", "--json"], []),
    ],
)
def test_the_last_wins_with_one_warning(command, file, options, warnings):
    run = command("evaluate", file(TWO), "--method", "exact", "--json", *options)
    record = strict_json(run.out)
    assert record["results"][0]["value"] == 12.5
    assert [text for text in record["warnings"] if "overrides" in text] == warnings
    assert run.err.count("overrides") == len(warnings)


def test_a_repeatable_option_is_overridden_by_name(command):
    arguments = "evaluate", EXAMPLES / "iodine-125.csv", "--method", EXAMPLES / "trimmed_mean.py"
    run = command(*arguments, "--option", "cut=0.1", "--option", "cut=0.2")
    assert (run.status, "--option cut=0.2 overrides --option cut=0.1" in run.words) == (0, True)
    assert "overrides" not in command(*arguments, "--option=cut=0.1", "--option=cut = 0.1").err


def test_two_formats(command):
    record = strict_json(command("table", "-n", 5, "--json", "--csv").out)
    assert record["warnings"] == ["--json overrides --csv."]
    assert "overrides --format text" in command("table", "-n", 5, "--csv", "--format=text").err
    assert command("table", "-n", 5, "-n", 6, "--csv", "--format=csv").err == ""


def test_every_option_of_every_command(capsys):
    for name, each in typer.main.get_command(app).commands.items():
        needed = ["x" for p in each.params if p.required and p.param_type_name == "argument"]
        needed += [f"{p.opts[0]}=x" for p in each.params if p.required and p.opts[0][0] == "-"]
        for option in each.params:
            if option.param_type_name == "option" and not (option.multiple or option.is_flag):
                flag = option.opts[0]
                each.make_context(name, [*needed, flag, "1", flag, "2"])
                assert f"{flag} 2 overrides" in capsys.readouterr().err
