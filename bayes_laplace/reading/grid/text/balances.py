"""Balances print a sign apart from its number; elsewhere such a dash is a gap or a bullet."""

import re

_WEIGHT = r"(?P<sign>[-+−]) +(?P<number>[0-9][0-9.,]*) +(?:[mµuk]?g|ct|lb|oz)\b"
_SIGNED = re.compile(rf"(?<![^\s,;]){_WEIGHT}")
_UNSIGNED = re.compile(r" +[0-9][0-9.,]* +[a-zµ]+ *")
# Net, gross, tare or stable; or the separator that opens the weight's own cell.
_FIELD = re.compile(
    r"(?:\b(?:[NGTB][12#]?|(?i:net|gross|tare|netto|brutto)|S[TDS]?):? +|\S[,;] *)$"
)
_SARTORIUS = re.compile(r"[-+] [ 0-9.]{8} [a-z][a-z ] ")


def join_signs(lines: list[str]) -> bool:
    """Close the gap in 'N  -   0.0012 g', and tell whether a dash was taken for a minus."""
    found = {at: match for at, line in enumerate(lines) if (match := _SIGNED.search(line))}
    # In a list every line has its bullet.
    no_list = bool(found) and any(map(_UNSIGNED.fullmatch, lines))
    minus = False
    for at, match in found.items():
        line = lines[at]
        before = line[: match.start()]
        if before.strip():
            is_sign = "  " in line.strip() and _FIELD.search(before[-40:]) is not None
        else:
            is_sign = no_list or _SARTORIUS.fullmatch(line) is not None
        if is_sign:
            lines[at] = before + match["sign"] + line[match.start("number") :]
            minus |= match["sign"] != "+"
    return minus
