"""What the output says of the qualifiers and limits that were used."""

from collections.abc import Iterator

from bayes_laplace.caveats import Caveat
from bayes_laplace.reading.columns.belonging import neighbours
from bayes_laplace.reading.parsing.headers import listed
from bayes_laplace.reading.parsing.qualifiers import Meaning
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.series import Series
from bayes_laplace.reading.quantities.unused_columns import unknown_codes
from bayes_laplace.reading.table.headed_rows import Table


def censoring_notes(series: Series) -> Iterator[str]:
    read = series.read
    for column in filter(series.around.sample, read.qualifiers):
        yield f"Qualifiers were read from {column.mention}."
    sources = [read.limit_columns[row].header for row in series.filled if row in read.limit_columns]
    for column in dict.fromkeys(sources):
        yield f"Limits were read from {column.mention}."
    codes = [read.codes[row] for row in series.filled if row in read.codes]
    if count := sum(code.meaning is Meaning.ESTIMATE for code in codes):
        yield f"Estimated results (J) were taken as readings: {count:,}."


def censoring_caveats(series: Series) -> Iterator[Caveat]:
    read = series.read
    for column, codes in read.qualifiers.items():
        yield from unknown_codes(series, column, codes)
    for column in read.doubtful:
        left, right = neighbours(column, series.around.results)
        # A sign stands before its number, and any other code after it.
        signs = all(code[0] in "<>≤≥=" for code in series.around.sample(column))
        if read.header != (right if signs else left):
            text = (
                f"The codes in {column.mention} were taken to qualify {read.header.mention}, but "
                f"may belong to another column. Give --qualifier {column.option} if that is "
                "right, and leave out --censored if not."
            )
            yield Caveat("doubtful-qualifier", text, figures={"column": column.title})
    if rows := sorted(set(read.substitutes).intersection(series.filled)):
        text = (
            f"{read.numbers.place(rows[0])} is a non-detect whose number lies below its limit in "
            f"{read.limit_columns[rows[0]].header.mention}. The limit was used for all such rows "
            f"({len(rows):,})."
        )
        yield Caveat("substituted-limits", text, figures={"rows": len(rows)})


def nothing_censored(table: Table) -> Caveat:
    """For a run with --censored in which every number was a plain reading."""
    coded = [
        each
        for each in table.with_role(Role.QUALIFIER, Role.STATUS, Role.YES_NO)
        if len(set(table.cells(each))) > 1
    ]
    column = coded[0].option if len(coded) == 1 else "COLUMN"
    where = f" ({listed(coded)})" if coded else ""
    text = (
        "Nothing was censored: no reading is marked as a limit. If a code in another "
        f"column{where} marks non-detects, name it with --qualifier {column}:CODE; if a column "
        "holds their limits, give --detection-limit COLUMN."
    )
    return Caveat("nothing-censored", text, figures={"columns": [each.title for each in coded]})
