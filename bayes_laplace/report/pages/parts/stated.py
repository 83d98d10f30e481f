"""The result to quote, and what qualifies it."""

from decimal import Decimal

from bayes_laplace import notation
from bayes_laplace.records.kinds import MethodsRecord
from bayes_laplace.report.document import Block, Text
from bayes_laplace.report.pages.parts.answers import offset_of, result_of


def stated_result(
    record: MethodsRecord, title: str, unit: str | None, caveat: str = ""
) -> list[Block]:
    """The statement for a certificate stands alone; u and the caveat follow it."""
    stated = result_of(record, record["stated"])
    offset = offset_of(record)
    if stated is None:
        return [Text("No method gave a result that can be stated.", "lead")]
    line, *more = notation.clauses(stated, record["p"], offset, unit)
    if stated["unavailable"] and (value := notation.reduced(stated)["value"]) is not None:
        line = f"{offset + Decimal(repr(value))}, with no uncertainty"
        more = []
    flagged = " FLAGGED" if stated["flag"] else ""
    sequel = " ".join([*(f"{clause}." for clause in more), caveat]).strip()
    lead = Text(f"{title} ({stated['method']}{flagged}): {line}", "lead")
    return [lead, Text(sequel)] if sequel else [lead]
