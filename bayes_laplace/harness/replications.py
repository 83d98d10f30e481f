"""The table of every answer: one row for each method, data set and coverage probability."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.generate.simulated import Simulated

_PLACE = ["check", "method", "population", "n", "data_set", "p"]


def as_table(cell: Cell, data: Simulated, tables: Sequence[Replications]) -> Any:
    """The answers of one cell's methods, as a pandas table."""
    import pandas as pd

    rows = range(len(data))
    parts = []
    names = [data.name(row) for row in rows]
    for candidate, table in zip(cell.candidates, tables, strict=False):
        found = table.estimates
        reasons = {
            name: pd.array([given.get(row) for row in rows], dtype="string")
            for name, given in (("failure", found.failures), ("flag", found.flags))
        }
        for i, p in enumerate(cell.probabilities or [math.nan]):
            below = found.below[i] if cell.probabilities else np.nan
            above = found.above[i] if cell.probabilities else np.nan
            columns = {
                "check": cell.check,
                "method": candidate.name,
                "population": cell.label,
                "n": cell.n,
                "data_set": names,
                "p": p,
                "look": cell.look,
                "truth": data.truth,
                "value": found.value,
                "standard_uncertainty": found.standard,
                "expanded_uncertainty": (below + above) / 2,
                "low": found.value - below,
                "high": found.value + above,
                **reasons,
                **{name: x[i] if x.ndim == 2 else x for name, x in table.columns.items()},
            }
            parts.append(pd.DataFrame(columns).astype({"population": "string"}))
    return pd.concat(parts, ignore_index=True)


def joined(tables: Iterable[Any]) -> Any:
    """A method that is the reference of several cells stands once."""
    import pandas as pd

    parts = list(tables) or [pd.DataFrame(columns=_PLACE)]
    return pd.concat(parts, ignore_index=True).drop_duplicates(_PLACE, ignore_index=True)
