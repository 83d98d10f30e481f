"""Numbers as a metrologist writes them. All rounding happens here, and only for display."""

from bayes_laplace.notation.certificate import clauses, is_off_centre, reduced, statement
from bayes_laplace.notation.numbers import (
    alike,
    delta,
    fixed,
    in_column,
    limit,
    p_value,
    per_cent,
    probability,
    rounded_like,
    significant,
    simulated,
    with_uncertainty,
)
from bayes_laplace.notation.rounding import MISSING, known
from bayes_laplace.notation.scale import ON_AXIS, ROOMY, TIGHT, Scale
from bayes_laplace.notation.words import PRIOR_BEFORE_CORRECTIONS, listed

__all__ = [
    "MISSING",
    "ON_AXIS",
    "PRIOR_BEFORE_CORRECTIONS",
    "ROOMY",
    "TIGHT",
    "Scale",
    "alike",
    "clauses",
    "delta",
    "fixed",
    "in_column",
    "is_off_centre",
    "known",
    "limit",
    "listed",
    "p_value",
    "per_cent",
    "probability",
    "reduced",
    "rounded_like",
    "significant",
    "simulated",
    "statement",
    "with_uncertainty",
]
