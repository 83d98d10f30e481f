"""What a figure's caption says of the simulations behind it."""

from collections.abc import Iterable

from bayes_laplace.records.result import ResultRecord


def _effort(result: ResultRecord) -> str | None:
    details = result["details"]
    if fit := details.get("diagnostics"):
        return f"{fit['chains'] * fit['draws']:,} draws"
    if draws := details.get("draws_of_each_series"):
        return f"{' and '.join(f'{count:,}' for count in draws)} draws"
    if trials := details.get("trials"):
        return f"{trials:,} trials"
    return f"{details['resamples']:,} resamples" if "resamples" in details else None


def simulations(shown: Iterable[ResultRecord]) -> str:
    """A sentence to append, or nothing where no result was simulated."""
    efforts = dict.fromkeys(f"{r['method']}, {effort}" for r in shown if (effort := _effort(r)))
    return f" Simulated: {'; '.join(efforts)}." if efforts else ""
