"""The error of a simulated coefficient, which all the data sets of a cell share.

No scatter over data sets shows it. So u and U are moved by their standard errors, and the figures
are made again: a sensitivity by finite differences.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.generate.simulated import Simulated
from bayes_laplace.harness.summarise.measured import Figures, Measured
from bayes_laplace.harness.summarise.noise import Noise

# The error comes from the few draws in the tails, so it is uncertain itself. These degrees of
# freedom are a convention: they widen a 99 % interval by 30 % (Student's 3.36 against 2.58).
_DEGREES = 8


def with_shared_errors(
    summarise: Callable[[Sequence[Replications]], Figures],
    data: Simulated,
    tables: Sequence[Replications],
) -> Figures:
    """Each figure gains, as noise, what it moves by when u or U moves by its standard error."""
    figures = summarise(tables)
    for i, table in enumerate(tables):
        for lowered, raised in _moved(table, data):
            down = summarise([*tables[:i], lowered, *tables[i + 1 :]])
            up = summarise([*tables[:i], raised, *tables[i + 1 :]])
            figures = {
                key: replace(
                    figure,
                    value=list(map(_widened, figure.value, down[key].value, up[key].value)),
                    delta=list(map(_widened, figure.delta, down[key].delta, up[key].delta)),
                )
                for key, figure in figures.items()
            }
    return figures


def _moved(table: Replications, data: Simulated) -> list[tuple[Replications, Replications]]:
    """The answers with u lowered and raised by its standard error, and then with U; or none."""
    found = table.estimates
    if found.errors is None:
        return []
    spread = data.data_sets.spread
    if math.isfinite(found.errors.standard):
        standard = found.errors.standard * spread
    else:  # without a fourth moment u has no error, and two of these put the whole of it in doubt
        standard = np.nan_to_num(found.standard, posinf=0) / 2
    expanded = found.errors.expanded[:, None] * spread

    def with_standard(sign: int) -> Replications:
        return replace(table, estimates=replace(found, standard=found.standard + sign * standard))

    def with_expanded(sign: int) -> Replications:
        below = found.below + sign * expanded
        above = found.above + sign * expanded
        return replace(table, estimates=replace(found, below=below, above=above))

    return [(with_standard(-1), with_standard(1)), (with_expanded(-1), with_expanded(1))]


def _widened(measured: Measured, *moved: Measured) -> Measured:
    """`measured`, with the furthest that it moved as one more standard error."""
    error = max(abs(other.mean - measured.mean) for other in moved)
    if not 0 < error < math.inf:
        return measured
    return replace(measured, noises=(*measured.noises, Noise(error, degrees=_DEGREES)))
