"""Type B components: named distributions, written as priors are, that add to the measurand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bayes_laplace.bayes.priors.specification import Scaling, parse_distribution
from bayes_laplace.data_set import LARGEST_READING, SMALLEST_SPREAD
from bayes_laplace.distributions import standard
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.sums.convolution import Scaled, sum_of
from bayes_laplace.errors import InputError
from bayes_laplace.evaluation.budget.terms import TYPE_A, Term

_BOUNDED: dict[str, Distribution] = {
    **dict.fromkeys(("Uniform", "Rectangular"), standard.Rectangular()),
    "Triangular": standard.Triangular(),
    **dict.fromkeys(("Arcsine", "UShaped"), standard.Arcsine()),
}
_PLACED = {"mu": Scaling.LOCATION, "sigma": Scaling.SCALE}
_ROLES = {
    "Normal": _PLACED,
    **{name: dict.fromkeys(("lower", "upper"), Scaling.LOCATION) for name in _BOUNDED},
    "StudentT": {"nu": Scaling.SHAPE, **_PLACED},
}
_MOST = 100  # components, since each costs a convolution


@dataclass(frozen=True)
class Component:
    name: str
    text: str
    correction: float
    about_zero: Scaled = field(compare=False)
    term: Term  # as the GUM counts it

    @classmethod
    def parse(cls, name: str, text: str) -> "Component":
        family, values = parse_distribution(
            text, _ROLES, "Type B component", "Type B distribution", "Uniform(-0.2, 0.2)"
        )
        if family in _BOUNDED:
            centre = sum(values) / 2
            scale = (values[1] - values[0]) / 2
            spread = Scaled(_BOUNDED[family], float(scale))
            term = Term(name, spread.std())
        else:
            *given, centre, scale = values
            nu = float(given[0]) if given else math.inf
            # A certificate's u on ν degrees of freedom is the scale of its t (JCGM 101, 6.4.9.7).
            spread = Scaled(standard.StudentT(nu), float(scale))
            term = Term(name, float(scale), nu)
        if not SMALLEST_SPREAD < spread.factor < LARGEST_READING or term.degrees_of_freedom < 1:
            cause = "nu must be 1 or more" if term.degrees_of_freedom < 1 else "use another unit"
            raise InputError(f"The Type B component {text!r} cannot be computed with: {cause}.")
        return cls(name, f"{family}({', '.join(map(str, values))})", float(centre), spread, term)


@dataclass(frozen=True)
class TypeB:
    """Independent components. It is false if there are none."""

    components: tuple[Component, ...] = ()

    @classmethod
    def parse(cls, given: object) -> "TypeB":
        if given is None or isinstance(given, TypeB):
            return given or cls()
        if not isinstance(given, Mapping):
            raise InputError(
                'type_b maps names to distributions, as in {"drift": "Uniform(-0.2, 0.2)"}.'
            )
        names = [" ".join(str(name).split()) for name in given]
        if not all(names) or len({TYPE_A, *names}) <= len(names):
            raise InputError(f"Each Type B component needs a name of its own, and not {TYPE_A!r}.")
        if len(names) > _MOST:
            raise InputError(f"There are more than {_MOST} Type B components, which is the limit.")
        return cls(tuple(map(Component.parse, names, given.values())))

    def __bool__(self) -> bool:
        return bool(self.components)

    @property
    def correction(self) -> float:
        return math.fsum(each.correction for each in self.components)

    def terms(self, type_a: float, n: int) -> tuple[Term, ...]:
        """With those of n readings first."""
        return Term(TYPE_A, type_a, max(n - 1, 1)), *(each.term for each in self.components)

    @cached_property
    def about_zero(self) -> Distribution:
        return sum_of([each.about_zero for each in self.components])
