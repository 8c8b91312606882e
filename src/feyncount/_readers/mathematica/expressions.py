"""Expressions: a symbol is a `str`, and `f[x, 1]` is the tuple `("f", "x", 1)`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeGuard

from feyncount._runtime.errors import FeyncountError, Place

Expr = Any  # also an int, a Fraction, a String, a Real or a GivenUp
Call = tuple[Expr, ...]
MAX_DEPTH = 150


class Located(tuple[Expr, ...]):
    """A call that knows where it stands in a file."""

    place: Place


def written(call: Call, place: Place) -> Located:
    """A call at a place."""
    located = Located(call)
    located.place = place
    return located


@dataclass(frozen=True)
class String:
    """A string."""

    value: str


@dataclass(frozen=True)
class Real:
    """A number with a decimal point. It is never computed with, and never literally 0."""

    digits: str


@dataclass(frozen=True)
class GivenUp:
    """A value that could not be worked out. That does no harm unless it is needed."""

    cause: str
    place: Place

    def refusal(self, what: str) -> FeyncountError:
        """The error for something that needs it."""
        return FeyncountError(
            f"cannot work out {what}: {self.cause}; write it out, or let Mathematica save the "
            "result",
            self.place,
        )


def has_head(expression: Expr, *heads: str) -> TypeGuard[Call]:
    """Whether it is a call of one of these symbols."""
    return isinstance(expression, tuple) and type(expression[0]) is str and expression[0] in heads


def is_number(expression: Expr) -> bool:
    """Whether it is an exact one."""
    return type(expression) in (int, Fraction)


def is_negated(expression: Expr) -> TypeGuard[Call]:
    """Whether it is one thing with a minus sign."""
    return isinstance(expression, tuple) and expression[:-1] == ("Times", -1)


def truth(value: bool) -> str:
    """Mathematica's symbol for it."""
    return "True" if value else "False"


def root(expression: Expr) -> Expr:
    """The f of f, f[x] and f[x][y]."""
    while isinstance(expression, tuple):
        expression = expression[0]
    return expression


def walk(expression: Expr) -> Iterator[Expr]:
    """It, and all that is within it."""
    waiting = [expression]
    while waiting:
        yield (own := waiting.pop())
        if isinstance(own, tuple):
            waiting += reversed(own)


def unknown_in(expression: Expr) -> GivenUp | None:
    """The first part that was not worked out."""
    return next((part for part in walk(expression) if isinstance(part, GivenUp)), None)


def items(expression: Expr) -> list[Expr]:
    """Those of nested lists; anything else is a single item."""
    if not has_head(expression, "List"):
        return [expression]
    return [item for own in expression[1:] for item in items(own)]


def substituted(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    """With values in the place of some symbols."""
    if isinstance(expression, tuple):
        return tuple([substituted(part, values) for part in expression])
    return values.get(expression, expression) if type(expression) is str else expression


def spelled(expression: Expr) -> str:
    """Short text for a message or a name.

    >>> spelled(("Times", -1, ("F", 2, ("List", 1))))
    '-F[2,{1}]'
    """
    if isinstance(expression, String | Real):
        return expression.value if isinstance(expression, String) else expression.digits
    if not isinstance(expression, tuple):
        return "..." if isinstance(expression, GivenUp) else str(expression)
    head, *parts = map(spelled, expression)
    if is_negated(expression):
        return f"-{parts[1]}"
    if head in _SIGNS and len(parts) > 1:
        return _SIGNS[head].join(parts)
    if head in BLANKS:
        return "_" * (BLANKS.index(head) + 1) + "".join(parts)
    return f"{{{','.join(parts)}}}" if head == "List" else f"{head}[{','.join(parts)}]"


BLANKS = ("Blank", "BlankSequence", "BlankNullSequence")
_SIGNS = {"Rule": " -> ", "Alternatives": "|"}
