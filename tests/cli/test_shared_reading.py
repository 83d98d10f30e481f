"""Every command opens a file, and groups its rows, in the same way."""

import pytest

from helpers import strict_json

BY = {"evaluate": ["--method", "exact"], "consensus": ["--method", "median"]}


def groups_of(command, file, name, spellings):
    rows = [
        f"{spelling},{10 + i + (-1) ** j * j / 7:.2f}"
        for i, spelling in enumerate(spellings)
        for j in range(4)
    ]
    path = file("\n".join(["sample,value", *rows]))
    return strict_json(command(name, path, "--by", "sample", *BY[name], "--json").out)["groups"]


@pytest.mark.parametrize("name", BY)
def test_names_that_look_the_same_are_one_group(command, file, name):
    (group,) = groups_of(command, file, name, ["Café 1", "Cafe\u0301 1", "Café  1"])
    assert (group["input"]["group"], group["n"]) == ("Café 1", 12)


@pytest.mark.parametrize("name", BY)
def test_names_that_may_be_mistyped_stay_apart_with_a_warning(command, file, name):
    warned = {
        group["input"]["group"]: any("different groups" in text for text in group["warnings"])
        for group in groups_of(command, file, name, ["Co", "CO", "Ni"])
    }
    assert warned == {"Co": True, "CO": True, "Ni": False}


def test_propagate_reads_a_consensus_builder_file(command, file):
    path = file("NICOB version=1.3\nlablabels=A, B, C\nmean=5.1, 5.4, 5.2\nse=0.1, 0.2, 0.3\n")
    record = strict_json(command("propagate", path, "--model", "2 * mean", "--json").out)
    assert (record["n"], record["results"][0]["value"]) == (3, pytest.approx(10.4))
