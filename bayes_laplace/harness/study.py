"""A study as a TOML file or a Python object: what to compare, and what is claimed."""

from importlib import resources
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, ValidationError

from bayes_laplace.arrays import Record
from bayes_laplace.harness.claims import Claim
from bayes_laplace.harness.fields import (
    DataSets,
    Digits,
    Draws,
    Methods,
    Names,
    Number,
    OneOrMore,
    PopulationField,
    Populations,
    Probabilities,
    Sizes,
    Table,
    Trials,
    explain,
)
from bayes_laplace.reading.toml import read_toml

FORMAT = 1
DEFAULT_STUDY = resources.files(__package__) / "default.toml"
Positive = Annotated[Number, Field(gt=0)]
Factor = Annotated[Number, Field(ge=1)]


class Definition(Table):
    """`[define.NAME]`: a built-in method, a file or a function, with settings of its own."""

    method: Any
    options: dict[str, Any] = {}
    prior_mu: str | None = None
    prior_sigma: str | None = None
    trials: Trials | None = None
    adaptive_digits: Digits | None = None
    draws: Draws | None = None
    muller_constant: Any = None


class Check(Table):
    """A key left out takes its value from the top of the study."""

    sizes: Sizes | None = None
    probabilities: Probabilities | None = None
    methods: Methods | None = None
    trials: Trials | None = None
    data_sets: DataSets | None = None
    fits: DataSets | None = None  # in place of data_sets, for methods that sample with PyMC


class Agreement(Check):
    references: Methods | None = None
    digits: Digits | None = None


class Coverage(Check):
    populations: Populations | None = None


class Calibration(Check):
    population: PopulationField = None
    prior_mu: str | None = None
    prior_sigma: str | None = None


class Consensus(Check):
    name: str
    methods: Names | None = None
    population: PopulationField = "normal"
    effect: Annotated[Number, Field(ge=0)] = 0.0
    uncertainty_range: Factor = 3.0
    outliers: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    outlier_size: Positive = 10.0
    misreported: Factor = 1.0


class Propagation(Check):
    name: str
    model: str
    values: dict[str, Number]
    scales: dict[str, Positive]
    methods: Names | None = None
    population: PopulationField = "normal"
    correlation: Annotated[Number, Field(gt=-1, lt=1)] = 0.0


class Study(Agreement, Coverage):
    """A study. The keywords are the keys of a study file, with dictionaries for its tables.

    Examples
    --------
    >>> study = Study(sizes="11:20", methods=["n-2"], claims=["n-2 is within 1 % of exact"])
    >>> study.sizes[-1]
    20
    """

    format: Annotated[int, Field(strict=True, ge=1, le=FORMAT)] = FORMAT
    title: str = "Validation study"
    seed: Annotated[int, Field(strict=True, ge=0)] = 1
    false_alarm_rate: Annotated[Number, Field(ge=1e-6, le=0.5)] = 0.01
    audit_paper: Annotated[bool, Field(strict=True)] = False
    define: dict[str, Definition] = {}
    agreement: Annotated[list[Agreement], OneOrMore] = []
    coverage: Annotated[list[Coverage], OneOrMore] = []
    calibration: Annotated[list[Calibration], OneOrMore] = []
    consensus: Annotated[list[Consensus], OneOrMore] = []
    propagation: Annotated[list[Propagation], OneOrMore] = []
    claims: Annotated[list[Claim], OneOrMore] = []

    _folder: Path = PrivateAttr(default=Path())  # what its files are relative to
    _origin: Record = PrivateAttr(default_factory=dict)

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise explain(error) from None

    @classmethod
    def from_file(cls, path: str | Path) -> Self:
        keys, text, source = read_toml(path)
        study = cls(**keys)
        study._folder = Path(path).parent
        study._origin = {"file": source.name, "sha256": source.sha256, "text": text}
        return study


def default_study() -> Study:
    with resources.as_file(DEFAULT_STUDY) as path:
        return Study.from_file(path)
