"""Running a study."""

from pathlib import Path
from typing import Any

from bayes_laplace.arguments import check_count
from bayes_laplace.distributions.exact.simulation import available_cores
from bayes_laplace.files import ensure_writable, write_together
from bayes_laplace.harness.exchange import check_answers, data_sets_as_csv
from bayes_laplace.harness.outcome import REPLICATIONS, Outcome
from bayes_laplace.harness.running.runner import Progress, run_study
from bayes_laplace.harness.studies.planning import plan
from bayes_laplace.harness.studies.study import Study, default_study
from bayes_laplace.notebook.explorable import MAIN_TABLE
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.report.writing import check_docx

_MOST_WORKERS = 1024


class Validation(Outcome, Reportable):
    """A study's `verdicts`, and its figures as xarray datasets: `validation["agreement"]`."""

    def _attachments(self) -> dict[str, bytes]:
        kept = self.study.keep_replications
        return {REPLICATIONS: self.replications().to_parquet()} if kept else {}

    def to_dataframe(self, name: str = MAIN_TABLE) -> Any:
        """Every figure as a row of a pandas table, or another of the report's tables by name."""
        return super().to_dataframe() if name == MAIN_TABLE else Reportable.to_dataframe(self, name)


def _as_study(study: Study | str | Path | None) -> Study:
    if isinstance(study, dict):
        return Study(**study)
    if isinstance(study, Study):
        return study
    return default_study() if study is None else Study.from_file(study)


def run(
    study: Study | str | Path | None,
    folder: Path | None,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Validation:
    """`validate`, short of writing the report."""
    count = available_cores() if workers is None else workers
    count = check_count(count, "The number of workers", 1, _MOST_WORKERS)
    cells = plan(study := _as_study(study))
    check_answers(cells)
    if folder:
        ensure_writable(folder)
    return Validation(**vars(run_study(study, cells, folder, count, scheduler, progress)))


def write_data_sets(study: Study | str | Path, path: str | Path) -> None:
    """Write a study's data sets as CSV, one to a row, for other software to answer.

    A study takes the file of answers as a method: see the manual's page on other software.
    """
    write_together({Path(path): data_sets_as_csv(plan(_as_study(study))).encode()})


def validate(
    study: Study | str | Path | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    docx: bool = False,
) -> Validation:
    """Run a study, a study file, or by default the paper's study.

    Parameters
    ----------
    out
        A folder for the report and for finished cells, from which an interrupted run resumes.
    workers
        Processes to use; by default one for each core. With 1, cells run in this process.
    scheduler
        The address of a Dask scheduler to run on instead.
    progress
        Called with the number of cells done and their total.
    docx
        Whether the report in `out` is written for Word too.
    """
    check_docx(docx, out)
    validation = run(study, None if out is None else Path(out), workers, scheduler, progress)
    if out is not None:
        validation.write(out, docx=docx)
    return validation
