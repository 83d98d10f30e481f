"""The codes with which laboratories qualify a result, such as U, ND, < and J."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple


class Meaning(Enum):
    BELOW = auto()  # the true reading lies below a limit
    ABOVE = auto()
    READING = auto()  # said to be detected
    ESTIMATE = auto()  # a reading too, but one that the laboratory trusts less
    OMITTED = auto()  # only the user says so


class LimitKind(Enum):
    """A limit of quantitation lies above that of detection, so one cannot stand for the other."""

    DETECTION = auto()
    QUANTITATION = auto()


class Qualifier(NamedTuple):
    """What a cell's codes say. An empty cell says nothing, and has no meaning."""

    meaning: Meaning | None = None
    limit: LimitKind | None = None  # the kind that the code names, as <LOQ does
    unknown: tuple[str, ...] = ()
    # Another code may overrule it: 'censored' names no side, and D may also mean diluted.
    side_is_assumed: bool = False

    @property
    def side(self) -> int:
        """−1 below a limit, 1 above one, and 0 for a reading."""
        return {Meaning.BELOW: -1, Meaning.ABOVE: 1, None: 0}.get(self.meaning, 0)


# The patterns are matched against a code in lower case, without its full stops.
_LIMIT_NAMES = {
    LimitKind.DETECTION: r"m?dl|l?lod|idl|(?:method )?detection (?:limit|level)|limit of detection"
    r"|nw?g|nachweisgrenze",
    LimitKind.QUANTITATION: r"[lu]?loq|[pm]?ql|[ml]?rl|lor|limit of quanti(?:fic|t)ation"
    r"|(?:reporting|quanti(?:fic|t)ation) (?:limit|level)|bg|bestimmungsgrenze",
}
_A_LIMIT = rf"(?:the )?(?:{'|'.join(_LIMIT_NAMES.values())}|[-a-z ]*(?:limit|range)|detection)"
_CODES = {
    Meaning.BELOW: r"uj?|nd|nn|n/d|bdl|bld|blod|bql|bloq|blq|brl|lo[dq]|undetected"
    rf"|no[nt][-_ ]?detect(?:s|ed|able)?(?: at {_A_LIMIT})?|left[- ]censored"
    rf"|(?:present )?(?:<=?|≤|＜|lt|less ?than|below)(?: ?{_A_LIMIT})?",
    Meaning.ABOVE: r"tntc|right[- ]censored"
    rf"|(?:present )?(?:>=?|≥|＞|gt|greater ?than|above)(?: ?{_A_LIMIT})?",
    Meaning.ESTIMATE: r"j[-+]?|estimated?",
    Meaning.READING: r"=|eq|d|detect(?:ed)?|quantified|uncensored|not ?censored",
}
_CODE_PATTERNS = {meaning: re.compile(codes) for meaning, codes in _CODES.items()}
# 'Above the limit of detection' says that there is a reading, and no upper limit.
_DETECTED = re.compile(r".*(?:>|≥|gt|above|than) ?(?:the )?(?:m?dl|l?lod|lloq|.*detection.*)")
_LIMIT_IN_CODE = dict.fromkeys(("bdl", "bld", "blod", "nn"), "lod")
_LIMIT_IN_CODE |= dict.fromkeys(("bloq", "blq", "bql", "brl"), "loq")
_LONGEST_CODE = 60


@lru_cache(maxsize=4096)
def read_qualifier(text: str) -> Qualifier:
    """What the codes in a cell mean. Several may stand together, as in 'U, J' and 'ND<'."""
    whole = " ".join(text.split())
    if not whole:
        return Qualifier()
    if len(whole) > _LONGEST_CODE:
        return Qualifier(unknown=(whole,))
    if single := _one_code(whole):
        return single
    codes = [code.strip() for code in re.split(r"[,;|()]|(?<=\w)(?=[<>≤≥])", whole) if code.strip()]
    if all(len(word) <= 2 for word in whole.split()):  # letters, and no sentence
        codes = [word for code in codes for word in code.split()]
    known = [found for code in codes if (found := _one_code(code))]
    if not known or {-1, 1} <= {each.side for each in known}:
        return Qualifier(unknown=(whole,))
    # A limit outranks any other code, and one that names its kind says the most.
    leading = max(known, key=lambda each: (abs(each.side), each.limit is not None))
    return leading._replace(unknown=tuple(code for code in codes if not _one_code(code)))


def limit_kind(words: str) -> LimitKind | None:
    """The one kind of limit that some words in lower case name, if they name only one."""
    named = [kind for kind, names in _LIMIT_NAMES.items() if re.search(rf"\b(?:{names})\b", words)]
    if "detection" in words and "quanti" in words:  # the Water Quality Portal's head for any kind
        return None
    return named[0] if len(named) == 1 else None


def names_a_limit(label: str) -> bool:
    """Whether a row's label is LOD or 'Reporting limit (mg/L)'. DL and RL may be initials."""
    words = re.sub(r"\(.*\)|[:.]", "", label).strip().casefold()
    return len(words) > 2 and any(re.fullmatch(names, words) for names in _LIMIT_NAMES.values())


def _one_code(code: str) -> Qualifier | None:
    plain = code.casefold().replace(".", "").strip("* ")
    if _DETECTED.fullmatch(plain):
        return None
    for meaning, pattern in _CODE_PATTERNS.items():
        if pattern.fullmatch(plain):
            limit = limit_kind(_LIMIT_IN_CODE.get(plain, plain))
            return Qualifier(meaning, limit, side_is_assumed=plain == "d")
    return None


# Words for yes and no, in pairs: N beside T is a balance's net and tare.
_ANSWERS = (
    ("true", "false"),
    ("t", "f"),
    ("yes", "no"),
    ("y", "n"),
    ("1", "0"),
    ("1.0", "0.0"),
    ("wahr", "falsch"),
    ("ja", "nein"),
    ("vrai", "faux"),
    ("oui", "non"),
    ("sí", "no"),
    ("si", "no"),
)
TICKS = frozenset({"x", "✓"})
_YES = {yes for yes, _ in _ANSWERS} | TICKS
_NO = {no for _, no in _ANSWERS}


def yes_or_no(text: str) -> bool | None:
    answer = text.casefold()
    if answer in _YES or answer in _NO:
        return answer in _YES
    return None


def are_answers(codes: set[str]) -> bool:
    """Whether the distinct cells of a column are one way of saying yes and no, or ticks."""
    answers = {code.casefold() for code in codes}
    return bool(answers) and any(answers <= set(pair) for pair in (*_ANSWERS, TICKS))
