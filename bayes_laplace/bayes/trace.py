"""Draws as the installed ArviZ keeps them, in either of its versions 0 and 1."""

from collections.abc import Mapping
from typing import Any

import arviz as az

from bayes_laplace.arrays import Floats


def as_trace(
    posterior: Mapping[str, Floats], sample_stats: Mapping[str, Any], observed: Mapping[str, Floats]
) -> Any:
    groups = {"posterior": posterior, "sample_stats": sample_stats, "observed_data": observed}
    return az.from_dict(**groups) if az.__version__.startswith("0.") else az.from_dict(groups)
