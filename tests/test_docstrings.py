"""The public functions are documented as numpydoc asks. Their examples run as doctests."""

import inspect
import re
from functools import partial

import pytest

import bayes_laplace as bl

from helpers import ROOT

DOCUMENTED = [name for name in bl.__all__ if inspect.isroutine(getattr(bl, name))] + ["Study"]


def sections(docstring):
    """The text under each underlined heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", docstring, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(section):
    """The names in entries such as "x, y : array_like" that have an indented description."""
    heads = re.findall(r"^(\S[^:\n]*)(?::.*)?\n +\S", section, flags=re.MULTILINE)
    return {name.strip(" *\\") for head in heads for name in head.split(",")}


def gaps(thing):
    found = sections(inspect.getdoc(thing) or "")
    named = described(found.get("Parameters", "")) | described(found.get("Other Parameters", ""))
    is_class = inspect.isclass(thing)
    signature = inspect.signature(partial(thing.__init__, None) if is_class else thing)
    parameters = signature.parameters
    missing = [name for name in parameters if name not in named]
    if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
        missing += [f"{name} is no parameter" for name in sorted(named - parameters.keys())]
    returns_nothing = is_class or signature.return_annotation is None
    if not returns_nothing and not found.get("Returns", "").strip():
        missing.append("Returns")
    if ">>> " not in found.get("Examples", ""):
        missing.append("Examples")
    return missing


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_function_has_its_parameters_its_result_and_an_example(name):
    assert gaps(getattr(bl, name)) == []


def test_the_manual_has_every_key_for_which_a_study_refers_to_it():
    manual = (ROOT / "docs" / "studies.md").read_text("utf-8")
    keys = inspect.signature(bl.Study).parameters.keys() - {"keys"}
    assert {key for key in keys if not re.search(rf"(`|\[|^){key}\b", manual, re.M)} == set()


def test_gaps_are_found():
    def careless(x, y, p, rng):
        """A summary that mentions rng.

        Parameters
        ----------
        x, y : array_like
            Readings.
        p : float
        seed : int
            Of another function.

        Examples
        --------
        None yet.
        """

    assert gaps(careless) == ["p", "rng", "seed is no parameter", "Returns", "Examples"]
