import sys

import pytest

import bayes_laplace as bl

from helpers import IODINE

MAIN = "{}\n\ndef own(x):\n    {}\n    return {}, 1\n"


def folder_with(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root / "own.py"


@pytest.mark.parametrize(
    ("top", "inside", "value"),
    [
        ("import tool", "", "tool.VALUE"),
        ("from tool import VALUE", "", "VALUE"),
        ("", "import tool as t", "t.VALUE"),
        ("from . import tool", "", "tool.VALUE"),
        ("import kit.deep", "", "kit.deep.VALUE"),
        ("from kit.deep import VALUE", "", "VALUE"),
        ("from kit import deep", "", "deep.VALUE"),
    ],
)
def test_each_folder_imports_its_own_files(tmp_path, top, inside, value):
    for number in (1, 2):
        files = {
            "own.py": MAIN.format(top, inside, value),
            "tool.py": "from constants import VALUE",
            "kit/deep.py": "from .inner import VALUE",
            "kit/inner.py": "from constants import VALUE",
            "constants.py": f"VALUE = {number}",
        }
        assert bl.evaluate(IODINE, folder_with(tmp_path / str(number), files)).value == number
    assert not {"tool", "kit", "constants"} & sys.modules.keys()


def test_installed_packages_keep_their_names(tmp_path):
    main = MAIN.format("import statistics, numpy", "", "statistics.median(numpy.sort(x))")
    path = folder_with(tmp_path, {"own.py": main, "statistics.py": "1/0", "numpy.py": "1/0"})
    assert bl.evaluate([1, 2, 9], path).value == 2


@pytest.mark.slow
def test_neighbours_are_hashed_and_travel_to_workers(tmp_path):
    def run(value, progress=None):
        files = {"own.py": MAIN.format("import tool", "", "tool.V"), "tool.py": f"V = {value}"}
        study = bl.Study(sizes=5, data_sets=10, coverage={"methods": folder_with(tmp_path, files)})
        found = bl.validate(study, out=tmp_path / "out", workers=2, progress=progress)
        return found.reused, found["coverage"]["bias"].item()

    def remove(done, total):
        (tmp_path / "tool.py").unlink(missing_ok=True)

    assert [run(1, remove), run(1), run(2)] == [(0, 1), (1, 1), (0, 2)]


def test_a_broken_neighbour_is_named(tmp_path):
    path = folder_with(tmp_path, {"own.py": MAIN.format("import tool", "", 1), "tool.py": "def"})
    with pytest.raises(bl.InputError, match=r"tool\.py is not valid Python"):
        bl.evaluate(IODINE, path)
