"""What every method takes and returns."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from bayes_laplace.arrays import Floats, Record, Seed
from bayes_laplace.bayes.fit import Diagnostics, Fit
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.checks import check_count, check_rng
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.limits import MAX_DRAWS, MAX_TRIALS
from bayes_laplace.robust.medians import DEFAULT_CONSTANT, check_constant

DEFAULT_TRIALS = 100_000
MOST_DIGITS = 6


@dataclass(frozen=True)
class Settings:
    """The user's choices. Each method reads those that concern it."""

    trials: int = DEFAULT_TRIALS
    adaptive_digits: int | None = None
    draws: int | None = None
    priors: Priors = field(default_factory=Priors)
    muller_constant: float = DEFAULT_CONSTANT

    @classmethod
    def checked(
        cls,
        *,
        trials: float = DEFAULT_TRIALS,
        adaptive_digits: int | None = None,
        draws: int | None = None,
        prior_mu: str | None = None,
        prior_sigma: str | None = None,
        muller_constant: float | str = DEFAULT_CONSTANT,
    ) -> "Settings":
        return cls(
            check_trials(trials),
            None if adaptive_digits is None else check_digits(adaptive_digits),
            None if draws is None else check_draws(draws),
            Priors.parse(prior_mu, prior_sigma),
            check_constant(muller_constant),
        )

    def to_dict(self) -> Record:
        """What differs from the defaults, so that a new setting changes no saved cell's key."""
        changed = {k: v for k, v in vars(self).items() if v != getattr(Settings(), k)}
        return {key: str(value) if key == "priors" else value for key, value in changed.items()}


def check_trials(trials: float) -> int:
    return check_count(trials, "The number of trials", 1000, MAX_TRIALS)


def check_draws(draws: int) -> int:
    return check_count(draws, "The number of draws", 100, MAX_DRAWS)


def check_digits(digits: int) -> int:
    return check_count(digits, "The number of digits", 1, MOST_DIGITS)


@dataclass(frozen=True)
class Request:
    probabilities: Floats
    rng: np.random.Generator
    settings: Settings = field(default_factory=Settings)
    cores: int | None = None  # all of them, unless a study's workers share them
    detailed: bool = True  # one data set of a user's, rather than many simulated ones

    @property
    def tails(self) -> Floats:
        return (1 - self.probabilities) / 2

    def student_factors(self, degrees_of_freedom: float) -> Floats:
        return np.asarray(-special.stdtrit(degrees_of_freedom, self.tails))


def named_rng(entropy: list[int], name: str) -> np.random.Generator:
    """A stream of its own for each name, so that adding a method changes no other."""
    return np.random.default_rng([*entropy, *name.encode()])


def draw_entropy(rng: Seed) -> list[int]:
    return list(check_rng(rng).integers(1 << 63, size=2).tolist())


@dataclass(frozen=True)
class Errors:
    """Monte Carlo standard errors on one data set; arrays are by probability. NaN is unknown."""

    value: float
    standard: float
    expanded: Floats
    factor: Floats
    end: Floats  # the larger of the two ends of the interval

    def scaled(self, unit: float) -> "Errors":
        return Errors(
            self.value * unit,
            self.standard * unit,
            self.expanded * unit,
            self.factor,
            self.end * unit,
        )


@dataclass
class Estimates:
    """Answers for a batch: by data set, or by (probability, data set). NaN is no answer."""

    value: Floats
    standard: Floats
    below: Floats  # from the value down to the interval's lower end
    above: Floats
    notes: list[str] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)  # why a data set has no answer
    flags: dict[int, str] = field(default_factory=dict)  # why an answer is not to be trusted
    errors: Errors | None = None
    details: Record = field(default_factory=dict)
    fit: Fit | None = None
    sampling: list[Diagnostics] = field(default_factory=list)  # of every fit

    @property
    def expanded(self) -> Floats:
        return (self.below + self.above) / 2

    @classmethod
    def symmetric(cls, value: Floats, standard: Floats, expanded: Floats) -> "Estimates":
        return cls(value, standard, expanded, expanded.copy())

    @classmethod
    def student(
        cls, value: ArrayLike, standard: ArrayLike, n: float, request: Request
    ) -> "Estimates":
        """With k from Student's t on n − 1 degrees of freedom; normal for an infinite n."""
        standard = np.atleast_1d(np.asarray(standard, dtype=float))
        expanded = np.outer(request.student_factors(n - 1), standard)
        return cls.symmetric(np.atleast_1d(np.asarray(value, dtype=float)), standard, expanded)

    @classmethod
    def empty(cls, count: int, request: Request) -> "Estimates":
        unknown = np.full((len(request.probabilities), count), math.nan)
        return cls.symmetric(unknown[0].copy(), unknown[0].copy(), unknown)

    def withhold(self, where: NDArray[np.bool_], reason: str) -> None:
        self.standard = np.where(where, math.nan, self.standard)
        self.below = np.where(where, math.nan, self.below)
        self.above = np.where(where, math.nan, self.above)
        self.failures |= dict.fromkeys(np.flatnonzero(where).tolist(), reason)


class Method(ABC):
    """A way to get a value, u and an interval. It raises `NoAnswerError` where it has none."""

    summary: str
    reference: str | None = "exact"  # what δ is taken against on one data set
    approximates_reference = False  # δ is then an error, and JCGM 101 judges it
    largest_by_default = math.inf  # above this n it is slow, and runs only when asked for
    takes_priors = False  # whether it reads the priors in `Settings`

    def follows(self, priors: Priors) -> bool:
        """Whether its answer is the posterior under these priors."""
        return self.takes_priors

    def reference_under(self, priors: Priors) -> str | None:
        """`reference`, unless these priors call for another."""
        return self.reference

    @abstractmethod
    def estimate(self, samples: Samples, request: Request) -> Estimates: ...
