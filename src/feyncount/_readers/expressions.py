"""A small evaluator for the arithmetic in UFO parameters and couplings."""

import ast
import cmath
import operator
from collections.abc import Callable, Mapping
from typing import Any

from feyncount._errors import FeyncountError, Place, nearest, quote
from feyncount._readers.ufo_syntax import parse

MAX_STEPS = 5_000_000

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: lambda a, b: a.real < b.real,
    ast.LtE: lambda a, b: a.real <= b.real,
    ast.Gt: lambda a, b: a.real > b.real,
    ast.GtE: lambda a, b: a.real >= b.real,
}
_CMATH = "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh phase"
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(cmath, name) for name in _CMATH.split()},
    "abs": abs,
    "pow": operator.pow,
    "float": lambda z: z.real,
    "complex": lambda real, imaginary=0: real + 1j * imaginary,
    "complexconjugate": lambda z: z.conjugate(),
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "sec": lambda z: 1 / cmath.cos(z),
    "csc": lambda z: 1 / cmath.sin(z),
    "cot": lambda z: 1 / cmath.tan(z),
    "asec": lambda z: cmath.acos(1 / z),
    "acsc": lambda z: cmath.asin(1 / z),
}
_CONSTANTS = {"pi": cmath.pi, "e": cmath.e}
_MODULES = ("cmath", "math")


class Evaluator:
    """Evaluates in complex floating point, given `values` and the model's own `functions`."""

    def __init__(self) -> None:
        self.values: dict[str, complex] = {}
        self.functions: dict[str, tuple[tuple[str, ...], ast.expr]] = {}
        self._steps = 0

    @staticmethod
    def parse(text: str, place: Place) -> ast.expr:
        """The syntax tree of an expression."""
        tree = parse(text.strip(), place, "eval")
        assert isinstance(tree, ast.Expression)
        return tree.body

    def evaluate(self, expression: ast.expr, place: Place) -> complex:
        """The value of an expression, or of the one in a string."""
        if isinstance(expression, ast.Constant) and isinstance(expression.value, str):
            expression = self.parse(expression.value, place)
        try:
            value = self._value(expression, {})
        except RecursionError:
            cause = "it is too long or nested too deeply; break it up"
        except (ArithmeticError, ValueError, TypeError) as error:
            cause = f"{error}" + "; check the card's values" * (type(error) is not FeyncountError)
        else:
            if cmath.isfinite(value):
                return value
            cause = "it is not finite; check the card's values"
        raise FeyncountError(f"cannot evaluate this expression: {cause}", place)

    def _value(self, node: ast.expr, local: Mapping[str, complex]) -> complex:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise FeyncountError(f"the model takes over {MAX_STEPS:,} operations; simplify it")
        # Adding 0j turns -0.0 into 0.0, so that a real number lies above a branch cut.
        return complex(self._compute(node, local)) + 0j

    def _compute(self, node: ast.expr, local: Mapping[str, complex]) -> Any:
        match node:
            case ast.Constant(value=int() | float() | complex() as number):
                return number
            case ast.Name(id=name):
                for scope in (local, self.values, _CONSTANTS):
                    if name in scope:
                        return scope[name]
                raise FeyncountError(f"unknown name {quote(name)}; {nearest(name, self.values)}")
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if (
                type(op) in _OPERATORS
            ):
                return _OPERATORS[type(op)](self._value(left, local), self._value(right, local))
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._value(operand, local))
            case ast.IfExp(test, body, otherwise):
                return self._value(body if self._value(test, local) else otherwise, local)
            case ast.BoolOp(logic, operands):
                for operand in operands:
                    value = self._value(operand, local)
                    if bool(value) == isinstance(logic, ast.Or):
                        break
                return value
            case ast.Attribute(owner, "real" | "imag" as part):
                return getattr(self._value(owner, local), part)
            case ast.Attribute(ast.Name(module), name) if module in _MODULES and name in _CONSTANTS:
                return _CONSTANTS[name]
            case ast.Call(ast.Attribute(owner, "conjugate"), [], []):
                return self._value(owner, local).conjugate()
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(name, [self._value(a, local) for a in arguments], own=True)
            case ast.Call(ast.Attribute(ast.Name(module), name), arguments, []) if (
                module in _MODULES
            ):
                return self._call(name, [self._value(a, local) for a in arguments], own=False)
        raise FeyncountError(f"{quote(ast.unparse(node))} is not plain arithmetic; rewrite it")

    def _call(self, name: str, arguments: list[complex], own: bool) -> Any:
        if own and name in self.functions:
            names, body = self.functions[name]
            if len(names) != len(arguments):
                raise FeyncountError(f"{name} takes {len(names)} arguments")
            return self._value(body, dict(zip(names, arguments, strict=True)))
        if name not in _FUNCTIONS:
            hint = nearest(name, [*self.functions, *_FUNCTIONS])
            raise FeyncountError(f"unknown function {quote(name)}; {hint}")
        return _FUNCTIONS[name](*arguments)
