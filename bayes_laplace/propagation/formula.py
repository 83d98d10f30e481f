"""A measurement model as text: parsed, differentiated exactly, and never run as Python."""

import ast
import copy
import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from bayes_laplace.arguments import check_name
from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_FORMULA_LENGTH

CONSTANTS = {"pi": math.pi, "π": math.pi}
# Names that may be meant as constants, each with another way to write that constant.
RESERVED = {"pi": "π", "π": "pi", "e": "exp(1), or exp(x) for e**x"}


@dataclass(frozen=True)
class _Operation:
    arity: int
    value: Callable[..., Any]
    slopes: Callable[..., tuple[Any, ...]]  # the derivative by each argument


def _unary(value: Callable[..., Any], slope: Callable[[Any], Any]) -> _Operation:
    return _Operation(1, value, lambda x: (slope(x),))


_FUNCTIONS = {
    "sqrt": _unary(np.sqrt, lambda x: 0.5 / np.sqrt(x)),
    "exp": _unary(np.exp, np.exp),
    "log": _unary(np.log, lambda x: 1 / x),
    "ln": _unary(np.log, lambda x: 1 / x),
    "log10": _unary(np.log10, lambda x: 1 / (x * math.log(10))),
    "log2": _unary(np.log2, lambda x: 1 / (x * math.log(2))),
    "sin": _unary(np.sin, np.cos),
    "cos": _unary(np.cos, lambda x: -np.sin(x)),
    "tan": _unary(np.tan, lambda x: np.cos(x) ** -2),
    "asin": _unary(np.arcsin, lambda x: (1 - x**2) ** -0.5),
    "acos": _unary(np.arccos, lambda x: -((1 - x**2) ** -0.5)),
    "atan": _unary(np.arctan, lambda x: 1 / (1 + x**2)),
    "sinh": _unary(np.sinh, np.cosh),
    "cosh": _unary(np.cosh, np.sinh),
    "tanh": _unary(np.tanh, lambda x: np.cosh(x) ** -2),
    "erf": _unary(special.erf, lambda x: 2 / math.sqrt(math.pi) * np.exp(-(x**2))),
    "abs": _unary(np.abs, lambda x: x / np.abs(x)),
    "hypot": _Operation(2, np.hypot, lambda x, y: (x / np.hypot(x, y), y / np.hypot(x, y))),
    "atan2": _Operation(2, np.arctan2, lambda y, x: (x / (x**2 + y**2), -y / (x**2 + y**2))),
}
_OPERATORS: dict[type, _Operation] = {
    ast.Add: _Operation(2, np.add, lambda x, y: (1, 1)),
    ast.Sub: _Operation(2, np.subtract, lambda x, y: (1, -1)),
    ast.Mult: _Operation(2, np.multiply, lambda x, y: (y, x)),
    ast.Div: _Operation(2, np.divide, lambda x, y: (1 / y, -x / y / y)),
    ast.Pow: _Operation(2, np.power, lambda x, y: (y * x ** (y - 1), x**y * np.log(x))),
    ast.USub: _unary(np.negative, lambda x: -1),
    ast.UAdd: _unary(np.positive, lambda x: 1),
}
_ANGLE = _FUNCTIONS["atan2"]
_BREAKING = [
    *(_FUNCTIONS[name] for name in ("log", "ln", "log10", "log2", "tan", "atan2")),
    *(_OPERATORS[sign] for sign in (ast.Div, ast.Pow)),
]
_SIGNS = str.maketrans({"^": "**", "−": "-", "×": "*", "·": "*", "²": "**2", "³": "**3"})
_WORD = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|(?P<name>[^\W\d]\w*)")


def _continued(angle: Any, centre: float, quadrants: bool) -> Any:
    """The same direction, within half a turn of `centre`."""
    angle = angle - math.tau * np.round((angle - centre) / math.tau)
    if not quadrants:
        return angle
    return np.where(np.abs(angle - centre) > math.pi / 2, angle + math.tau, angle)


