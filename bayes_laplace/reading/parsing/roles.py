"""The parts that a column can play, and the names that give it each."""

import re
from enum import Enum, auto

from bayes_laplace.reading.parsing.qualifiers import LimitKind, limit_kind


class Role(Enum):
    VALUE = auto()  # numbers that are called the readings
    RESULT = auto()  # other measured numbers
    INDEX = auto()
    TIME = auto()
    LABEL = auto()  # of laboratories
    GROUP = auto()  # any other text that sorts the rows
    MEASURAND = auto()  # a group that says what was measured
    REPETITION = auto()  # a group that says which replicate it is
    QUALIFIER = auto()  # says which results are only limits
    DETECTION_LIMIT = auto()
    STATUS = auto()  # codes that judge the results, in a way that only the user knows
    YES_NO = auto()  # to a question that only the user knows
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
    r"|(mess)?werte?|ergebnis|valeur|valor|valore"
    r"|result (measure|measure value|value|va|numeric)",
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

# Words anywhere in a head that suggest a role, which the column's cells must bear out.
_NOT_DETECTED = (
    r"cens?|censor(ed|ing)?|nd|no[nt]? ?detect(s|ed)?|undetected|bdl|bql|blq|bloq|lt"
    r"|less than|below"
)
_DETECTED = r"detect|detected|det|uncensored|not censored|quantified|^d(?= )"
_HINTS = {
    Role.UNIT: r"units?|uom|einheit|unité|unidad",
    Role.QUALIFIER: r"qualifiers?|quals?|qlfr|^(lab )?q$|(remark|rmk) (cd|codes?)|^r [0-9]{5}$"
    r"|detection condition|cens?|censor(ed|ing)?",
    Role.DETECTION_LIMIT: r"m?dl|l?lod|idl|[lu]?loq|pql|ql|[ml]?rl|lor|rpt lev"
    r"|detection\w*limit\w*"
    r"|(detect(ion)?|report(ing)?|quanti(fic|t)ation|censoring) (limit|level)"
    r"|limit of (detection|quanti(fic|t)ation)|nachweisgrenze|bestimmungsgrenze|^(nw?|b)g$",
    Role.STATUS: r"status|^state$|stable|stability|flags?|quality|qc|remarks?|rmk|[0-9] cd$",
    Role.MEASURAND: r"(analyte?|measurand|element|compound|congener|substance|(radio)?nuclide"
    r"|isotope|parameter|quantity|material|matrix|art[ei]fact|level|outcome|characteristic"
    r"|constituent|determinand|chemical)s?|parm (cd|nm)|sample fraction",
    Role.REPETITION: r"(rep|replicate|repeat|repetition|run|trial|aliquot)s?",
    Role.GROUP: r"sample|item|specimen|point",
}
_HINT_PATTERNS = {role: re.compile(rf"\b({pattern})\b") for role, pattern in _HINTS.items()}
# These say what kind of column it is, and not whose.
_GENERIC_WORDS = re.compile(
    r"\b(results?|measure|values?|lab|laboratory|sample|field|analysis|activity|data|reported"
    r"|final|text|code|is|limit|of|above)\b|(?<= )(cd|va|tx)$"
)
_ROLE_WORDS = re.compile(
    rf"\b({_HINTS[Role.QUALIFIER]}|{_HINTS[Role.DETECTION_LIMIT]}|{_HINTS[Role.UNIT]}"
    rf"|{_HINTS[Role.STATUS]}|{_DETECTED}|{_NOT_DETECTED})\b"
)
_ABOVE = re.compile(r"\b(right|upper)\b")


def head_words(text: str) -> str:
    """'TCECen' gives 'tce cen', and 'r00618' gives 'r 00618'."""
    spaced = re.sub(r"(?<=[^\W_])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])", " ", text)
    spaced = re.sub(r"(?<=[a-zA-Z])(?=(?:cens?|censored)$)(?<!un)", " ", spaced)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def hints(text: str) -> set[Role]:
    """The roles that a head's words suggest."""
    words = head_words(text)
    found = {role for role, pattern in _HINT_PATTERNS.items() if pattern.search(words)}
    # The Water Quality Portal's methods have qualifiers too.
    return found - {Role.QUALIFIER} if "method" in words.split() else found


def subject_words(text: str) -> list[str]:
    """What a head such as 'Lead_flag' or 'd_Lead' is about, without the words for its role."""
    words = head_words(text)
    if usgs_remark := re.fullmatch(r"r ([0-9]{5})", words):
        return [usgs_remark[1]]
    subject = _GENERIC_WORDS.sub(" ", _ROLE_WORDS.sub("_", words)).replace("_", " ").split()
    # Nd is neodymium in Nd_flag.
    first, _, rest = words.partition(" ")
    return subject or ([first] if first == "nd" and rest else [])


def side_of_yes(text: str) -> int | None:
    """What yes means under a head: −1 below a limit, 1 above one, 0 detected, or None."""
    words = head_words(text)
    names_a_limit = _HINT_PATTERNS[Role.DETECTION_LIMIT].search(words) is not None
    if names_a_limit and (">" in text or "above" in words):
        return 0 if limit_kind(words) is LimitKind.DETECTION else None
    if re.search(rf"\b({_NOT_DETECTED})\b", words) and "not censored" not in words:
        return 1 if _ABOVE.search(words) else -1
    if re.search(rf"\b({_DETECTED})\b", words):
        return 0
    return -1 if names_a_limit and "<" in text else None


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
