"""Find what separates a text file's columns, or say why that cannot be told."""

import re
from itertools import islice, pairwise

from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid.grid import HEAD_ROWS, NO_DELIMITER, SPACES, filled
from bayes_laplace.reading.grid.runs import Run, main_run
from bayes_laplace.reading.grid.text.blank_cells import split_at_spaces
from bayes_laplace.reading.grid.text.lines import split_line
from bayes_laplace.reading.inputs import FileOptions
from bayes_laplace.reading.parsing.headers import parse_header
from bayes_laplace.reading.parsing.numerals import figure_in, is_figure, is_number, parse_cell
from bayes_laplace.reading.parsing.quoting import quoted

_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "whitespace": SPACES, "none": NO_DELIMITER}
_NAMES |= {"comma": ",", "semicolon": ";"}
_BY_PRIORITY = ("\t", ";", "|", ",", NO_DELIMITER, SPACES)
_SEPARATORS = frozenset(",;|")  # one that stands alone shows that spaces only pad it
_SAMPLE_CHARACTERS = 2000
_PADDED_COMMA = re.compile(r"\s*,\s+|\s+,|,$")


def named_delimiter(option: str | None) -> str | None:
    if option is None:
        return None
    if option.lower() in _NAMES:
        return _NAMES[option.lower()]
    if len(option) != 1 or option.isalnum() or option in '"\r\n.+-':
        raise InputError(
            f"--delimiter takes a character such as ';', or tab, space or none, not {option!r}."
        )
    return option


def choose_delimiter(lines: list[str], comments: dict[int, str], options: FileOptions) -> str:
    """The delimiter under which the top of the file looks most like a table of numbers."""
    numbers = list(islice((at for at, line in enumerate(lines) if line.strip()), HEAD_ROWS))
    head = [lines[at][:_SAMPLE_CHARACTERS] for at in numbers]
    found = {delimiter: _run(head, delimiter) for delimiter in _BY_PRIORITY}
    if _tabs_are_padding(head, found["\t"].rows):
        found["\t"] = Run([], 0.0)
    best_block, best = max(found.values(), key=lambda each: each[1])
    if best == 0:
        return next((d for d in ";\t," if any(d in line for line in head)), NO_DELIMITER)
    # Spaces split almost anything, so a delimiter that splits the same lines comes first.
    delimiter = next(
        candidate
        for candidate, (block, score) in found.items()
        if score > best / 2
        or 2 * len(set(block) & set(best_block)) > len(best_block)
        or (candidate == "," and score and _has_commas_above(head, found))
    )
    block = found[delimiter][0]
    if delimiter == "," and found[NO_DELIMITER][1] >= found[","][1]:
        block = found[NO_DELIMITER][0]
    data = [head[at].strip() for at in block]
    line = numbers[block[0]] + 1
    lines_above = (text for text in reversed(head[: block[0]]) if not _has_decimal_commas(text))
    above = next(lines_above, comments.get(line - 1, ""))
    if options.header is False:
        above = ""
    elif options.header and not above:
        above = data[0]
        data = data[1:] or data
        line = line + 1
    if delimiter == "," and _commas_have_two_uses(data, above, options.decimal):
        raise InputError(
            f"Row {line} ({quoted(data[0])}) may use commas both in and between numbers: separate "
            "them with semicolons if so, or else give --delimiter ,"
        )
    if delimiter == "," and _commas_are_in_numbers(data, above.strip(), line, options.decimal):
        whole = all(is_figure(text) or "," not in text for text in data)
        delimiter = NO_DELIMITER if whole else SPACES
    unsplit = delimiter == NO_DELIMITER or (delimiter == "," and "," not in "".join(data))
    if unsplit and _spaces_split_columns(data, above.strip(), line):
        delimiter = SPACES
    return delimiter


def _run(head: list[str], delimiter: str) -> Run:
    """The main run of the lines that this delimiter splits."""
    if delimiter not in (SPACES, NO_DELIMITER) and not any(
        delimiter in line.lstrip() for line in head
    ):
        return Run([], 0.0)
    if delimiter == SPACES:
        rows = split_at_spaces(head)
    else:
        rows = [split_line(line, delimiter) for line in head]
    if delimiter == NO_DELIMITER:
        eligible = [is_figure(text) or not re.search(r"[,;|\t]", text) for (text,) in rows]
    elif delimiter == SPACES:
        eligible = [
            len(row) > 1 and any(map(is_figure, row)) and _SEPARATORS.isdisjoint(row)
            for row in rows
        ]
    else:
        eligible = [len(row) > 1 for row in rows]
    return main_run(rows, spaced=delimiter == SPACES, eligible=eligible)


def _has_decimal_commas(line: str) -> bool:
    """Whether a line is like 'A 0,5 U', which is data though commas split it unlike the rest."""
    tokens = line.split()
    with_comma = [token for token in tokens if "," in token]
    numbers = all(is_figure(token) and token[-1] != "," for token in with_comma)
    return len(tokens) > 1 and bool(with_comma) and numbers


