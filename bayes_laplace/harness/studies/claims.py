"""A claim: figures of a study, and the bounds that they are said to keep."""

import math
import re
from functools import cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bayes_laplace.arguments import check_name
from bayes_laplace.arrays import Record
from bayes_laplace.errors import InputError
from bayes_laplace.harness.checks.registry import CHECKS, QUANTITIES
from bayes_laplace.harness.generate.naming import parse_population
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Names, Number, OneOrMore, Probabilities, Table
from bayes_laplace.sizes import SizeRanges

_SENTENCE = re.compile(
    r"(?P<method>\S+) is within (?P<within>\d*\.?\d+) ?% of (?P<reference>\S+?)"
    r"(?: for n ?(?P<side>≥|>=|≤|<=|=) ?(?P<n>\d+))?\.?"
)
CheckName = Annotated[str, BeforeValidator(lambda name: check_name(str(name), CHECKS, "check"))]
QuantityName = Annotated[
    str, BeforeValidator(lambda name: check_name(str(name), QUANTITIES, "quantity"))
]


class Claim(Table):
    method: Names
    quantity: Annotated[list[QuantityName], OneOrMore, Field(min_length=1)] = Field(
        default=["u", "U"]
    )
    check: CheckName | None = None
    reference: str | None = None
    population: Names | None = None
    sizes: Annotated[Any, BeforeValidator(SizeRanges.parse)] = None
    probabilities: Probabilities | None = None
    within: Annotated[Number, Field(gt=0)] | None = None
    at_least: Number | None = None
    at_most: Number | None = None
    text: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_sentence(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        match = _SENTENCE.fullmatch(" ".join(given.replace("−", "-").split()))
        if match is None:
            raise InputError(
                'A claim in words must read like "n-2 is within 1 % of exact for n ≥ 11"; '
                "write any other as a table."
            )
        claim = {"text": given, "within": float(match["within"])}
        if side := match["side"]:
            pattern = "{}" if side == "=" else "{}:" if side in "≥>=" else ":{}"
            claim["sizes"] = pattern.format(match["n"])
        return {**claim, "method": match["method"], "reference": match["reference"]}

    @model_validator(mode="after")
    def _has_bounds(self) -> Self:
        limited = self.at_least is not None or self.at_most is not None
        if self.within is not None and limited:
            raise InputError("Give either within, or at_least and at_most, but not both kinds.")
        if self.bounds[0] > self.bounds[1]:
            raise InputError("at_least is above at_most.")
        for name in self.quantity:
            quantity = QUANTITIES[name]
            if quantity.sentence and (limited or len(self.quantity) > 1):
                raise InputError(f"{name} is claimed on its own, without at_least or at_most.")
            if self.within is not None and not quantity.within:
                raise InputError(f"within bounds a δ, and {name} has none.")
            if not quantity.sentence and self.within is None and not limited:
                raise InputError("The claim needs a bound: within, at_least or at_most.")
            if quantity.share and max(self.at_least or 0, self.at_most or 0) > 1:
                raise InputError(f"A bound on {name} is a share, such as 0.95, not per cent.")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        """On δ where `within` is given, and otherwise on the value."""
        if self.within is not None:
            return -self.within, self.within
        highest = QUANTITIES[self.quantity[0]].limit
        return (
            -math.inf if self.at_least is None else self.at_least,
            highest if self.at_most is None else self.at_most,
        )

    def concerns(self, place: Record) -> bool:
        """Whether a cell at this place holds figures of the claim."""
        return (
            place["check"] in CHECKS
            and not CHECKS[place["check"]].quantities.keys().isdisjoint(self.quantity)
            and self.check in (None, place["check"])
            and place["method"] in self.method
            and self.reference in (None, place["reference"])
            and (self.population is None or place["population"] in self.population_labels)
            and (self.sizes is None or place["n"] in self.sizes)
        )

    @property
    def population_labels(self) -> list[str]:
        return [label for name in self.population or () for label in _labels(name)]

    def selects(self, row: Row) -> bool:
        if not self.concerns(vars(row)):
            return False
        chosen_p = row.p is None or self.probabilities is None or row.p in self.probabilities
        claimed = CHECKS[row.check].claimed_as(row.quantity) in self.quantity
        unnamed = self.within is not None and "quantity" not in self.model_fields_set
        implied = unnamed and row.quantity in QUANTITIES and QUANTITIES[row.quantity].implied
        implied = implied and row.details.get("implied", True)
        return chosen_p and (claimed or implied or row.quantity == "error")

    def describe(self) -> str:
        if self.text:
            return self.text
        who, what = " and ".join(self.method), " and ".join(self.quantity)
        quantities = [QUANTITIES[name] for name in self.quantity]
        against = self.reference or "the reference"
        if quantities[0].sentence:
            return quantities[0].sentence.format(who=who, against=against)
        if self.within is None:
            limits = {"at least": self.at_least, "at most": self.at_most}
            kept = " and ".join(f"{k} {v:g}" for k, v in limits.items() if v is not None)
            return f"{what} of {who} is {kept}"
        if all(quantity.share for quantity in quantities):
            return f"{what} of {who} is within {self.within:g} percentage points of p"
        if all(quantity.implied for quantity in quantities):
            return f"{what} of {who} from {against} is within {self.within:g} % of u"
        against = (len(quantities) == 1 and quantities[0].against) or against
        return f"{what} of {who} within {self.within:g} % of {against}"


@cache
def _labels(name: str) -> tuple[str, ...]:
    """As written, and in full: `student-t` also stands for `student-t(3)`."""
    try:
        return name, parse_population(name).name
    except InputError:
        return (name,)
