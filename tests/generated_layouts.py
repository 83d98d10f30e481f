"""Tables of known cells, written out in layouts drawn at random."""

import random
from typing import NamedTuple

PROSE = [
    "This is data file     RUN{n}.DAT",
    "Reference--Smith & Jones ({year}), page {n}.",
    "Journal of Tests, {n}, {n}, May {year}",
    "Number of observations = {n}",
    "   1. Factor 1 = oven temp (2 levels: {n} & {n} F)",
    "   {n} YEARS OF DATA ({year} TO {year})",
    "      at {n} observations per second; thus these",
    "   SKIP {n}",
    "   4-PLOT",
    "2**3 Full Factorial Design",
    "   CHAR 1 2; LINES BL BL",
    "NOVEMBER {year}",
    "   .",
    "Temperature: {x} C",
    "Sample mean     ybar:  {x}",
    "      {n} Replicates/Cell",
    "Between groups   {n}  {x}  {x}  {x}",
    "Calibration of bench {n}",
    "{year}-03-14 09:26",
    "# gain {n}, offset {x}",
    "",
    "",
]
SETTINGS = ["Range{d}{n}", "NPLC{d}{n}", "Model{d}34465A", "Interval:{d}{x}", "Operator{d}N. N."]
FEET = ["Mean{d}{x}", "SD{d}{x}", "End of data", "\nChecked by N. N. on 3 May", "# {n} rows"]
SEPARATORS = [",", ",", ", ", ",\t", "\t,", " , ", ";", "; ", ";\t", "\t", "\t", " | ", " ", "  "]
NAMES = ["value", "Pb", "flow", "Mass", "Y", "3458A_volt", "137Cs", "Reading", "conc", "R1"]
NON_DETECTS = ["ND", "BDL", "<{x}", "< {x}", "ND<{x}", "{x} U", "{x}U", "{x} J", "Not Detected"]


class Layout(NamedTuple):
    text: str
    column: int  # of the values, from 0
    cells: list[str]  # as written
    values: list[float] | None  # unless some are non-detects
    name: str | None  # of the column, if the table has a header
    preamble: int  # how many lines stand above the table


def generate(seed):
    rng = random.Random(seed)
    separator = rng.choice(SEPARATORS)
    aligned = separator == "  "
    mark = "," if "," not in separator and rng.random() < 0.3 else "."
    headed = rng.random() < 0.85
    columns, at, values = _columns(rng, mark, separator, headed)
    head = _head(rng, columns) if headed else []
    rows = [*head, *zip(*(cells for _, cells in columns), strict=True)]
    widths = [max(len(row[k]) for row in rows) * aligned for k in range(len(columns))]
    quote = separator[0] in ",;" and rng.random() < 0.1
    lines = [
        separator.join(
            f'"{text}"' if quote else text.rjust(width)
            for text, width in zip(row, widths, strict=True)
        )
        for row in rows
    ]
    if rng.random() < (0.5 if separator.isspace() else 0.05):
        lines.insert(len(head), "-" * 20)
    above = _preamble(rng, separator, headed)
    feet = rng.sample(FEET, rng.choice([0, 0, 0, 1, 2]))
    below = [_fill(rng, line, separator if len(columns) > 1 else " ") for line in feet]
    end = rng.choice(["", "", "", " "]) + rng.choice(["\n", "\r\n", "\r"])
    text = "\n".join(above + lines + below).replace("\n", end) + rng.choice(["", end, end * 2])
    name = columns[at][0] if head else None
    return Layout(text, at, columns[at][1], values, name, len(above))


