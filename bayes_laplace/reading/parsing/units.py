"""Recognise units of measurement, and convert between those that differ by a prefix."""

import re

_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "u": -6, "m": -3, "c": -2, "d": -1}
_PREFIXES |= {"h": 2, "k": 3, "M": 6, "G": 9, "T": 12}
_PREFIXABLE = "m|g|s|A|K|mol|cd|Hz|N|Pa|J|W|C|V|F|Ω|[Oo]hm|S|Wb|T|H|lm|lx|Bq|Gy|Sv|L|l|eV|bar|rad"
_PREFIXABLE += "|[VA][AD]C|OHM"  # as multimeters write them
_PLAIN = (
    "%|‰|ppm|ppb|ppt|°|°C|°F|℃|degC|deg|min|h|d|sec|dB|dBm|psi|rpm|Torr|mmHg|in|ft|lb|Å|mM|µM"
    "|counts|cps|cpm"
)
_FACTOR = rf"(?:{_PLAIN}|[{''.join(_PREFIXES)}]?(?:{_PREFIXABLE}))(?:\^?-?[1-4]|⁻?[¹²³])?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[/·⋅*. ]{_FACTOR})*")
_SPELLED = re.compile(
    r"\w*(gram|volt|met(er|re)|second|ohm|amp|ampere|kelvin|degree|percent|micron|hour|celsius"
    r"|fahrenheit|hertz|farad|watt)s?( [AD]C)?|[mµuk]?[VA] [AD]C",
    re.IGNORECASE,
)
_PREFIXED = re.compile(rf"([{''.join(_PREFIXES)}]?)({_PREFIXABLE})")
_LOOKALIKES = str.maketrans({"\u03bc": "µ", "\u2126": "Ω", "º": "°", "−": "-"})

_CELSIUS = ("°C", "ºC", "℃", "degC")
_OF_WATER = ("ntu", "fnu", "ftu", "cfu", "mpn", "psu", "deg", "ppm", "ppb", "ppt")
# Mg, PA, the well MW-1, S/N, and words that only end like a unit, such as swamp and program.
_MAY_BE_LABEL = re.compile(
    r"[^%]|[A-Z][a-z]|[A-Z]+|(?![cdmk]m[23])[A-Za-z]+-?[0-9]|[A-Z]([/. ][A-Z])+|in|min|pm"
    r"|(?i:second|(?!(milli|micro|nano|kilo|centi)?(gram|amp|met))\w+(gram|amp|meter)s?)"
)
_IN_NAME = re.compile(r"(?i)[_. ](?:([pnµum]?(?:g|mol))[_.]?(?:per[_.]?)?(m?l|k?g|m3)|(pp[mbt]))$")

RATIOS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}


def is_unit(text: str) -> bool:
    return len(text) <= 30 and _UNIT.fullmatch(text.translate(_LOOKALIKES)) is not None


def is_spelled_unit(text: str) -> bool:
    """Whether the text is a unit in words, such as 'grams' or 'Volt DC'."""
    return _SPELLED.fullmatch(text) is not None


def looks_like_unit(text: str) -> bool:
    """Also as databases write units: 'MG/L', 'mg/l as N', 'CFU/100mL', 'pCi/L', 'NTU'."""
    if is_unit(text) or is_spelled_unit(text.partition(" per ")[0]):
        return True
    first = text.translate(_LOOKALIKES).casefold().partition(" ")[0]
    ratio = re.fullmatch(r"[^\W\d]{1,6}/[0-9]*(\w+)", first)
    return first in _OF_WATER or bool(ratio and is_unit(ratio[1]))


def is_surely_unit(text: str) -> bool:
    """Whether it could hardly be a label."""
    return looks_like_unit(text) and not _MAY_BE_LABEL.fullmatch(text)


def unit_in_name(name: str) -> str | None:
    """The mg/L of Pb_mg_L and the ppb of Mn.ppb, as programs spell them in a head."""
    found = _IN_NAME.search(name.translate(_LOOKALIKES))
    return found and "/".join(filter(None, found.groups())).casefold()


def same_unit(first: str, second: str) -> bool:
    """Whether values in the two can be pooled. Kelvin and °C differ by more than a factor."""
    if (first in _CELSIUS) != (second in _CELSIUS):
        return False
    if first.casefold() == second.casefold() and not (is_unit(first) and is_unit(second)):
        return True  # MG/L is mg/L, but MV is not mV
    return conversion_factor(first, second) == 1


def conversion_factor(source: str, target: str) -> float | None:
    """What a difference in one unit is multiplied by to be in another; None if unknown."""
    (base, power) = _reduced(source)
    (target_base, target_power) = _reduced(target)
    return 10.0 ** (power - target_power) if base == target_base else None


def _reduced(unit: str) -> tuple[list[str], int]:
    """A unit's parts without prefixes, and its power of ten: mg/kg is [g, g] and -6."""
    parts = []
    power = 0
    for position, part in enumerate(unit.translate(_LOOKALIKES).split("/")):
        part = part.strip()
        if match := _PREFIXED.fullmatch("K" if part in _CELSIUS else part):
            power += _PREFIXES.get(match[1], 0) * (-1 if position else 1)
            part = "L" if match[2] == "l" else match[2]
        parts.append(part)
    return parts, power
