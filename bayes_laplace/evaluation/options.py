"""The user's options, checked once where they enter and then passed down as one object."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from bayes_laplace.arguments import check_probability, recorded_seed
from bayes_laplace.arrays import Seed
from bayes_laplace.evaluation.budget.type_b import TypeB
from bayes_laplace.evaluation.decisions.options import DecisionOptions
from bayes_laplace.methods.protocol import Request, Settings
from bayes_laplace.methods.protocol.request import check_digits, draw_entropy, named_rng


@dataclass(frozen=True, kw_only=True)
class Options:
    """How methods are run on any kind of problem.

    Attributes
    ----------
    p
        The coverage probability.
    settings
        What the methods themselves read: trials, draws, priors.
    entropy
        From which each method's random numbers come.
    seed
        The user's seed, for the record; None if it was no whole number.
    digits
        The digits of u to which JCGM 101 (section 8) validates an approximation.
    type_b, decisions
        Components that add to the measurand, and what is to be decided from the stated result.
    """

    p: float
    settings: Settings
    entropy: list[int]
    seed: int | None = None
    digits: int = 2
    type_b: TypeB = field(default_factory=TypeB)
    decisions: DecisionOptions = field(default_factory=DecisionOptions)

    @classmethod
    def checked(
        cls,
        *,
        p: float,
        rng: Seed,
        digits: int = 2,
        type_b: object = None,
        decisions: DecisionOptions | None = None,
        **settings: Any,
    ) -> Self:
        """From a public function's arguments. `settings` are those of `Settings.checked`."""
        return cls(
            p=check_probability(p),
            digits=check_digits(digits),
            settings=Settings.checked(**settings),
            type_b=TypeB.parse(type_b),
            decisions=decisions or DecisionOptions(),
            entropy=draw_entropy(rng),
            seed=recorded_seed(rng),
        )

    def request(self, name: str) -> Request:
        """For the method of this name, with the same random numbers each time."""
        return Request(np.array([self.p]), named_rng(self.entropy, name), self.settings)
