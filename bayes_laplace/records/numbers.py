"""Numbers as they are computed, and as JSON holds them.

A record has the same keys before and after `files.plain`, which turns arrays into lists, and
NaN and infinities into None.
"""

from collections.abc import Sequence
from typing import TypeAlias, TypeVar

from bayes_laplace.arrays import Floats

Number: TypeAlias = float | None  # may be undefined or infinite
Vector: TypeAlias = Floats | Sequence[float]
Matrix: TypeAlias = Floats | Sequence[Sequence[Number]]

_T = TypeVar("_T")


def present(value: _T | None) -> _T:
    """A value that the rest of its record vouches for. Only a damaged file lacks it."""
    if value is None:
        raise TypeError("a value that is needed is null")
    return value
