"""How a set of results shows itself in Python: as text, in a notebook, or as a report."""

import warnings
from pathlib import Path
from typing import Protocol, TypeVar

from bayes_laplace.notebook.explorable import MAIN_TABLE, Drawing, Explorable, Rows
from bayes_laplace.records.kinds import AnyRecord
from bayes_laplace.report.document import Block, Figure
from bayes_laplace.report.folder import write_files
from bayes_laplace.report.formats.terminal import as_text
from bayes_laplace.report.pages.parts.brief import verdict_first
from bayes_laplace.report.pages.parts.common import warnings_of
from bayes_laplace.report.stored import enveloped
from bayes_laplace.report.writing import check_docx, document_of, report_files

_Kind = TypeVar("_Kind", bound=AnyRecord, covariant=True)


class _Recorded(Protocol[_Kind]):
    def _record(self, figures: bool) -> _Kind: ...


class Reportable(Explorable):
    def _record(self, figures: bool) -> AnyRecord:
        raise NotImplementedError

    def _attachments(self) -> dict[str, bytes]:
        """Files of the report that its record cannot give again."""
        return {}

    def to_dict(self: _Recorded[_Kind]) -> _Kind:
        """What `--json` prints.

        Returns
        -------
        dict
            Of plain types, with None for what is undefined or infinite.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> record = bl.reference_values([9, 10, 11, 14], methods=["median"]).to_dict()
        >>> record["kind"], record["stated"], record["results"][0]["value"]
        ('consensus', 'median', 10.5)
        """
        return enveloped(self._record(figures=False))

    def write(self, folder: str | Path, *, docx: bool = False) -> None:
        """Write the report: HTML, Markdown, LaTeX, CSV, JSON and figures.

        Parameters
        ----------
        folder : str or Path
            It is made if need be. An earlier report in it is replaced, and your own files stay.
        docx : bool
            Whether to write report.docx too, which needs python-docx.

        Raises
        ------
        InputError
            If the folder cannot be written, or a table of your own in it would be overwritten.

        Examples
        --------
        >>> import tempfile
        >>> import bayes_laplace as bl
        >>> found = bl.propagate({"x": [1, 2, 3, 4, 5]}, "2 * x")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     found.write(folder)
        ...     sorted(path.name for path in Path(folder).glob("report.*"))
        ['report.html', 'report.md']
        """
        check_docx(docx, folder)
        files = report_files(enveloped(self._record(figures=True)), docx)
        for notice in write_files(files | self._attachments(), Path(folder)):
            warnings.warn(notice, UserWarning, stacklevel=2)

    def _summary(self) -> AnyRecord:
        """The record, less anything costly that is shown only on request."""
        return self._record(figures=False)

    def _drawings(self) -> dict[str, Drawing]:
        document = document_of(enveloped(self._record(figures=True)))
        return {block.name: block.draw for block in document.blocks if isinstance(block, Figure)}

    def _tables(self, wanted: str) -> dict[str, Rows]:
        record = self._summary() if wanted == MAIN_TABLE else self._record(figures=False)
        return {name: rows for name, rows in document_of(enveloped(record)).tidy.items() if rows}

    def _brief(self) -> list[Block]:
        record = enveloped(self._summary())
        return document_of(record).brief + warnings_of(record)

    def __repr__(self) -> str:
        return as_text(self._brief())

    def _repr_html_(self) -> str:
        from bayes_laplace.report.formats.html import fragment

        record = enveloped(self._summary())
        return fragment(verdict_first(document_of(record), warnings_of(record)))
