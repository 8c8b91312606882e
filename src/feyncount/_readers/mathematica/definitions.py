"""The values and the rules that a file has given to its symbols."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from feyncount._readers.budget import Budget
from feyncount._readers.mathematica.expressions import (
    BLANKS,
    Call,
    Expr,
    has_head,
    root,
    spelled,
    walk,
)
from feyncount._readers.mathematica.functions import CHANGES
from feyncount._readers.mathematica.patterns import Matcher, is_pattern

Rule = tuple[Expr, Expr]  # a pattern, and what takes its place
_ASSIGNMENTS = ("Set", "SetDelayed", "AppendTo", "Unset", *CHANGES)
_CLEARING = ("Clear", "ClearAll", "Remove")
ASSIGNING = (*_ASSIGNMENTS, *_CLEARING)


class Definitions:
    """As in Mathematica, the more special of two rules comes first, and else the earlier."""

    def __init__(self) -> None:
        self.values: dict[str, Expr] = {}
        self._literal: dict[str, dict[Call, Expr]] = {}
        self._rules: dict[str, list[Rule]] = {}

    def __copy__(self) -> "Definitions":
        other = Definitions()
        other.values = {**self.values}
        other._literal = {name: {**own} for name, own in self._literal.items()}
        other._rules = {name: [*own] for name, own in self._rules.items()}
        return other

    def of(self, name: str) -> tuple[Expr, ...]:
        """All that is known of a symbol; it compares equal while that is the same."""
        return (
            self.values.get(name),
            *self._literal.get(name, {}).items(),
            *self._rules.get(name, ()),
        )

    def bodies(self, name: str) -> list[Expr]:
        """All that a symbol could stand for."""
        rules = [*self._literal.get(name, {}).items(), *self._rules.get(name, ())]
        return [self.values.get(name), *(body for _, body in rules)]

    def parameters(self, name: str) -> set[str]:
        """The names in the patterns of its rules."""
        parts = (part for pattern, _ in self._rules.get(name, ()) for part in walk(pattern))
        return {spelled(part[1]) for part in parts if has_head(part, "Pattern") and part[1:]}

    def rules_for(self, call: Call) -> Sequence[Rule]:
        """Those that could apply."""
        name = root(call)
        if name in self._literal and call in self._literal[name]:
            return [(("Blank",), self._literal[name][call])]
        return self._rules.get(name, ())

    def define(self, pattern: Call, body: Expr, budget: Budget) -> None:
        """Add a rule. One without a condition replaces another for the same pattern."""
        name = _owner(pattern)
        if not (is_pattern(pattern) or has_head(body, "Condition")):
            self._literal.setdefault(name, {})[pattern] = body
            return
        rules, covers = self._rules.setdefault(name, []), Matcher(budget, lambda _: False).matches
        bare = _unnamed(pattern)
        for place, (other, other_body) in enumerate(rules):
            is_same = _unnamed(other) == bare
            if (is_same or covers(bare, _unnamed(other))) and not has_head(other_body, "Condition"):
                replaces = is_same and not has_head(body, "Condition")
                if is_same or not _is_wider(bare, other):
                    rules[place : place + replaces] = [(pattern, body)]
                    return
        rules.append((pattern, body))

    def clear(self, names: str) -> None:
        """Forget a symbol, or all that fit a pattern such as Global`*."""
        for known in (self.values, self._literal, self._rules):
            for name in [*known] if "*" in names else [names]:
                if " " not in name and fnmatchcase(name, names.removeprefix("Global`")):
                    known.pop(name, None)


def _owner(pattern: Expr) -> str:
    """The f of f[x_] and of _f."""
    return spelled(root(pattern[-1] if has_head(pattern, "Blank") else pattern))


def _unnamed(pattern: Expr) -> Expr:
    if has_head(pattern, "Pattern"):
        return _unnamed(pattern[2])
    return tuple(map(_unnamed, pattern)) if isinstance(pattern, tuple) else pattern


def _is_wider(first: Expr, second: Expr) -> bool:
    """Whether it has a blank for more arguments than any in the other."""
    most = [
        max((n for n, blank in enumerate(BLANKS) if blank in walk(own)), default=0)
        for own in (first, second)
    ]
    return most[0] > most[1] and not has_head(second, "Blank")


def changed_by(call: Call) -> Iterator[str]:
    """The symbols that a call assigns to. The options of f count as a symbol `Options f`."""
    targets = [*call[1:2]] if has_head(call, *_ASSIGNMENTS) else []
    if has_head(call, *_CLEARING):
        targets = [*call[1:]]
    for target in targets:  # the list grows
        if has_head(target, "List"):
            targets += target[1:]
        elif has_head(target, "Part", "Attributes", "DownValues", "Condition", "HoldPattern"):
            targets += target[1:2]
        elif has_head(target, "Options"):
            yield f"Options {spelled(target[-1])}"
        elif not has_head(target, "MessageName"):
            yield _owner(target)