def _tabs_are_padding(head: list[str], run: list[int]) -> bool:
    """Whether every tab lies beside another separator, or at the end of a line that has one."""
    data = [head[at].strip() for at in run]
    above = head[run[0] - 1] if run and run[0] else ""
    for separator in ";|,":
        cells = [text.strip() for line in data for text in line.split(separator)]
        if any("\t" in text for text in cells) or not all(separator in line for line in data):
            continue
        # Decimal commas fit too: in a lone column of 10,1, or in 7 and ,5.
        decimals = all(is_number(text) for line in data for text in filled(split_line(line, "\t")))
        beside = r",\s" if "\t" in above else r",\s|\t,"
        parted = all(re.search(beside, line) for line in data)
        if parted or not decimals or re.search(r",\S|,\t|\t,", above):
            return True
    return False


def _commas_have_two_uses(data: list[str], above: str, decimal: str | None) -> bool:
    """Whether commas beside spaces separate numbers that hold commas themselves."""
    rows = [filled(tuple(_PADDED_COMMA.split(line))) for line in data]
    if not all(len(row) > 1 and all(map(is_number, row)) for row in rows):
        return False
    inner = [text for row in rows for text in row if "," in text and '"' not in text]
    if decimal == "." and not any(parse_cell(text, ".") for text in inner):
        return False
    named = {len(filled(split_line(line, ","))) for line in (above, *data)}
    return bool(inner) and len(named) > 1


def _has_commas_above(head: list[str], found: dict[str, Run]) -> bool:
    """Whether rows of one cell are the short rows of a table with commas in its header."""
    block = found[","][0]
    whole_lines = found[NO_DELIMITER][0]
    first = min(block[:1] + whole_lines[:1])
    if found[NO_DELIMITER].score < max(run.score for run in found.values()):
        return False
    below_commas = all(at > 0 and "," in head[at - 1] for at in (first, whole_lines[0]))
    return below_commas and block[0] in (first, *whole_lines)


def _commas_are_in_numbers(data: list[str], above: str, line: int, decimal: str | None) -> bool:
    """Whether 10,1 is one number and not two cells."""
    tokens = [token for text in data for token in split_line(text, SPACES) if "," in token]
    marks = decimal or ",."
    if not tokens or any('"' in text for text in data):
        return False
    if not all(
        not token.endswith(",") and any(parse_cell(figure_in(token), mark) for mark in marks)
        for token in tokens
    ):
        return False
    rows = [split_line(text, ",") for text in data]
    names = filled(split_line(above, ","))
    width = max(map(len, rows))
    # 'Mass, g' and 'Lead in water, March' could be one name or two.
    in_doubt = ", " in above
    cells_above = split_line(above, ",")
    if len(cells_above) >= width > 1 and any(cells_above[1:]) and not in_doubt:
        return False
    counts_up = _is_running([row[0] for row in rows])
    if decimal:
        return decimal == "," or not counts_up
    if counts_up and (any("." in token for token in tokens) or (in_doubt and rows[0][0] in "01")):
        return False
    if any(" " in text and all(map(is_number, text.split())) for row in rows for text in row):
        return True
    if not counts_up and not in_doubt:
        one_name = len(names) == 1 and len(data) > 1
        uneven = len(set(map(len, rows))) > 1
        padded = any(re.fullmatch(r"[^,]*,0[0-9]+|.*,[0-9]+[eE].*", token) for token in tokens)
        if one_name or uneven or padded:
            return True
    skip = " Give --skip to pass over any text above the table." if line > 2 or in_doubt else ""
    raise InputError(
        f"Row {line} ({quoted(data[0])}) is ambiguous: give --decimal , if the comma is a decimal "
        f"mark, --decimal . if it marks thousands, or --delimiter , if it separates columns.{skip}"
    )


def _spaces_split_columns(data: list[str], above: str, line: int) -> bool:
    """Whether 1 234.5 or 0.5 U is two cells and not one."""
    rows = [split_line(text, SPACES) for text in data]
    if not all(map(is_number, data)):  # as in 0.5 U
        return all(len(row) == len(split_line(above, SPACES)) > 1 for row in rows)
    if not all(re.search(r"[0-9] [0-9]", text) for text in data):
        return False
    if len(data) > 1 and _is_running([row[0] for row in rows]):
        return True
    if len(re.findall(r"\([^()]*\)|\[[^][]*\]", above)) == len(rows[0]):  # a unit for each
        return True
    names = split_line(above, SPACES)
    if len(names) == 1 or (len(names) == 2 and parse_header(above).name == names[0]):
        return False
    if len(names) == len(rows[0]) and all(map(_has_role, names)):
        return True
    raise InputError(
        f"Row {line} ({quoted(data[0])}) is ambiguous: give --delimiter space if the space "
        "separates columns, or --delimiter none if it groups the digits of one number."
    )


def _has_role(name: str) -> bool:
    return parse_header(name).role is not None


def _is_running(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", text) for text in cells):
        return False
    return all(int(later) - int(earlier) == 1 for earlier, later in pairwise(cells))
