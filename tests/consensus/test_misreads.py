"""Tables whose columns or labels are easily taken for something else."""

import pytest

from helpers import read_laboratories

ROWS = "\nA,10.1,0.4,16\nB,10.3,0.3,4\nC,10.0,0.5,25\n"


@pytest.mark.parametrize("last", ["df", "n", "N", "ν", "replicates"])
@pytest.mark.parametrize(
    "name", ["var", "VAR", "v_i", "vi", "variance", "RSD", "sd", "s", "s (mm)", "s (N/m)", "K"]
)
def test_values_may_be_named_like_a_spread(file, name, last):
    found = read_laboratories(file(f"lab,{name},u,{last}{ROWS}"))
    assert found.readings.values.tolist() == [10.1, 10.3, 10.0]
    assert found.uncertainties.tolist() == [0.4, 0.3, 0.5]


@pytest.mark.parametrize("head", ["count,u", "N,u", "ν (Hz),u (Hz)", "df (Hz),u (Hz)"])
def test_values_may_be_named_like_a_count(file, head):
    found = read_laboratories(file(f"lab,{head}\nA,101,4\nB,93,3\nC,100,5\n"))
    assert found.readings.values.tolist() == [101, 93, 100]


@pytest.mark.parametrize(
    "head", ["u,df", "u,n", "u,N", "u,count", "df,u", "n,u", "sd,n", "N,sd", "n,df", "u,ν"]
)
def test_counts_never_stand_in_for_values(command, file, head):
    run = command("consensus", file(f"lab,{head}\nA,16,9\nB,4,30\nC,25,7\n"), "--method", "median")
    assert (run.status, "--column" in run.words) == (2, True)


@pytest.mark.parametrize("name", ["var", "vi", "RSD"])
def test_a_later_column_does_not_take_the_place_of_such_values(command, file, name):
    run = command("consensus", file(f"lab,{name},u,humidity{ROWS}"), "--method", "median")
    assert "Several columns could hold the values" in run.words


@pytest.mark.parametrize("name", ["s", "variance"])
def test_an_n_with_fractions_counts_nothing(file, name):
    path = file(f"lab,C,{name},n\nA,10.1,0.4,1.33\nB,10.3,0.3,1.34\nC,10.0,0.5,1.31\n")
    found = read_laboratories(path, column="C")
    assert (found.readings.values.tolist(), found.uncertainties) == ([10.1, 10.3, 10.0], None)
