"""Some rows of a column as a command has read them, with what stands beside them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, cached_property, partial

from bayes_laplace.reading.columns.belonging import Belonging, belonging, results_of
from bayes_laplace.reading.grid.grid import cell
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numbers import Rows
from bayes_laplace.reading.quantities.detection_limits import LimitColumn
from bayes_laplace.reading.quantities.nondetects import Qualified
from bayes_laplace.reading.quantities.qualifier_columns import qualifiers_of_rows
from bayes_laplace.reading.table.headed_rows import Table


class Surroundings:
    """The other columns as the readings see them, worked out once for all groups.

    `used` are those that options name. A command that takes no limits has a `remedy`, which says
    what to do about the rows that hold them.
    """

    def __init__(
        self,
        table: Table,
        read: Qualified,
        *,
        used: Collection[Header | None],
        has_groups: bool = True,
        remedy: Callable[[list[int]], str] | None = None,
    ) -> None:
        self.table = table
        self.read = read
        self.unused = [each for each in table.headers if each != read.header and each not in used]
        self.has_groups = has_groups
        self.remedy = remedy
        self.present = read.numbers.present
        self.results = results_of(table, read.header)
        self.sample = cache(table.sample)
        self.belonging = cache(partial(belonging, table, values=read.header))
        self.qualifiers = cache(partial(qualifiers_of_rows, table, declared={}))
        self.limits = cache(partial(LimitColumn, table, declared=False))

    def describes(self, column: Header) -> bool:
        return self.belonging(column) is not Belonging.FOREIGN


@dataclass(frozen=True)
class Series:
    around: Surroundings
    rows: Rows  # gaps included

    @property
    def read(self) -> Qualified:
        return self.around.read

    @cached_property
    def filled(self) -> list[int]:
        return self.rows[self.around.present[self.rows]].tolist()

    def cells(self, column: Header) -> list[str]:
        """Those beside the readings."""
        rows = self.around.table.rows
        return [cell(rows[row], column.position) for row in self.filled]

    def codes(self, column: Header) -> list[str]:
        return list(dict.fromkeys(self.cells(column)))

    def is_censored(self, row: int) -> bool:
        return self.read.numbers.sides is not None and bool(self.read.numbers.sides[row])
