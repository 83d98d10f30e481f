"""What a study found: rows of figures, the same as labelled arrays, and verdicts."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bayes_laplace.arguments import check_name
from bayes_laplace.arrays import Record
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.registry import CHECKS
from bayes_laplace.harness.paper.audit import paper_record
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.claims import Claim
from bayes_laplace.harness.studies.study import Study
from bayes_laplace.harness.verdicts.findings import FAILS
from bayes_laplace.harness.verdicts.judging import Verdict
from bayes_laplace.methods.protocol import Method

if TYPE_CHECKING:
    import xarray

_DIMENSIONS = ("candidate", "reference", "population", "n", "p")
_FIGURES = ("error", "reference_value", "delta", "delta_error")


def _tolerance(row: Row, claims: list[Claim]) -> float | None:
    return min((c.within for c in claims if c.within and c.selects(row)), default=None)


@dataclass(frozen=True, repr=False, eq=False)
class Outcome:
    study: Study
    cells: list[Cell]
    rows: list[Row]
    verdicts: list[Verdict]
    level: float  # the chance of error allowed to each figure tested
    reused: int  # cells that came from an earlier run
    software: list[dict[str, str]]

    @property
    def failed(self) -> bool:
        """Whether a claim failed."""
        return any(verdict.verdict == FAILS for verdict in self.verdicts)

    def __getitem__(self, check: str) -> "xarray.Dataset":
        """One check's figures by candidate, reference or population, n and p.

        The method is called `candidate` here, since xarray's `sel` has a `method` of its own.
        For a quantity such as `u` the variables are `u`, `u_error`, `u_reference_value`,
        `u_delta` and `u_delta_error`, where it has them.
        """
        import xarray

        frame = self.to_dataframe().rename(columns={"method": "candidate"})
        frame = frame[(frame["check"] != "paper") & (frame["quantity"] != "error")]
        check_name(check, list(frame["check"].unique()), "result of the check")
        arrays = {}
        for quantity, part in frame[frame["check"] == check].groupby("quantity", sort=False):
            indexed = part.set_index([name for name in _DIMENSIONS if part[name].notna().all()])
            name = quantity.replace(" ", "_").replace("-", "_")
            arrays[name] = indexed["value"].to_xarray()
            for figure in _FIGURES:
                if indexed[figure].notna().any():
                    arrays[f"{name}_{figure}"] = indexed[figure].to_xarray()
        aligned = xarray.align(*arrays.values(), join="outer")
        return xarray.Dataset(dict(zip(arrays, aligned, strict=True)))

    def to_dataframe(self) -> Any:
        """Every figure as a row of a pandas table."""
        import pandas

        return pandas.DataFrame([row.to_dict() for row in self.rows]).drop(columns="details")

    @property
    def warnings(self) -> list[str]:
        by_cell = {(r.check, r.method, r.reference, r.population, r.n): r for r in self.rows[::-1]}
        broken: Counter[str] = Counter()
        totals: dict[str, Counter[str]] = {}
        for row in reversed(by_cell.values()):
            if row.quantity == "error":
                broken[f"{row.method} ({row.check}): {row.note}"] += 1
            else:
                counts = totals.setdefault(f"{row.method} ({row.check})", Counter())
                counts.update(trials=row.trials, failed=row.failed, flagged=row.flagged)
        warnings = [f"{count} cell(s) gave no figures. {why}" for why, count in broken.items()]
        for method, counts in totals.items():
            of = f"of {counts['trials']:,} data sets"
            if counts["failed"]:
                warnings.append(
                    f"{method} had no answer for {counts['failed']:,} {of}; they are left out."
                )
            if counts["flagged"]:
                warnings.append(
                    f"{method} was flagged on {counts['flagged']:,} {of}; they are kept in."
                )
        if len(self.software) > 1:
            warnings.append("The cells were computed with different versions of the software.")
        return warnings

    def _methods(self) -> tuple[Record, Record]:
        summaries, identities = {}, {}
        for cell in self.cells:
            for candidate in cell.candidates if cell.check in CHECKS else ():
                if isinstance(candidate.method, Method):
                    summaries[candidate.name] = candidate.method.summary
                    identities[candidate.name] = candidate.identity
                else:
                    summaries[f"{candidate.name} ({cell.check})"] = candidate.method.summary
        return summaries, identities

    def _record(self, figures: bool) -> Record:
        study = self.study
        summaries, identities = self._methods()
        # The bound that a claim sets on a figure's δ, for the band in its plot.
        rows = [
            {**row.to_dict(), "tolerance": _tolerance(row, study.claims)}
            for row in self.rows
            if row.check != "paper"
        ]
        return {
            "kind": "validate",
            "title": study.title,
            "seed": study.seed,
            "input": study._origin,
            "false_alarm_rate": study.false_alarm_rate,
            "level": self.level,
            "verdicts": [verdict.to_dict() for verdict in self.verdicts],
            "warnings": self.warnings,
            "methods": summaries,
            "definitions": identities,
            "cell_versions": self.software,
            "paper": paper_record(self.rows, study.false_alarm_rate) if study.audit_paper else None,
            "rows": rows,
        }
