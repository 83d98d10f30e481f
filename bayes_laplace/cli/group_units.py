"""An option that has a dimension cannot serve groups in different units."""

from collections.abc import Mapping, Sequence

from bayes_laplace.errors import InputError
from bayes_laplace.reading import Readings, named, same_unit


def check_one_unit(groups: Sequence[Readings], has_dimension: Mapping[str, bool]) -> None:
    """`has_dimension` says of each option whether it was given in the readings' unit."""
    options = [option for option, given in has_dimension.items() if given]
    units = list(dict.fromkeys(group.unit for group in groups if group.unit))
    if options and not all(same_unit(unit, units[0]) for unit in units):
        raise InputError(
            f"The groups are in different units ({named(units)}), so one {' or '.join(options)} "
            "cannot serve them all. Write them in one unit, or take one group at a time with "
            "--include COLUMN:GROUP."
        )
