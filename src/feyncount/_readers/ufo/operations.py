"""All that the interpreter can do to values: operators, pure functions and methods.

Each pays for its result before making it.
"""

import ast
import cmath
import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from feyncount._readers.ufo.values import Module, Scope, Unsupported, ValueBudget, known
from feyncount._runtime.wording import quote

MAX_BITS = 4096
_NUMBERS = (int, bool, float, complex)
_SEQUENCES = (str, list, tuple)
# A format that pads to a great width, takes its width from an argument, or reads an attribute.
_WIDE_PERCENT = re.compile(
    r"%(?:\([^)]{0,99}\))?[-+ #.0-9]{0,9}(?:[0-9]{3}|\*)|%\([^)]{99}|%[-+ #.0-9]{10}"
)
_PLAIN_FIELDS = re.compile(
    r"(?:[^{}]|\{\{|\}\}|\{\w*+(?:![rs])?(?::(?:[^{}\d]|\d{1,2}+(?!\d))*+)?\})*+"
)


def _above_cut(number: complex) -> complex:
    """Adding 0j turns -0.0 into 0.0, so that a real number lies above a branch cut."""
    return number + 0j


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, int) and isinstance(exponent, int):
        small = abs(exponent) * base.bit_length() <= MAX_BITS
        return (base if small else float(base)) ** exponent
    return (_above_cut(base) if isinstance(base, complex) else base) ** exponent


def _on_real_parts(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    """A card's values are complex numbers, and formulas compare them all the same."""
    return lambda *both: compare(*(x.real if isinstance(x, complex) else x for x in both))


_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: _power,
}
UNARY: dict[type, Callable[[Any], Any]] = {
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
}
COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.In: lambda item, items: item in items,
    ast.NotIn: lambda item, items: item not in items,
    ast.Lt: _on_real_parts(operator.lt),
    ast.LtE: _on_real_parts(operator.le),
    ast.Gt: _on_real_parts(operator.gt),
    ast.GtE: _on_real_parts(operator.ge),
}


def arithmetic(budget: ValueBudget, sign: ast.operator, left: Any, right: Any) -> Any:
    """The result of an operator between two values."""
    kind = type(sign)
    if kind not in _ARITHMETIC:
        raise Unsupported("this operator is not plain arithmetic; rewrite it")
    if type(left) in _NUMBERS and type(right) in _NUMBERS:
        if type(left) is type(right) is int and left.bit_length() + right.bit_length() > MAX_BITS:
            raise OverflowError("a number is too large")
        return _ARITHMETIC[kind](left, right)
    sizes = [len(x) for x in (known(left), known(right)) if isinstance(x, _SEQUENCES)]
    times = [x for x in (left, right) if isinstance(x, int)]
    if kind is ast.Add and len(sizes) == 2:
        budget.spend(sum(sizes))
    elif kind is ast.Mult and sizes and times:
        budget.spend(sizes[0] * times[0])
    elif kind is ast.Mod and isinstance(left, str) and not _WIDE_PERCENT.search(left):
        budget.spend(len(left) + left.count("%") * (budget.weigh(right) + 100))
    else:
        raise Unsupported("this operator does not fit these values; rewrite it")
    return _ARITHMETIC[kind](left, right)


class Pure(NamedTuple):
    """One of our own functions. A `shallow` one only moves its arguments' items about."""

    function: Callable[..., Any]
    shallow: bool = False

    def call(self, budget: ValueBudget, arguments: list[Any], keywords: Scope) -> Any:
        """Pay for the arguments, and apply the function."""
        for argument in (*arguments, *keywords.values()):
            if not self.shallow:
                budget.weigh(argument)
            elif isinstance(known(argument), (*_SEQUENCES, dict)):
                budget.spend(len(argument))
        result = self.function(*arguments, **keywords)
        if isinstance(result, range):
            budget.spend(len(result))
        lazy = isinstance(result, range | zip | enumerate | reversed)
        return list(result) if lazy else result


def _complex(function: Callable[[complex], Any]) -> Pure:
    return Pure(lambda z: function(_above_cut(z)))


_CMATH = "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh phase"
_MATH: Scope = {name: _complex(getattr(cmath, name)) for name in _CMATH.split()}
_MATH |= {"pi": cmath.pi, "e": cmath.e, "pow": Pure(_power)}
LIBRARIES = {name: Module(name, _MATH, pure=True) for name in ("cmath", "math")}
BUILTINS: Scope = {
    **{f.__name__: Pure(f) for f in (abs, bool, complex, int, max, min, range, sorted, str)},
    **{f.__name__: Pure(f, shallow=True) for f in (enumerate, list, tuple, zip)},
    "dict": Pure(dict),
    "len": Pure(len, shallow=True),
    "reversed": Pure(lambda items: list(items)[::-1], shallow=True),
    "xrange": Pure(range),
    "float": Pure(lambda x: x.real if isinstance(x, complex) else float(x)),
    "pow": Pure(_power),
    "sum": Pure(lambda numbers: sum(numbers)),
    "any": Pure(any),
    "all": Pure(all),
    "print": Pure(lambda *_, **__: None, shallow=True),
}
# What the formulas of parameters and couplings may use without defining it.
FORMULAS: Scope = {
    **BUILTINS,
    **_MATH,
    **LIBRARIES,
    "complexconjugate": _complex(lambda z: z.conjugate()),
    "re": _complex(lambda z: z.real),
    "im": _complex(lambda z: z.imag),
    "sec": _complex(lambda z: 1 / cmath.cos(z)),
    "csc": _complex(lambda z: 1 / cmath.sin(z)),
    "cot": _complex(lambda z: 1 / cmath.tan(z)),
    "asec": _complex(lambda z: cmath.acos(1 / z)),
    "acsc": _complex(lambda z: cmath.asin(1 / z)),
}
_METHODS = {
    str: "endswith format join lower lstrip replace rstrip split startswith strip upper",
    list: "append copy count extend index insert pop remove",
    tuple: "count index",
    dict: "copy get items keys pop setdefault update values",
    **dict.fromkeys((int, float, complex), "conjugate"),
}


def call_method(
    budget: ValueBudget, owner: Any, name: str, arguments: list[Any], keywords: Scope
) -> Any:
    """A method of a number, a string or a container."""
    if name not in _METHODS.get(type(owner), "").split():
        raise Unsupported(f"the method {quote(name)} is not one that is evaluated")
    if name == "format" and not _PLAIN_FIELDS.fullmatch(owner):
        raise Unsupported("this format is too wide or too intricate; simplify it")
    if name in ("append", "insert"):
        budget.spend(len(owner) if name == "insert" else 0)
    elif name == "extend":
        budget.spend(sum(len(known(items)) for items in arguments))
    else:
        size = budget.weigh([arguments, keywords])
        if name in ("count", "index", "remove"):
            budget.weigh(owner)
        elif isinstance(owner, str):  # so many copies of the arguments may end up in the result
            copies = {"format": owner.count("{"), "join": len(owner)}.get(name, 0)
            if name == "replace" and arguments:
                copies = owner.count(arguments[0])
            budget.spend(len(owner) + copies * (size + (100 if name == "format" else 0)))
        elif name not in ("get", "setdefault", "update", "conjugate"):
            budget.spend(len(owner))
    result = getattr(owner, name)(*arguments, **keywords)
    return list(result) if name in ("items", "keys", "values") else result
