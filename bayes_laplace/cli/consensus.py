"""`bayes-laplace consensus`."""

from typing import Annotated

import typer
from typer import Option

from bayes_laplace.api.comparisons import reference_values
from bayes_laplace.cli import options
from bayes_laplace.cli.output import deliver, working
from bayes_laplace.methods.protocol import DEFAULT_TRIALS
from bayes_laplace.reading import FileOptions, read_laboratories
from bayes_laplace.robust.medians import DEFAULT_CONSTANT


def consensus(
    context: typer.Context,
    file: options.File,
    method: Annotated[
        list[str] | None, Option(help="A consensus method. Repeatable.  [default: all]")
    ] = None,
    reference: Annotated[
        str | None,
        Option(metavar="METHOD", help="The method to judge laboratories by.  [default: the first]"),
    ] = None,
    exclude: Annotated[
        list[str] | None,
        Option(metavar="LABEL", help="Leave out of the reference value. Repeatable."),
    ] = None,
    tolerance: Annotated[
        str | None, Option(help="A band about the reference value: 2% or 0.5.")
    ] = None,
    column: options.Column = None,
    uncertainty: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of uncertainties.")
    ] = None,
    label: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of laboratories.")
    ] = None,
    k: options.CoverageFactor = None,
    p: options.Probability = 0.95,
    seed: options.Seed = 1,
    trials: options.Trials = DEFAULT_TRIALS,
    draws: options.Draws = None,
    muller_constant: options.Constant = str(DEFAULT_CONSTANT),
    json: options.Json = False,
    out: options.Out = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.DecimalMark = None,
    header: options.Header = None,
) -> None:
    """Reference values and degrees of equivalence of a comparison."""
    layout = FileOptions(sheet, encoding, delimiter, decimal, header)
    laboratories = read_laboratories(
        file, layout, column=column, uncertainty=uncertainty, label=label, k=k
    )
    with working(out):
        found = reference_values(
            laboratories,
            methods=method or None,
            p=p,
            exclude=exclude or (),
            reference=reference,
            tolerance=tolerance,
            rng=seed,
            trials=trials,
            draws=draws,
            muller_constant=muller_constant,
        )
    deliver(context, found._record(figures=out is not None), json, out)
