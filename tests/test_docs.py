"""The examples in the README and the manual do what they say."""

import doctest
import re
import shlex
import tomllib

import pytest

import bayes_laplace as bl
from bayes_laplace.harness.studies.planning import plan

from helpers import EXAMPLES, MODELS, ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "validation" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    found = [
        (page.stem, text) for page in PAGES for text in pattern.findall(page.read_text("utf-8"))
    ]
    assert found
    return [pytest.param(text, id=name) for name, text in found]


@pytest.fixture(autouse=True)
def in_the_clone(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.stem
)
def test_python_sessions(page):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


@pytest.mark.parametrize("text", blocks("console"))
def test_commands(command, text):
    line, _, expected = text.partition("\n")
    run = command(*shlex.split(line)[2:])
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert run.status == 0
    assert doctest.OutputChecker().check_output(expected, run.out, flags), run.out


def test_the_model_files_command(command):
    (line,) = re.findall(
        "^bayes-laplace evaluate.*", (ROOT / "docs" / "plug-ins.md").read_text("utf-8"), re.M
    )
    assert "Result (laplace_informative): " in command(*shlex.split(line)[1:]).out


@pytest.mark.parametrize("text", blocks("toml"))
def test_studies(text):
    study = bl.Study(**tomllib.loads(text))
    assert plan(study)
    if study.claims:
        expected = ["holds", "fails"][: len(study.claims)]
        assert [verdict.verdict for verdict in bl.validate(study, workers=1).verdicts] == expected


@pytest.mark.parametrize("text", blocks("python"))
def test_listings_are_the_shipped_files(text):
    assert text in {
        path.read_text("utf-8") for path in [*EXAMPLES.glob("*.py"), *MODELS.glob("*.py")]
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
