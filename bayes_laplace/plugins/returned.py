"""What a user's function returned, checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from bayes_laplace.arguments import check_name
from bayes_laplace.bayes.user_models.recognising import is_model
from bayes_laplace.errors import NoAnswerError

_FIELDS = ("value", "standard_uncertainty", "expanded_uncertainty", "interval")
LONGEST_ANSWER = 3  # numbers, as in (value, u, U); more are taken for draws


@dataclass(frozen=True)
class Returned:
    value: float
    standard: float  # NaN where none is given, as for `expanded`
    expanded: float
    ends: tuple[float, float] | None
    extras: dict[str, Any]


def _parts(returned: Any, keys: Sequence[str]) -> dict[str, Any]:
    """By key, from a mapping, a number, an object with attributes or a tuple; else nothing."""
    if isinstance(returned, Mapping):
        return {
            check_name(key, keys, "key of a function's answer called"): returned[key]
            for key in returned
        }
    if isinstance(returned, Real) or (isinstance(returned, np.ndarray) and returned.ndim == 0):
        return {"value": returned}
    if hasattr(returned, "value"):
        return {key: getattr(returned, key, None) for key in keys}
    if isinstance(returned, tuple | list) and len(returned) in (2, 3):
        return dict(zip(keys, returned, strict=False))
    return {}


def _remedy(returned: Any) -> str:
    if returned is None:
        return " Is its `return` missing?"
    if is_model(returned):
        return " Wrap a function that builds a model as bl.pymc_model(function)."
    if isinstance(returned, np.ndarray) and returned.size > LONGEST_ANSWER:
        return ' If these are posterior draws, give it the option returns = "draws".'
    return ""


def read_returned(returned: Any, extras: Sequence[str] = ()) -> Returned:
    """Raises NoAnswerError unless the value is finite and any uncertainty is positive.

    `extras` are further keys that the answer may have, which are passed on unchecked.
    """
    parts = {k: v for k, v in _parts(returned, [*_FIELDS, *extras]).items() if v is not None}
    try:
        value = float(parts["value"])
        standard = float(parts.get("standard_uncertainty", math.nan))
        expanded = float(parts.get("expanded_uncertainty", math.nan))
        low, high = map(float, parts.get("interval", (math.nan, math.nan)))
    except (KeyError, TypeError, ValueError):
        raise NoAnswerError(
            f"The function returned {repr(returned)[:80]}, not a value, (value, u), (value, u, U) "
            f"or a mapping with the keys {', '.join(_FIELDS)}.{_remedy(returned)}"
        ) from None
    sound = not (standard <= 0 or expanded <= 0 or low >= high) and math.isfinite(value)
    # A NaN is a failed uncertainty, and so is not the same as none.
    stated = any(key in parts for key in _FIELDS[1:])
    if not sound or (stated and all(map(math.isnan, (standard, expanded, high - low)))):
        raise NoAnswerError("The function returned no finite value with a positive uncertainty.")
    ends = None if math.isnan(high - low) else (low, high)
    return Returned(value, standard, expanded, ends, {k: parts[k] for k in extras if k in parts})