def _columns(rng, mark, separator, headed):
    """Named columns of cells, the place of the values among them, and those values."""
    spaced = separator in (" ", "  ")
    count = rng.choice([3, 4, 5, 8, 12, 30])
    centre = rng.choice([0.3, 2, 10, 50, 200, 5000, -7])
    scatter = abs(centre) * rng.choice([0.01, 0.1, 0.5])
    places = rng.choice([0, 1, 2, 3, 4, 6] if abs(centre) >= 50 else [1, 2, 3, 4, 6])
    form = rng.choice([f".{places}f"] * 5 + ["+.6E", ".4g"])
    values = [float(format(rng.gauss(centre, scatter), form)) for _ in range(count)]
    cells = [format(value, form).replace(".", mark) for value in values]
    rows = range(count)
    before = [
        ("run", [str(row + 1) for row in rows]),
        ("date", [f"2031-05-{row + 1:02}" for row in rows]),
        ("site", [f"MW-{rng.randint(1, 12)}" for _ in rows]),
        ("lab", [rng.choice("ABCDEFGH") + rng.choice("KLMP") + rng.choice("XYZ") for _ in rows]),
    ]
    if not spaced:
        places = ["Upper Mill Creek bridge", "End of pipe", "North well", "Outfall 2 at the weir"]
        before.append(("place", [rng.choice(places) for _ in rows]))
    after = [
        ("T", [f"{rng.gauss(21, 1):.2f}".replace(".", mark) for _ in rows]),
        ("batch", [str(rng.randint(1, 4)) for _ in rows]),
        ("state", [rng.choice(["ok", "warm"]) for _ in rows]),
    ]
    before = rng.sample(before, rng.choice([0, 1, 1, 2]))
    after = rng.sample(after, rng.choice([0, 0, 1, 2]))
    # Among spaces, only a header shows an empty cell, and only padding keeps two words together.
    if rng.random() < 0.3 and (not spaced or (headed and before)):
        cells, sparse = _with_non_detects(rng, cells, f"0{mark}5", labelled=bool(before))
        if separator == " ":
            cells = [text.replace(" ", "") for text in cells]
            sparse = [(name, [text.replace(" ", "") for text in each]) for name, each in sparse]
        after = sparse + after
        values = None
    return [*before, (rng.choice(NAMES), cells), *after], len(before), values


def _with_non_detects(rng, cells, limit, labelled):
    """The cells of the values, and the sparse columns that go with them."""
    share = rng.choice([0.2, 0.8])
    below = [rng.random() < share for _ in cells]
    below[rng.choice([0, -1])] = True
    below[1] = False

    def column(if_below, otherwise):
        return [if_below if hit else text for hit, text in zip(below, otherwise, strict=True)]

    empty = [""] * len(cells)
    flags = ("flag", column(rng.choice(["U", "<", "ND", "Not Detected"]), empty))
    style = rng.choice(["in the cell", "flag", "limit", "flag alone"] if labelled else ["flag", ""])
    if style == "flag":
        return column(limit, cells), [flags]
    if style == "limit":
        return column("", cells), [flags, ("limit", column(limit, empty))][rng.randint(0, 1) :]
    if style == "flag alone":
        return column("", cells), [flags]
    return column(rng.choice(NON_DETECTS).format(x=limit), cells), []


def _head(rng, columns):
    names = [name for name, _ in columns]
    upper = [f"X{at + 1}" for at in range(len(names))]
    units = [rng.choice(["(mg)", "[V]", "(-)"]) for _ in names]
    formats = [rng.choice(["5s", "20d"]) for _ in names[1:]] + ["14n"]
    heads = [[names], [names], [names], [names, units]]
    if len(names) > 1:
        heads += [[upper, names], [names, formats], [upper, names, units]]
    return rng.choice(heads)


def _preamble(rng, separator, headed):
    """Without a header, the last line is words alone, or nobody could tell where data begin."""
    kind = rng.choice([[], PROSE, PROSE, SETTINGS])
    lines = rng.choices(kind, k=rng.choice([1, 2, 5, 20])) if kind else []
    if lines and not headed:
        lines.append("The readings follow, in the order taken")
    lines += [""] * rng.choice([0, 0, 1]) if lines else []
    return [_fill(rng, line, separator) for line in lines]


def _fill(rng, line, separator):
    while "{n}" in line:
        line = line.replace("{n}", str(rng.choice([1, 2, 5, 10, 25, 100, 483])), 1)
    return line.format(d=separator, x=f"{rng.uniform(0, 30):.2f}", year=rng.randint(1950, 2030))
