"""The parts that a column can play, and the names that give it each."""

import re
from enum import Enum, auto


class Role(Enum):
    VALUE = auto()
    INDEX = auto()
    TIME = auto()
    LABEL = auto()
    UNCERTAINTY = auto()
    COVERAGE_FACTOR = auto()
    DEGREES_OF_FREEDOM = auto()
    INCLUDE = auto()
    EXCLUDE = auto()
    UNIT = auto()


# Matched against the name's words in lower case, joined by single spaces.
_ROLES = {
    Role.VALUE: r"(measured |reported |lab )?(value|reading|result|measurement)s?|x|x ?i"
    r"|(mess)?werte?|ergebnis|valeur|valor|valore",
    Role.INDEX: r"|index|idx|id|no|nr|num|number|n|i|j|row|line|seq|sequence|unnamed 0|lfd nr"
    r"|(run|trial|sample|obs|observation|point|rep|replicate|repeat|scan|cycle|test|item|record"
    r"|step|shot|serial|specimen|messung)( (no|nr|num|number|id|index))?"
    r"|(reading|measurement) (no|nr|num|number|id|index)",
    Role.TIME: r"t|(elapsed |unix |rel |relative )?time|time ?stamp|date|date ?time|elapsed"
    r"|epoch|mjd|utc|day|year|zeit|uhrzeit|datum|temps|heure|fecha|hora|tiempo",
    Role.LABEL: r"(labs?|labor|laborator(y|ies)|laboratoire|participant|nmi|institute)"
    r"( (name|id|code|no|number|label))?|labels?|name|code|study",
    Role.COVERAGE_FACTOR: r"k|k factor|coverage factor( k)?|k 95|k p",
    Role.DEGREES_OF_FREEDOM: r"(df|dof|d f|nu|ν|(effective )?degrees of freedom)( ?eff| i)?|v ?eff",
    Role.INCLUDE: r"(include|included|incl|use|used)( in .*)?|in kcrv|in reference( value)?",
    Role.EXCLUDE: r"(exclude|excluded|excl|omit)( from .*)?",
    Role.UNIT: r"units?|einheit|unité|unidad",
    Role.UNCERTAINTY: r".*(\bunc\b|uncert|unsicherheit|incertitude|incertidumbre).*"
    r"|(std |standard )?(err|error|dev|deviation)|se|sem|sd|std|stdev|stddev|stderr|sigma|σ|rsd"
    r"|(std|standard|exp|expanded|combined|rel|relative) u",
}
_ROLE_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}


def role_named(words: str) -> Role | None:
    return next((role for role, names in _ROLE_PATTERNS.items() if names.fullmatch(words)), None)
