"""Users' text as a message shows it."""

from collections.abc import Sequence


def quoted(text: object) -> str:
    """Users' text for a message: short, on one line, and with no control characters."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def named(labels: Sequence[object]) -> str:
    """The first twenty, and how many more there are."""
    more = f" and {len(labels) - 20} more" if len(labels) > 20 else ""
    return ", ".join(map(quoted, labels[:20])) + more


def named_few(labels: Sequence[object]) -> str:
    """The first six, as examples."""
    shown = [quoted(label) for label in labels[:6]]
    return ", ".join([*shown, "…"] if len(labels) > 6 else shown)
