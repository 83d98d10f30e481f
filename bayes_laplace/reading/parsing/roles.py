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
    COUNT = auto()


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


# Only a comparison gives these names a part: elsewhere Vi is a voltage and n an index.
_VARIANCE = re.compile(
    r"v_?i|(u|u_?c|(?i:s|se|sd|σ|sigma)) ?(²|\^2|\*\*2)( ?\(.*\))?"
    r"|(?i:((sampl(e|ing)|error|effect|value|result|mean|x|yi?)[ _.])?(var\.?|variances?|varianza?)"
    r"( ?\(.*\)|[ _.](x|yi?|i|value|result|mean|of (the )?mean))?)"
)
_OF_THE_MEAN = re.compile(r"(?i)se_?i|sdm|sdom|.*\b(s\.?d\.?|dev\w*\.?|err\w*) of (the )?mean")
_OF_REPLICATES = re.compile(
    r"(?i)s|sd_?i|s_r|(r|rel\w*\.? ?|sample )?"
    r"(s\.?d\.?|stdev|std|(std\.?|st\.|standard)[ _]?dev(iation|\.)?)|standardabweichung"
)
_COUNT = re.compile(
    r"(?i)n_?i?|count|sample[ _]size|((n|no\.?|num(ber)?|#)[ _]?(of[ _])?)?"
    r"(reps|replicates|repeats|obs|observations|measurements)|n[ _]?rep"
)


def is_variance(name: str) -> bool:
    return _VARIANCE.fullmatch(name) is not None


def is_error_of_mean(name: str) -> bool:
    return _OF_THE_MEAN.fullmatch(name) is not None


def is_scatter(name: str) -> bool:
    """Whether, beside a count, it is that of single readings; metafor's vi never is."""
    of_mean = re.search(r"(?i)^(v_?i|u|se)|sampling|mean", name)
    return _OF_REPLICATES.fullmatch(name) is not None or (is_variance(name) and not of_mean)


def role_in_comparison(name: str) -> Role | None:
    if is_variance(name) or is_error_of_mean(name) or (is_scatter(name) and name != "S"):
        return Role.UNCERTAINTY
    if _COUNT.fullmatch(name):
        return Role.COUNT
    return Role.VALUE if name in ("yi", "y_i") else None


def role_named(words: str) -> Role | None:
    return next((role for role, names in _ROLE_PATTERNS.items() if names.fullmatch(words)), None)
