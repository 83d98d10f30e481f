"""The numbers in a population's name: its own parameters, then a location and a scale."""

import math

_EXTREME_SCALE = 1e100  # its square, and sums of those, stay far inside the range of doubles


def split_arguments(text: str | None) -> list[str]:
    """At the commas that stand outside any brackets."""
    arguments = [""]
    depth = 0
    for character in text or "":
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            arguments.append("")
        else:
            arguments[-1] += character
    return arguments if text else []


def take_text(key: str, arguments: list[str]) -> tuple[str | None, list[str]]:
    """The text given last as key=text, if any is, and the other arguments."""
    text = None
    others = []
    for argument in arguments:
        name, _, given = argument.partition("=")
        if name.strip() == key:
            text = given.strip()
        else:
            others.append(argument)
    return text, others


def numbers_in(arguments: list[str]) -> tuple[list[float], dict[str, float]]:
    """Those given by position, and those given as key=number."""
    pairs = [[part.strip() for part in a.replace("−", "-").rpartition("=")[::2]] for a in arguments]
    plain = [float(text) for key, text in pairs if not key]
    keyed = {key: float(text) for key, text in pairs if key}
    if len(plain) + len(keyed) < len(pairs):
        raise ValueError("one is given twice")
    return plain, keyed


def bind(
    names: list[str], plain: list[float], keyed: dict[str, float]
) -> tuple[dict[str, float], float | None, float]:
    """The shape's own parameters, then the location if it is stated, and the scale."""
    known = [*names, "location", "scale"]
    keyed = {"location" if key == "loc" else key: value for key, value in keyed.items()}
    if len(plain) > len(known) or not keyed.keys() <= set(known[len(plain) :]):
        raise ValueError(f"it takes {', '.join(known)}")
    bound = dict(zip(known, plain, strict=False)) | keyed
    location = bound.pop("location", None)
    scale = bound.pop("scale", 1.0)
    if not (0 < scale < math.inf and math.isfinite(location or 0)):
        raise ValueError("the location must be finite and the scale positive")
    if not 1 / _EXTREME_SCALE < scale < _EXTREME_SCALE:
        raise ValueError("the scale is too large or too small to square")
    return bound, location, float(scale)


def written(name: str, plain: list[float], keyed: dict[str, float], of: str | None = None) -> str:
    """The name in full, as rows and claims spell it."""
    arguments = [*(f"{x:.15g}" for x in plain), *(f"{key}={x:.15g}" for key, x in keyed.items())]
    if of:
        arguments.append(f"of={of}")
    return f"{name}({', '.join(arguments)})".removesuffix("()")
