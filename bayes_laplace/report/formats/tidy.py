"""Tidy CSV with unrounded numbers."""

import csv
import re
from collections.abc import Sequence
from io import StringIO
from typing import Any

from bayes_laplace.report.document import TidyRow, one_line

# A spreadsheet runs text that starts so; where commas are decimal, it also splits at ";".
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")


def _cell(value: Any) -> Any:
    return _FORMULA.sub(r"\1'", one_line(value)) if isinstance(value, str) else value


def table(rows: Sequence[TidyRow]) -> str:
    """With a column for every key of any row, in the order in which they first come."""
    text = StringIO()
    columns = list(dict.fromkeys(key for row in rows for key in row))
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _cell(value) for key, value in row.items()} for row in rows)
    return text.getvalue()
