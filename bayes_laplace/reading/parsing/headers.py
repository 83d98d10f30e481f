"""A column's name, its unit and the part that its name gives it; and finding one by name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role, role_named
from bayes_laplace.reading.parsing.units import is_spelled_unit, is_unit

_SYMBOL = re.compile(
    r"[uU](?:[_ ]?(?:c|i|r|rel|exp|std|9[059](?: ?%)?))? ?(?:\((.+?)\)(?: ?/ ?\1)?|[_ ](.+))?"
)
_STATED_K = re.compile(r"[,;]? ?\bk ?= ?([0-9]+(?:[.,][0-9]+)?)[,;]?", re.IGNORECASE)
_SIGMAS = re.compile(r"(?<=[( ])([123]) ?(?:σ|sigma)(?=\))")
_BRACKET = re.compile(r"(.*?) ?/? ?(?:\(((?:[^()]|\([^()]*\))+)\)|\[([^][]+)\])")
_NARROW_BRACKETS = str.maketrans("（）［］％", "()[]%")
# In the USGS's heads, _cd is a code and no candela.
_CODED = re.compile(r"agency|parm|parameter|remark|medium|tz|meth|dqi|.*_.*")
_SEPARATORS = (" / ", ", ", " in ", "/", " ", "_")


@dataclass(frozen=True)
class Header:
    position: int  # from 0
    text: str = ""
    name: str = ""
    unit: str | None = None
    k: float | None = None  # from U (k = 2)
    role: Role | None = None  # by the head alone, until `with_roles` has seen the cells
    is_repeated: bool = False  # another column has the same name
    named_role: Role | None = None  # what the head alone gave, after that

    @property
    def title(self) -> str:
        return self.name or f"column {self.position + 1}"

    @property
    def mention(self) -> str:
        """The column as a message names it."""
        return f"column {quoted(self.text)}" if self.text else f"column {self.position + 1}"

    @property
    def option(self) -> str:
        """The column as one types it after an option."""
        if not self.text or self.is_repeated:
            return str(self.position + 1)
        return self.name if re.fullmatch(r"[\w./-]+", self.name) else f'"{self.name}"'

    @property
    def subject(self) -> str | None:
        """The x of u(x) or u_x."""
        match = _SYMBOL.fullmatch(self.name)
        if match and not (match[1] or match[2]):
            return self.name[2:] if self.name[1:2] == "_" else None
        return match and (match[1] or match[2])


def parse_header(text: str, position: int = 0, unit: str = "") -> Header:
    """Take a header cell apart; `unit` is the cell below it in a row of units."""
    text = " ".join(text.translate(_NARROW_BRACKETS).split())
    if not text or len(text) > 200:
        return Header(position, text, text, unit or None)
    name = _SIGMAS.sub(r"k=\1", text)
    if _STATED_K.search(unit):
        name = f"{name} ({unit})"
        unit = ""
    stated_k = _STATED_K.search(name)
    name = re.sub(r" ?(\(\s*\)|\[\s*\])", "", _STATED_K.sub("", name)).strip(" _:")
    name, own_unit = _split_unit(name)
    k = float(stated_k[1].replace(",", ".")) if stated_k else None
    role = Role.UNCERTAINTY if stated_k and not name else _role(name)
    return Header(position, text, name=name or text, unit=own_unit or unit or None, k=k, role=role)


def words(name: str) -> str:
    """'StdUnc' and 'std_unc.' both give 'std unc'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def is_known_name(text: str) -> bool:
    """Whether a cell reads like a header, by a familiar name or by its unit."""
    header = parse_header(text)
    return bool(header.unit and is_unit(header.unit)) or (len(text) > 1 and header.role is not None)


def _role(name: str) -> Role | None:
    if _SYMBOL.fullmatch(name) or name in ("±", "+/-"):
        return Role.UNCERTAINTY
    key = words(name)
    if name.endswith(("#", "№")):  # Reading # counts the readings, and Lab # is a label
        return role_named(f"{key} no".strip()) or Role.INDEX
    if name == "X_Value":  # LabVIEW's time axis
        return Role.TIME
    return role_named(key) if key else None


def _split_unit(text: str) -> tuple[str, str | None]:
    if match := _BRACKET.fullmatch(text):
        name = match[1]
        unit = (match[2] or match[3]).strip()
        if re.fullmatch(r"9[059](?:[.,]\d+)? ?%", unit):
            return f"{name} {unit}", None
        # The x of u(x) is no unit, nor is the remark in Mass (dry).
        of_symbol = match[2] and _SYMBOL.fullmatch(text) and not re.search(r"[(/]", name)
        remark = re.fullmatch(r"[^\W\d]{3,}|\d+", unit)
        if is_spelled_unit(unit) or re.fullmatch(r"U \([mµk]?V\)", text):  # a voltage
            return name, unit
        if not of_symbol and (is_unit(unit) or not remark):
            return name, unit
        return text, None
    for separator in _SEPARATORS:
        for found in re.finditer(re.escape(separator), text):
            name = text[: found.start()]
            unit = text[found.end() :]
            if name and _is_suffix_unit(name, separator, unit):
                return name, unit
    return (text[:-1].strip(), "%") if re.fullmatch(r"\D+%", text) else (text, None)


def _is_suffix_unit(name: str, separator: str, unit: str) -> bool:
    if separator not in (" ", "_"):
        return is_unit(unit) and not name.endswith(f"({unit})")  # u(m)/m is relative
    # Sample A, u_m and T_min end in what could be a unit, but is not.
    if unit in ("min", "in", "Pa") or (name in ("u", "U") and separator == "_"):
        return False
    if unit == "cd" and _CODED.fullmatch(name):
        return False
    if unit == "%":
        return not name[-1].isdigit()
    return is_unit(unit) and (len(unit) > 1 or (len(name) > 2 and unit in "gmsVKΩ"))


def matching(headers: Sequence[Header], wanted: str) -> list[Header]:
    """The columns of that name, by the strictest comparison that finds any."""
    wanted = " ".join(wanted.split())
    for form in (str, _identifier, str.casefold, lambda text: _identifier(text).casefold()):
        for part in ("text", "name"):
            found = [each for each in headers if form(getattr(each, part)) == form(wanted) != ""]
            if found:
                return found
    return []


def listed(headers: Sequence[Header]) -> str:
    names = [quoted(each.text) if each.text else str(each.position + 1) for each in headers[:12]]
    return ", ".join(names) + (f" and {len(headers) - 12} more" if len(headers) > 12 else "")


def _identifier(text: str) -> str:
    return re.sub(r"\W+", "_", text).strip("_")
