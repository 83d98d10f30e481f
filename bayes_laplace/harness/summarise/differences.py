"""u, U and k of two methods, and the differences between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import worst_diagnostics
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.rows import Row, commonest
from bayes_laplace.harness.summarise.figures import (
    Figures,
    standard_error,
    with_factor_influences,
    with_factors,
)
from bayes_laplace.harness.summarise.pooling import pooled
from bayes_laplace.methods import jcgm
from bayes_laplace.methods.result import ratio

PER_SIZE, POOLED, PAIRED = "per n", "pooled", "same data sets"


@dataclass(frozen=True)
class _Pair:
    candidate: Figures
    reference: Figures
    relative_errors: Floats  # of candidate/reference
    ends: Floats  # differences of the interval's ends, as (2, p)
    end_errors: Floats


def basis_of(candidate: Candidate, reference: Candidate) -> str:
    by_size = candidate.traits.depends_on_n_alone + reference.traits.depends_on_n_alone
    posteriors = candidate.traits.gives_posterior + reference.traits.gives_posterior
    return PER_SIZE if by_size == 2 else POOLED if by_size == posteriors == 1 else PAIRED


def agreement_rows(cell: Cell, samples: Samples, tables: Sequence[Replications]) -> list[Row]:
    basis = basis_of(*cell.candidates)
    pair = _paired(samples, tables) if basis == PAIRED else _apart(cell, samples, tables)
    ours, theirs = pair.candidate, pair.reference
    failures, flags = theirs.failures | ours.failures, theirs.flags | ours.flags
    notes = [commonest(failures, flags), *dict.fromkeys(ours.notes + theirs.notes)]
    shared = {
        "basis": basis,
        "trials": min(filter(None, [ours.trials, theirs.trials]), default=0),
        "failed": len(failures),
        "flagged": len(flags),
        "note": " ".join(filter(None, notes)) or None,
    }
    names = [("u", None), *((name, p) for name in "Uk" for p in cell.probabilities)]
    rows = []
    for i, (quantity, p) in enumerate(names):
        quotient = ratio(ours.values[i], theirs.values[i])
        details = dict(ours.details[i]) if ours.details else {}
        if np.isinf(ours.values[i]):
            details["infinite"] = True
        rows.append(
            cell.row(
                quantity,
                p=p,
                value=ours.values[i],
                error=ours.errors[i],
                reference_value=theirs.values[i],
                delta=100 * (quotient - 1),
                delta_error=100 * quotient * pair.relative_errors[i],
                details=details,
                **shared,
            )
        )
    for p, ends, error in zip(cell.probabilities, pair.ends.T, pair.end_errors, strict=True):
        figures = {}
        if np.isfinite([*ends, theirs.values[0]]).all():
            verdict = jcgm.validation(
                ends[0], ends[1], theirs.values[0], cell.options["digits"], error
            )
            value, error = np.array([np.abs(ends).max(), error]) / verdict["tolerance"]
            figures = {"value": value, "error": error, "details": verdict}
        rows.append(cell.row("jcgm", p=p, **figures, **shared))
    return rows


def _apart(cell: Cell, samples: Samples, tables: Sequence[Replications]) -> _Pair:
    def figures(candidate: Candidate, table: Replications) -> Figures:
        if not candidate.traits.depends_on_n_alone:
            return pooled(cell, candidate, samples, table)
        found = table.estimates
        values = with_factors(np.r_[found.standard[0], found.expanded[:, 0]] / samples.spread[0])
        errors = found.errors
        spread = (
            np.r_[errors.standard, errors.expanded, errors.factor]
            if errors
            else np.zeros(len(values))
        )
        return Figures(values, spread, found.details.get("trials", 0), notes=tuple(found.notes))

    ours, theirs = map(figures, cell.candidates, tables)
    expanded = slice(1, 1 + len(cell.probabilities))
    difference = ours.values[expanded] - theirs.values[expanded]
    return _Pair(
        ours,
        theirs,
        np.hypot(ours.errors / ours.values, theirs.errors / theirs.values),
        np.array([-difference, difference]),
        np.hypot(ours.errors, theirs.errors)[expanded],
    )


def _paired(samples: Samples, tables: Sequence[Replications]) -> _Pair:
    both = [table.estimates for table in tables]
    failures = both[1].failures | both[0].failures
    if len(failures) == samples.count:
        raise NoAnswerError(commonest(failures))
    kept = np.setdiff1d(np.arange(samples.count), list(failures))
    s = samples.spread[kept]
    sides, influences, ends = [], [], []
    for estimates in both:
        table = np.vstack([estimates.standard, estimates.expanded])[:, kept] / s
        means = table.mean(axis=1)
        with np.errstate(invalid="ignore"):
            influences.append(with_factor_influences(table / means[:, None]))
        values = with_factors(means)
        details = None
        if estimates.sampling:
            details = [{"diagnostics": worst_diagnostics(estimates.sampling)}] + [{}] * len(values)
        errors = values * standard_error(influences[-1])
        counts = samples.count, estimates.failures, estimates.flags
        sides.append(Figures(values, errors, *counts, tuple(estimates.notes), details))
        ends.append(estimates.value + np.array([-estimates.below, estimates.above]))
    differences = (ends[0] - ends[1])[..., kept] / s
    return _Pair(
        sides[0],
        sides[1],
        standard_error(influences[0] - influences[1]),
        # Each data set's miss counts: misses of opposite sign must not cancel.
        np.abs(differences).mean(axis=-1),
        standard_error(np.abs(differences)).max(axis=0),
    )
