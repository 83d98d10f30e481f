"""What gives figures and tables by name."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from bayes_laplace.arguments import check_name
from bayes_laplace.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing: TypeAlias = Callable[[Any], None]  # on a matplotlib figure
Rows: TypeAlias = Sequence[Mapping[str, object]]
MAIN_TABLE = "results"


class Explorable:
    _main_figure: ClassVar[str | None] = None  # where it is not the first

    def _drawings(self) -> dict[str, Drawing]:
        raise NotImplementedError

    def _tables(self, wanted: str) -> dict[str, Rows]:
        """With `MAIN_TABLE` wanted, costly others may be left out."""
        raise NotImplementedError

    def plot(self, name: str | None = None) -> "Figure":
        """The main figure, or another by the name of its file in a report, as a matplotlib figure.

        It shows as the last line of a notebook's cell, and has `savefig`. Pyplot does not hold it.

        Parameters
        ----------
        name : str, optional
            Such as "intervals". The error for an unknown name lists those that there are.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> found = bl.reference_values([9, 10, 11, 14], methods=["median"])
        >>> found.plot("equivalence").axes[0].get_ylabel()
        'difference d'
        """
        from bayes_laplace.notebook.canvas import drawn

        drawings = self._drawings()
        if not drawings:
            raise InputError("These results have no figure to draw.")
        if name is None:
            name = self._main_figure if self._main_figure in drawings else next(iter(drawings))
        return drawn(drawings[check_name(str(name), drawings, "figure")])

    def to_dataframe(self, name: str = MAIN_TABLE) -> Any:
        """The results, or another table by the name of its CSV file in a report, in pandas.

        Parameters
        ----------
        name : str
            Such as "budget". The error for an unknown name lists those that there are.

        Returns
        -------
        pandas.DataFrame
            Numbers are unrounded. An infinite u is inf, and what is missing is NaN.

        Warns
        -----
        UserWarning
            If the column `value` loses digits that matter. The columns `offset` and
            `value_less_offset` keep them.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> found = bl.reference_values([9, 10, 11, 14], methods=["median", "mean"])
        >>> found.to_dataframe()[["method", "value"]]
           method  value
        0  median   10.5
        1    mean   11.0
        """
        from bayes_laplace.notebook.frames import frame_of, warn_of_lost_digits

        tables = self._tables(name)
        frame = frame_of(tables[check_name(str(name), tables, "table")])
        if "value" in frame:
            warn_of_lost_digits(tables[MAIN_TABLE])
        return frame
