"""`bayes-laplace propagate`."""

from typing import Annotated

import typer
from typer import Option

from bayes_laplace.api import formulas
from bayes_laplace.cli import options
from bayes_laplace.cli.output import deliver, working
from bayes_laplace.propagation.formula import RESERVED
from bayes_laplace.reading import read_columns
from bayes_laplace.robust.medians import DEFAULT_CONSTANT


def propagate(
    context: typer.Context,
    file: options.File,
    model: Annotated[
        list[str],
        Option(metavar="FORMULA", help='A formula of columns, such as "x / y**2". Repeatable.'),
    ],
    weighted: Annotated[
        bool, Option("--weighted", help="Weight by 1/u², from columns such as u(x).")
    ] = False,
    repair: Annotated[
        bool, Option("--repair", help="Repair a matrix that is not positive semidefinite.")
    ] = False,
    include: options.Include = None,
    k: options.CoverageFactor = None,
    p: options.Probability = 0.95,
    muller_constant: options.Constant = str(DEFAULT_CONSTANT),
    json: options.Json = False,
    out: options.Out = None,
    docx: options.Docx = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.DecimalMark = None,
    header: options.Header = None,
    skip: options.Skip = None,
) -> None:
    """Propagate medians and their covariances through formulas."""
    layout = options.layout_of(context)
    models = list({"".join(text.split()): text for text in model}.values())
    columns = read_columns(
        file, layout, names=formulas.names_in(models), reserved=RESERVED, k=k, include=include
    )
    with working(out, docx):
        found = formulas.propagate(
            columns,
            models if len(models) > 1 else models[0],
            p,
            weighted=weighted,
            repair=repair,
            muller_constant=muller_constant,
        )
    deliver(context, found._record(figures=out is not None), as_json=json, out=out, docx=docx)
