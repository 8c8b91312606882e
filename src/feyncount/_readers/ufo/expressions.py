"""The values of expressions: those in a file's code, and the formulas within its strings."""

import ast
import cmath
from collections import ChainMap
from collections.abc import Iterator, MutableMapping, Sequence
from typing import Any

from feyncount._readers.python import parse
from feyncount._readers.ufo import operations
from feyncount._readers.ufo.operations import Pure
from feyncount._readers.ufo.reach import bound_names, may_change_model, reaches_model
from feyncount._readers.ufo.values import (
    Class,
    Declared,
    Module,
    Scope,
    Unknown,
    Unsupported,
    ValueBudget,
    known,
)
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import nearest, quote

Names = MutableMapping[str, Any]
# What evaluation may raise; `cause_of` words it.
FAILURES = (Unsupported, ArithmeticError, LookupError, TypeError, ValueError, RecursionError)
_NOUNS = {"particles": "particle", "couplings": "coupling", "parameters": "parameter"}


def cause_of(error: Exception) -> str:
    """Why an evaluation failed. A refusal, such as that of the budget, goes on its way."""
    if isinstance(error, FeyncountError):
        raise error
    if isinstance(error, RecursionError):
        return "it is too long or nested too deeply; break it up"
    if isinstance(error, KeyError):
        return "a dictionary lacks the key"
    return str(error)[:200]


