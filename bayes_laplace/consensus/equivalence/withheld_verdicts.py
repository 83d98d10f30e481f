"""Which laboratories get no verdict, why, and which other reference would give them one."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from bayes_laplace.consensus.equivalence.degrees import Verdicts
from bayes_laplace.consensus.methods.protocol import Reference
from bayes_laplace.reading import Laboratories, named


def of_unjudged(
    laboratories: Laboratories,
    name: str,
    reference: Reference,
    judged: Callable[[str], Verdicts],
    methods: Sequence[str],
) -> Iterator[str]:
    """One warning for each reason. A laboratory's own lack of a u has its warning elsewhere."""
    verdicts = judged(name)
    stated = laboratories.uncertainties
    lacking = np.isnan(verdicts.degrees.agree)
    own_lack = np.zeros_like(lacking) if stated is None else np.isnan(stated)
    by_reason: dict[str, list[int]] = {}
    for row in np.flatnonzero(lacking & ~own_lack).tolist():
        by_reason.setdefault(_reason(name, reference, verdicts, row), []).append(row)
    for reason, rows in by_reason.items():
        who = named([laboratories.labels[row] for row in rows])
        nobody = lacking.all() and len(by_reason) == 1
        opening = "No laboratory was judged by U(d)" if nobody else f"No U(d) or verdict for {who}"
        able = [each for each in methods if not np.isnan(judged(each).degrees.agree[rows]).any()]
        advice = "Try another method as --reference."
        if able:
            others = f" (or {', '.join(able[1:])})" if len(able) > 1 else ""
            advice = f"For a verdict, give --reference {able[0]}{others}."
        yield f"{opening}: {reason} {advice}"


def _reason(name: str, reference: Reference, verdicts: Verdicts, row: int) -> str:
    if row in verdicts.reasons:
        return (
            f"with each left out, {name} gives the others no uncertainty. {verdicts.reasons[row]}"
        )
    if not np.isfinite(verdicts.reference_standards[row]):
        return f"{name} gives no uncertainty. {reference.why_no_standard}"
    if np.isnan(reference.shared_variance):
        return f"U(d) needs stated uncertainties, and `covariances` in the answer of {name}."
    if reference.predictive and np.isfinite(verdicts.degrees.standards[row]):
        return f"{name} has too few draws to place a predictive U(d) at this p."
    return f"u²(d) is not positive under {name}."
