"""The column of a comparison's results, which may be named like a spread or a count."""

import math

from bayes_laplace.errors import InputError
from bayes_laplace.reading.columns.counting import is_whole
from bayes_laplace.reading.parsing.headers import Header, listed, parse_header
from bayes_laplace.reading.parsing.roles import Role, is_scatter, role_in_comparison
from bayes_laplace.reading.quantities.choosing import candidates, only_candidate
from bayes_laplace.reading.table.headed_rows import Table

_ALSO_MEASURED = ("count", "Count", "N", "ν", "nu")  # colonies, nitrogen, a frequency


def value_column(table: Table, taken: list[Header | None]) -> Header:
    counting = [each for each in table.numeric if _counts(table, each)]
    found = candidates(table, [*taken, *counting])
    # In a comparison U and k are what they seem, whatever the values are called.
    plain = [each for each in found if each.named_role in (None, Role.VALUE)]
    named = [each for each in plain if each.role is Role.VALUE and len(each.name) > 1]
    if not any(each.role is Role.VALUE for each in plain):
        free = [each for each in table.numeric if each not in (*taken, *counting)]
        first = min((each.position for each in plain), default=math.inf)
        plain = [e for e in _spread_like(table, free, bool(plain)) if e.position < first] + plain
    measured = [each for each in found if each.role is Role.COUNT]
    rest = [each for each in found if not (counting and is_scatter(each.name))]
    found = named or plain or measured or rest
    if not found and counting and not table.with_role(Role.VALUE):
        raise InputError(
            "No column holds numbers other than uncertainties, counts or degrees of freedom; "
            f"give --column one of {listed(table.headers)} to read it all the same."
        )
    advice = (
        "" if table.with_role(Role.UNCERTAINTY) else " and any uncertainties with --uncertainty"
    )
    return only_candidate(table, found, advice)


def _counts(table: Table, header: Header) -> bool:
    """Whether it holds numbers of readings or degrees of freedom."""
    is_count = role_in_comparison(header.name) is Role.COUNT and is_whole(table, header)
    if header.unit or not (is_count or header.role is Role.DEGREES_OF_FREEDOM):
        return False
    # Results stand before their uncertainties, and a scatter would need the count.
    spreads = table.with_role(Role.UNCERTAINTY)
    leads = all(each.position > header.position and not is_scatter(each.name) for each in spreads)
    return not (header.name in _ALSO_MEASURED and leads)


def _spread_like(table: Table, free: list[Header], has_rivals: bool) -> list[Header]:
    """The first column named like a variance or a scatter, if it need not serve as one."""
    spreads = [each for each in table.with_role(Role.UNCERTAINTY) if each in table.numeric]
    if not spreads or spreads[0] not in free:
        return []
    # A lone sd more likely means that the values are missing.
    alone = not has_rivals and free == spreads and parse_header(spreads[0].text).role is None
    is_named_so = role_in_comparison(spreads[0].name) is Role.UNCERTAINTY
    return spreads[:1] if is_named_so and (len(spreads) > 1 or alone) else []
