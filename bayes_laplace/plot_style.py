"""Matplotlib's settings for every figure, in a report or in a notebook."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_SETTINGS: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "text.parse_math": False,  # a $ in a label is a dollar
    "svg.fonttype": "none",
    "svg.hashsalt": "bayes-laplace",  # the same figure, the same bytes
    "pdf.fonttype": 42,
}


@contextmanager
def own_settings() -> Iterator[None]:
    """The user's settings do not apply within, and are as they were afterwards."""
    import matplotlib.style

    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
