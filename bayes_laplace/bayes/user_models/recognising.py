"""Telling PyMC's objects and functions from others, without importing PyMC."""

from typing import Any

NO_OPEN_MODEL = "No model on context stack"  # PyMC's words for a variable outside any model


def is_model(thing: object) -> bool:
    return any(
        kind.__name__ == "Model" and kind.__module__.startswith("pymc.")
        for kind in type(thing).__mro__
    )


def names_a_model(function: Any) -> bool:
    """Whether its own code has `pm.Model` in it, however PyMC was imported."""
    plain = getattr(function, "func", function)
    names = getattr(getattr(plain, "__code__", None), "co_names", ())
    used = [getattr(plain, "__globals__", {}).get(name) for name in names]
    homes = [getattr(one, "__module__", None) or getattr(one, "__name__", "") for one in used]
    return "Model" in names and any(str(home).startswith("pymc") for home in [*homes, *names])
