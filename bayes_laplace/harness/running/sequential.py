"""Larger looks at the cells that leave a claim open.

Each look draws fresh data sets, so its size may follow from earlier ones without biasing it,
and only the last look counts. Sizes depend on the figures alone, never on time or order.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.verdicts.findings import SHARES_OF_LOOKS
from bayes_laplace.limits import MAX_HELD_READINGS, MAX_SIMULATED_READINGS, MAX_TRIALS

# From one look to the next, by choice: less would hardly narrow an interval, and more would spend
# the budget on a rough forecast.
_LEAST_GROWTH = 1.5
_MOST_GROWTH = 50


class Looks:
    """A cell may spend `budget` times the trials or data sets of its first look, in all."""

    def __init__(self, first: Sequence[Cell], budget: float) -> None:
        self._first = list(first)
        self._sizes = [1.0] * len(first)  # of the last look, over the first
        self._left = [budget - 1.0] * len(first)

    def next(self, cells: Sequence[Cell], wanted: Sequence[float]) -> dict[int, Cell]:
        """By index. `wanted` is how many times larger each should be, or zero."""
        # Cells that share their method's answers grow alike, so that they go on sharing them.
        shared: dict[str, float] = {}
        for cell, growth in zip(cells, wanted, strict=True):
            if growth:
                shared[cell.analysis] = max(growth, shared.get(cell.analysis, 0))
        larger = {}
        for i, cell in enumerate(cells):
            if wanted[i] and (size := self._size(i, cell.look + 1, shared[cell.analysis])):
                self._sizes[i] = size
                self._left[i] = self._left[i] - size
                larger[i] = _enlarged(self._first[i], cell.look + 1, size)
        return larger

    def _size(self, i: int, look: int, growth: float) -> float:
        """Of this look over the first, to two digits; 0 if the cell can grow no more."""
        last = self._sizes[i]
        most = min(self._left[i], _most(self._first[i]))
        size = float(f"{last * min(max(growth, _LEAST_GROWTH), _MOST_GROWTH):.2g}")
        # What is left over must be enough for a larger look, or it is better spent now.
        if look == len(SHARES_OF_LOOKS) - 1 or self._left[i] - size < _LEAST_GROWTH * size:
            size = most
        size = min(size, most)
        return size if look < len(SHARES_OF_LOOKS) and size > last else 0.0


def _has_trials(candidate: Candidate) -> bool:
    simulated = candidate.method.simulates and candidate.method.depends_on_n_alone
    return simulated and candidate.settings.adaptive_digits is None


def _most(cell: Cell) -> float:
    """How many times larger the limits let it be."""
    if any(candidate.method.is_precomputed for candidate in cell.candidates):
        return 0
    trials = min(MAX_TRIALS, MAX_SIMULATED_READINGS // cell.n)
    ratios = [trials / c.settings.trials for c in cell.candidates if _has_trials(c)]
    ratios += [MAX_HELD_READINGS // cell.n / cell.data_sets] if cell.data_sets else []
    return min(ratios, default=0)


def _enlarged(first: Cell, look: int, size: float) -> Cell:
    def longer(candidate: Candidate) -> Candidate:
        trials = math.floor(candidate.settings.trials * (size if _has_trials(candidate) else 1))
        return replace(candidate, settings=replace(candidate.settings, trials=trials))

    return replace(
        first,
        look=look,
        data_sets=math.floor(first.data_sets * size),
        candidate=longer(first.candidate),
        reference=first.reference and longer(first.reference),
    )
