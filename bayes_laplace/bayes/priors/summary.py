"""What can be known of a method's priors before any fit, to choose the checks that apply."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PriorSummary:
    """A summary of a method's priors. The default is that of a method that has none."""

    is_informative: bool = False  # some prior has a place or a scale of its own
    follows_data: bool = False  # the priors are made from the readings
    is_drawable: bool = False  # truths and readings can be drawn from the priors
    is_integrated: bool = False  # each fit comes with the quadrature of its own density
    # Of the readings that the priors expect
    location: float = 0.0
    scale: float = 1.0