class Formula:
    def __init__(self, text: str) -> None:
        if not isinstance(text, str) or len(text) > MAX_FORMULA_LENGTH:
            raise InputError(f"A formula is text of at most {MAX_FORMULA_LENGTH:,} characters.")
        self.text = " ".join(text.split())
        # Names are replaced before parsing, so that `lambda` or `µ` can name a column.
        self._words: list[str] = []
        plain = _WORD.sub(self._replace_word, self.text.translate(_SIGNS))
        try:
            if not re.fullmatch(r"[\w\s+\-*/(),]*", plain) or re.search(r"[²³][²³\d]", text):
                raise SyntaxError
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(plain.strip(), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._unreadable() from None
        self.bases: set[str] = set()  # names raised to a power that is no plain number
        self._angles: dict[int, float] = {}  # by step, the angle that atan2 stays near
        self._steps = self._in_postfix_order(tree)
        self.names = tuple(dict.fromkeys(step for step in self._steps if isinstance(step, str)))
        if set(self.names) <= CONSTANTS.keys():
            raise InputError(f"The formula {self.text[:60]!r} names no column.")

    @property
    def takes_angles(self) -> bool:
        return any(_FUNCTIONS[name] in self._steps for name in ("sin", "cos", "tan"))

    @property
    def may_break(self) -> bool:
        """False for a formula that is continuous wherever it is defined."""
        return any(step in _BREAKING for step in self._steps)

    def near(self, point: Mapping[str, float]) -> "Formula":
        """The same formula, with each atan2 continued across its cut from `point`."""
        continued = copy.copy(self)
        continued._angles = {}
        for i in (i for i, step in enumerate(self._steps) if step is _ANGLE):
            angle = float(self._run(point, slopes=False, steps=i + 1)[0])
            if math.isfinite(angle):
                continued._angles[i] = angle
        return continued

    def _replace_word(self, match: re.Match[str]) -> str:
        self._words.append(match[0])
        return f" {'v' if match['name'] else 'n'}{len(self._words) - 1} "

    def _unreadable(self) -> InputError:
        return InputError(
            f"Cannot read the formula {self.text[:60]!r}: it may hold column names, numbers, "
            "+ - * / **, brackets and functions such as sqrt(x)."
        )

    def _in_postfix_order(self, tree: ast.expr) -> list[_Operation | str | float]:
        """Without recursion, which a long sum would exhaust."""
        steps: list[_Operation | str | float] = []
        pending = [tree]
        while pending:
            match pending.pop():
                case ast.Name(id=word):
                    text = self._words[int(word[1:])]
                    steps.append(text if word[0] == "v" else float(text))
                case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                    steps.append(_OPERATORS[type(op)])
                    pending += [left, right]
                    if isinstance(op, ast.Pow) and isinstance(left, ast.Name):
                        words = (node.id for node in ast.walk(right) if isinstance(node, ast.Name))
                        if any(word[0] == "v" for word in words):
                            self.bases.add(self._words[int(left.id[1:])])
                case ast.UnaryOp(op=sign, operand=operand):
                    steps.append(_OPERATORS[type(sign)])
                    pending.append(operand)
                case ast.Call(func=ast.Name(id=word), args=arguments, keywords=[]):
                    name = check_name(self._words[int(word[1:])], _FUNCTIONS, "function")
                    if len(arguments) != _FUNCTIONS[name].arity:
                        raise InputError(f"{name} takes {_FUNCTIONS[name].arity} argument(s).")
                    steps.append(_FUNCTIONS[name])
                    pending += arguments
                case _:
                    raise self._unreadable()
        return steps[::-1]

    def _run(
        self,
        inputs: Mapping[str, Any],
        *,
        slopes: bool,
        steps: int | None = None,
        quadrants: bool = False,
    ) -> tuple[Any, dict[str, Any]]:
        """The value after so many steps and, with `slopes`, its derivative by each input.

        Derivatives are carried forwards by the chain rule, beside each value on the stack.
        """
        stack: list[tuple[Any, dict[str, Any]]] = []
        for i, step in enumerate(self._steps[:steps]):
            if isinstance(step, str) and step in inputs:
                stack.append((np.asarray(inputs[step], dtype=float), {step: 1.0}))
            elif not isinstance(step, _Operation):
                stack.append((np.float64(CONSTANTS[step] if isinstance(step, str) else step), {}))
            else:
                values, gradients = zip(*stack[-step.arity :], strict=True)
                gradient: dict[str, Any] = {}
                with np.errstate(all="ignore"):
                    outer = step.slopes(*values) if slopes else ()
                    for slope, inner in zip(outer, gradients, strict=False):
                        for name, part in inner.items():
                            gradient[name] = gradient.get(name, 0.0) + slope * part
                    value = step.value(*values)
                    if i in self._angles:
                        value = _continued(value, self._angles[i], quadrants)
                    stack[-step.arity :] = [(value, gradient)]
        return stack[-1]

    def __call__(self, inputs: Mapping[str, Floats], quadrants: bool = False) -> Floats:
        """With `quadrants`, a continued angle jumps by a turn once it is a quarter turn away.

        That shows rows on the far side of the origin, where atan2 has its branch point.
        """
        return np.asarray(self._run(inputs, slopes=False, quadrants=quadrants)[0])

    def linearise(self, point: Mapping[str, float]) -> tuple[float, Floats]:
        """The value, and the sensitivity to each input in the order of `point`."""
        value, gradient = self._run(point, slopes=True)
        return float(value), np.array([gradient.get(name, 0.0) for name in point], dtype=float)
