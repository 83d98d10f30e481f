"""Names in a sentence."""

from collections.abc import Sequence

PRIOR_BEFORE_CORRECTIONS = "The prior on μ is on the readings' median, before Type B corrections."


def listed(names: Sequence[str]) -> str:
    """As in "a, b and c"."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
