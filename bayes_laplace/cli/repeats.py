"""Options given twice. The last wins, as scripts expect, but never in silence."""

import copy
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from typer.core import TyperCommand

from bayes_laplace.cli.output import warn


def overridden(used: str, dropped: Sequence[str]) -> str:
    return f"{used} overrides {' and '.join(dict.fromkeys(dropped))}."


def _spelled(option: Any, value: Any) -> str:
    if option.is_flag:
        return str(
            option.opts[0] if value or not option.secondary_opts else option.secondary_opts[0]
        )
    return f"{option.opts[0]} {value}"


def _meaning(option: Any, context: Any, value: Any) -> Any:
    """So that 1 and 1.0 are the same, and so are a=1 and a = 1."""
    if option.multiple:
        return value.partition("=")[2].strip()
    if type(context.params.get(option.name)) not in (int, float):
        return value
    try:
        return str(Decimal(value).normalize())
    except ArithmeticError:  # a bad value that is overridden was never an error
        return value


def _rivals(option: Any, values: list[Any]) -> list[list[Any]]:
    """Values of which only one counts. Those of a repeatable NAME=VALUE vie by name."""
    if not option.multiple:
        return [values]
    by_name: dict[str, list[Any]] = {}
    for value in values if "=" in (option.metavar or "") else ():
        by_name.setdefault(value.partition("=")[0].strip(), []).append(value)
    return list(by_name.values())


class Command(TyperCommand):
    """The class of every command, so that a new option needs no care of its own."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = list(args)  # parsing consumes them
        rest = super().parse_args(ctx, args)
        for warning in self._overridden(ctx, given):
            warn(ctx, warning)
        return rest

    def _overridden(self, context: Any, arguments: list[str]) -> Iterator[str]:
        options: list[Any] = [each for each in self.params if each.param_type_name == "option"]
        parser = self.make_parser(context)
        for option in map(copy.copy, options):  # parsed again, keeping every value
            option.multiple = True
            option.add_to_parser(parser, context)
        found = parser.parse_args(arguments)[0]
        for option in options:
            for rivals in _rivals(option, found.get(option.name, [])):
                if len(rivals) < 2:
                    continue
                last = _meaning(option, context, rivals[-1])
                if lost := [v for v in rivals if _meaning(option, context, v) != last]:
                    dropped = [_spelled(option, value) for value in lost]
                    yield overridden(_spelled(option, rivals[-1]), dropped)
