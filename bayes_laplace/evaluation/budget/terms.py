"""Independent contributions as the GUM counts them, and as other packages take them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bayes_laplace.errors import InputError

TYPE_A = "readings"


@dataclass(frozen=True)
class Term:
    name: str
    standard: float
    degrees_of_freedom: float = math.inf


def welch_satterthwaite(terms: Sequence[Term]) -> tuple[float, float]:
    """u = √Σuᵢ², and ν = u⁴/Σ(uᵢ⁴/νᵢ), which is not rounded down (JCGM 100, G.4)."""
    standard = math.hypot(*(term.standard for term in terms))
    inverse = sum((term.standard / standard) ** 4 / term.degrees_of_freedom for term in terms)
    return standard, 1 / inverse if inverse else math.inf


def as_gtc(value: float, terms: Sequence[Term], label: str) -> Any:
    try:
        import GTC
    except ImportError:
        raise InputError('GTC is not installed: pip install "bayes-laplace[gtc]".') from None
    first, *others = (
        GTC.ureal(0.0 if i else value, term.standard, term.degrees_of_freedom, label=term.name)
        for i, term in enumerate(terms)
    )
    return GTC.result(sum(others, first), label=label) if others else first
