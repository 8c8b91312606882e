"""Match expressions against Mathematica's patterns."""

from collections.abc import Callable, Iterator, Sequence

from feyncount._readers.budget import Budget
from feyncount._readers.mathematica.expressions import (
    BLANKS,
    Expr,
    has_head,
    is_negated,
    substituted,
    walk,
)

Bindings = dict[str, Expr]
PATTERNS = (*BLANKS, "Pattern", "Alternatives", "Condition", "PatternTest", "Except")
_NOT_FOLLOWED = (
    "Optional",
    "Repeated",
    "RepeatedNull",
    "OptionsPattern",
    "HoldPattern",
    "Verbatim",
    "Longest",
    "Shortest",
    "PatternSequence",
)
_ATOMS = {
    "int": "Integer",
    "Fraction": "Rational",
    "str": "Symbol",
    "String": "String",
    "Real": "Real",
}


def is_pattern(expression: Expr) -> bool:
    """Whether it can match anything but itself."""
    return any(has_head(part, *PATTERNS, *_NOT_FOLLOWED) for part in walk(expression))


def is_followed(pattern: Expr) -> bool:
    """Whether `Matcher` can tell what it matches. It does not reorder sums and products."""
    return not any(
        has_head(part, *_NOT_FOLLOWED)
        or (has_head(part, "Plus", "Times") and is_pattern(part) and not is_negated(part))
        or (has_head(part, "Pattern", "Condition", "PatternTest") and len(part) != 3)
        or (has_head(part, "Except") and len(part) != 2)
        for part in _without_tests(pattern)
    )


def _without_tests(pattern: Expr) -> Iterator[Expr]:
    yield pattern
    if isinstance(pattern, tuple):
        for part in pattern[: 2 if has_head(pattern, "Condition", "PatternTest") else None]:
            yield from _without_tests(part)


def head_of(expression: Expr) -> Expr:
    """As Mathematica's Head."""
    return expression[0] if isinstance(expression, tuple) else _ATOMS.get(type(expression).__name__)


class Matcher:
    """`holds` decides the conditions of patterns."""

    def __init__(self, budget: Budget, holds: Callable[[Expr], bool]) -> None:
        self._budget, self._holds = budget, holds

    def matches(self, expression: Expr, pattern: Expr) -> bool:
        """Whether there is a way."""
        return next(self.ways([expression], pattern, {}), None) is not None

    def ways(self, run: Sequence[Expr], pattern: Expr, known: Bindings) -> Iterator[Bindings]:
        """The values of a pattern's names for which it matches a run of arguments."""
        self._budget.spend(1)
        if has_head(pattern, *PATTERNS):
            yield from self._special(run, pattern, known)
        elif len(run) == 1 and isinstance(pattern, tuple) and isinstance(run[0], tuple):
            for bindings in self.ways(run[0][:1], pattern[0], known):
                yield from self._all(run[0][1:], pattern[1:], bindings)
        elif len(run) == 1 and run[0] == pattern:
            yield known

    def _all(
        self, given: Sequence[Expr], patterns: Sequence[Expr], known: Bindings
    ) -> Iterator[Bindings]:
        if not patterns:
            yield from [] if given else [known]
            return
        is_run = any(has_head(part, *BLANKS[1:]) for part in walk(patterns[0]))
        for length in range(len(given) + 1) if is_run else range(1, min(len(given), 1) + 1):
            for bindings in self.ways(given[:length], patterns[0], known):
                yield from self._all(given[length:], patterns[1:], bindings)

    def _special(self, run: Sequence[Expr], pattern: Expr, known: Bindings) -> Iterator[Bindings]:
        head, *parts = pattern
        if head in BLANKS:
            fits = len(run) == 1 or head == BLANKS[2] or (len(run) > 1 and head == BLANKS[1])
            if fits and all(head_of(own) == kind for own in run for kind in parts):
                yield known
        elif head == "Alternatives":
            yield from (way for part in parts for way in self.ways(run, part, known))
        elif head == "Except":
            yield from [known] if len(run) == 1 and not self.matches(run[0], parts[0]) else []
        elif head == "Pattern":
            value = run[0] if len(run) == 1 else ("Sequence", *run)
            if known.get(parts[0], value) == value:
                yield from self.ways(run, parts[1], known | {parts[0]: value})
        else:
            for way in self.ways(run, parts[0], known):
                tests = (
                    [substituted(parts[1], way)]
                    if head == "Condition"
                    else [(parts[1], own) for own in run]
                )
                if all(map(self._holds, tests)):
                    yield way