class Evaluator:
    """Works out expressions within a budget. Each kind of node has a method of its name."""

    def __init__(self) -> None:
        self.budget = ValueBudget()
        self._methods: dict[type, Any] = {}
        self._formulas: dict[str, ast.expr] = {}
        self._parameters: Names = {}

    def formula(self, value: object, names: Names, place: Place) -> complex:
        """The number that a parameter or coupling has as its `value`: itself, or a formula."""
        self.budget.place, self._parameters = place, names
        try:
            number = known(self.value(self._parsed(value), names) if type(value) is str else value)
            if not isinstance(number, int | float | complex):
                raise Unsupported("it is not a number; rewrite it")
            if not cmath.isfinite(number):
                raise ArithmeticError("it is not finite")
        except FAILURES as error:
            hint = (
                "; check the card's values"
                if isinstance(error, ArithmeticError | ValueError)
                else ""
            )
            raise FeyncountError(
                f"cannot evaluate this expression: {cause_of(error)}{hint}", place
            ) from None
        return complex(number)

    def _parsed(self, text: str) -> ast.expr:
        if text not in self._formulas:
            self._formulas[text] = parse(text.strip(), self.budget.place, "eval")
        return self._formulas[text]

    def value(self, node: ast.expr, scope: Names) -> Any:
        """The value of an expression. It may be, or hold, an `Unknown`."""
        if isinstance(node, ast.Constant):
            self.budget.left -= 1
            return node.value
        self.budget.spend(1)
        kind = type(node)
        if kind not in self._methods:
            self._methods[kind] = getattr(self, f"_{kind.__name__.lower()}", self._other)
        return self._methods[kind](node, scope)

    def attempt(self, node: ast.expr, scope: Names) -> Any:
        """The value, or an `Unknown` if it cannot be had and the model stays as it is."""
        try:
            return self.value(node, scope)
        except FAILURES as error:
            cause = cause_of(error)
            if may_change_model(node, scope):
                raise
        unknown = Unknown(cause, reaches_model(node, scope))
        if any(isinstance(part, ast.NamedExpr) for part in ast.walk(node)):
            scope.update(dict.fromkeys(bound_names(node), unknown))
        return unknown

    def test(self, node: ast.expr, scope: Names) -> bool:
        """Whether a condition holds."""
        return bool(known(self.value(node, scope)))

    def items(self, value: object) -> Iterator[Any]:
        """The items of a string or container. As in Python, a list may grow meanwhile."""
        if not isinstance(known(value), str | list | tuple | dict):
            raise Unsupported("a loop needs a list, a tuple, a dictionary or a range")
        for item in list(value) if isinstance(value, dict) else value:  # type: ignore[attr-defined]
            self.budget.spend(1)
            yield item

    def assign(self, target: ast.expr, value: object, scope: Names) -> None:
        """Give a value to a name, an attribute, an item, or a tuple of those."""
        if isinstance(target, ast.Name):
            scope[target.id] = value
        elif isinstance(target, ast.Tuple | ast.List):
            for part, item in zip(target.elts, list(self.items(value)), strict=True):
                self.assign(part, item, scope)
        elif isinstance(target, ast.Subscript) and not isinstance(target.slice, ast.Slice):
            known(self.value(target.value, scope))[self.key(target.slice, scope)] = value
        elif not isinstance(target, ast.Attribute):
            self._other(target, scope)
        elif isinstance(owner := known(self.value(target.value, scope)), Declared):
            owner.attributes[target.attr] = value
        elif isinstance(owner, Module) and not owner.pure:
            owner.names[target.attr] = value
        else:
            self._other(target, scope)

    def key(self, node: ast.expr, scope: Names) -> Any:
        """A value that is about to be hashed or compared."""
        value = self.value(node, scope)
        self.budget.weigh(value)
        return value

    def _other(self, node: ast.expr, scope: Names) -> None:
        raise Unsupported(f"{quote(ast.unparse(node))} is not plain arithmetic or data; rewrite it")

    def _name(self, node: ast.Name, scope: Names) -> Any:
        if node.id in scope:
            return scope[node.id]
        raise Unsupported(f"unknown name {quote(node.id)}; {nearest(node.id, scope)}")

    def _attribute(self, node: ast.Attribute, scope: Names) -> Any:
        owner, name = self.value(node.value, scope), node.attr
        if isinstance(owner, Module):
            if name in owner.names:
                return owner.names[name]
            noun = _NOUNS.get(owner.name, f"name in {owner.name}:")
            self.budget.spend(len(owner.names))
            return Unknown(f"unknown {noun} {quote(name)}; {nearest(name, owner.names)}", name=name)
        if isinstance(owner, Unknown):
            return Unknown(owner.cause, owner.tainted, owner.code, name)
        if isinstance(owner, Declared) and name in owner.attributes:
            return owner.attributes[name]
        if isinstance(owner, int | float | complex) and name in ("real", "imag"):
            return getattr(owner, name)
        return self._other(node, scope)

    def _subscript(self, node: ast.Subscript, scope: Names) -> Any:
        owner = known(self.value(node.value, scope))
        if type(owner) not in (str, list, tuple, dict):
            return self._other(node, scope)
        if not isinstance(part := node.slice, ast.Slice):
            return owner[self.key(part, scope)]
        self.budget.spend(len(owner))
        return owner[
            slice(*(n and self.key(n, scope) for n in (part.lower, part.upper, part.step)))
        ]

    def _list(self, node: ast.List | ast.Tuple, scope: Names) -> list[Any]:
        return self._spread(node.elts, scope)

    def _tuple(self, node: ast.Tuple, scope: Names) -> tuple[Any, ...]:
        return tuple(self._spread(node.elts, scope))

    def _spread(self, nodes: Sequence[ast.expr], scope: Names) -> list[Any]:
        items: list[Any] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                items += self.items(self.value(node.value, scope))
            else:
                items.append(self.attempt(node, scope))
        return items

    def _dict(self, node: ast.Dict, scope: Names) -> dict[Any, Any]:
        result = {}
        for key, value in zip(node.keys, node.values, strict=True):
            if key is None:
                result.update(self._mapping(value, scope))
            else:
                name = self.key(key, scope)
                result[name] = self.attempt(value, scope)
        return result

    def _mapping(self, node: ast.expr, scope: Names) -> dict[Any, Any]:
        mapping = known(self.value(node, scope))
        if not isinstance(mapping, dict):
            raise Unsupported("'**' needs a dictionary")
        self.budget.weigh(list(mapping))
        return mapping

    def _rounds(self, loops: Sequence[ast.comprehension], scope: Names) -> Iterator[Names]:
        if not loops:
            yield scope
            return
        for item in self.items(self.value(loops[0].iter, scope)):
            self.assign(loops[0].target, item, scope)
            if all(self.test(condition, scope) for condition in loops[0].ifs):
                yield from self._rounds(loops[1:], scope)

    def _listcomp(self, node: ast.ListComp | ast.GeneratorExp, scope: Names) -> list[Any]:
        rounds = self._rounds(node.generators, ChainMap({}, scope))
        return [self.value(node.elt, inner) for inner in rounds]

    def _generatorexp(self, node: ast.GeneratorExp, scope: Names) -> list[Any]:
        if may_change_model(node, scope) and any(
            isinstance(scope.get(getattr(part, "id", "")), Class) for part in ast.walk(node)
        ):
            raise Unsupported("a generator makes its objects only on demand; write a list")
        return self._listcomp(node, scope)

    def _dictcomp(self, node: ast.DictComp, scope: Names) -> dict[Any, Any]:
        rounds = self._rounds(node.generators, ChainMap({}, scope))
        return {self.key(node.key, inner): self.value(node.value, inner) for inner in rounds}

    def _binop(self, node: ast.BinOp, scope: Names) -> Any:
        left, right = self.value(node.left, scope), self.value(node.right, scope)
        return operations.arithmetic(self.budget, node.op, left, right)

    def _unaryop(self, node: ast.UnaryOp, scope: Names) -> Any:
        if type(node.op) not in operations.UNARY:
            return self._other(node, scope)
        return operations.UNARY[type(node.op)](known(self.value(node.operand, scope)))

    def _boolop(self, node: ast.BoolOp, scope: Names) -> Any:
        for operand in node.values:
            value = known(self.value(operand, scope))
            if bool(value) == isinstance(node.op, ast.Or):
                break
        return value

    def _compare(self, node: ast.Compare, scope: Names) -> bool:
        left = self.key(node.left, scope)
        for sign, operand in zip(node.ops, node.comparators, strict=True):
            right = self.key(operand, scope)
            if not operations.COMPARISONS[type(sign)](left, right):
                return False
            left = right
        return True

    def _ifexp(self, node: ast.IfExp, scope: Names) -> Any:
        return self.value(node.body if self.test(node.test, scope) else node.orelse, scope)

    def _joinedstr(self, node: ast.JoinedStr, scope: Names) -> str:
        return "".join(self.key(part, scope) for part in node.values)

    def _formattedvalue(self, node: ast.FormattedValue, scope: Names) -> Any:
        conversion = f"!{chr(node.conversion)}" if node.conversion > 0 else ""
        style = self.value(node.format_spec, scope) if node.format_spec else ""
        field, value = f"{{0{conversion}:{style}}}", self.value(node.value, scope)
        return operations.call_method(self.budget, field, "format", [value], {})

    def _call(self, node: ast.Call, scope: Names) -> Any:
        callee, owner = node.func, None
        if isinstance(callee, ast.Name) and callee.id not in scope:
            hint = nearest(callee.id, (n for n in scope if isinstance(scope[n], Pure | Class)))
            raise Unsupported(f"unknown function {quote(callee.id)}; {hint}")
        if isinstance(callee, ast.Attribute):
            owner = known(self.value(callee.value, scope))
        arguments = self._spread(node.args, scope)
        keywords: Scope = {}
        for keyword in node.keywords:
            if keyword.arg is None:
                keywords.update(self._mapping(keyword.value, scope))
            else:
                keywords[keyword.arg] = self.attempt(keyword.value, scope)
        place = Place(self.budget.place.file, node.lineno)
        if not isinstance(callee, ast.Attribute):
            function = self.value(callee, scope)
        elif isinstance(owner, Module):
            function = owner.names.get(callee.attr)
        elif isinstance(owner, Declared) and (owner.kind.name, callee.attr) == ("Particle", "anti"):
            self.budget.spend(len(owner.attributes))
            return owner.anti(place)
        else:
            return operations.call_method(self.budget, owner, callee.attr, arguments, keywords)
        if isinstance(known(function), Class):
            return function.make(arguments, keywords, place)
        if isinstance(function, Pure):
            return function.call(self.budget, arguments, keywords)
        if isinstance(function, Declared) and function.kind.name == "Function" and not keywords:
            return self._apply(function, arguments)
        raise Unsupported(f"unknown function {quote(ast.unparse(callee))}; write its result out")

    def _apply(self, function: Declared, arguments: list[Any]) -> Any:
        """A function of the model's library, which is a formula in its arguments."""
        given, text = (known(function.attributes.get(key)) for key in ("arguments", "expression"))
        names = (
            given if isinstance(given, list | tuple) else [given]
        )  # often ('z'), without a comma
        if len(names) != len(arguments) or not isinstance(text, str):
            raise Unsupported(f"{function} takes {len(names)} arguments, and needs an expression")
        self.budget.weigh(names)
        own: Scope = dict(zip(map(str, names), arguments, strict=True))
        return self.value(self._parsed(text), ChainMap(own, self._parameters, operations.FORMULAS))
