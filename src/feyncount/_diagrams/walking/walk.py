"""Counts read as a grammar, from which one thing is drawn, or all are listed.

A *goal* is a method and its arguments, and stands for one partial count. The method gives the
terms of that count. Each is a *rule*: smaller goals, and how to build a value from theirs.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, product
from random import Random
from typing import Any, NamedTuple

from feyncount._runtime.progress import tick

Goal = tuple[Any, ...]
_BUDGET = 1_000_000  # terms that are remembered


class Rule(NamedTuple):
    """Its value is build(data, the value of each goal)."""

    build: Callable[..., Any]
    data: Any
    goals: tuple[Goal, ...] = ()


class Terms(NamedTuple):
    """The running totals of the terms, which are all positive, and the rule of each."""

    totals: Sequence[int]
    rule: Callable[[int], Any]

    def choose(self, dice: Random) -> Any:
        """One, in proportion to its term."""
        if len(self.totals) == 1:
            return self.rule(0)
        return self.rule(bisect_right(self.totals, below(dice, int(self.totals[-1]))))


def terms(weighted: Iterable[tuple[int, Any]]) -> Terms:
    """Those of these that are not 0."""
    kept = [pair for pair in weighted if pair[0]]
    return Terms([*accumulate(weight for weight, _ in kept)], lambda n: kept[n][1])


def below(dice: Random, limit: int) -> int:
    """A fair choice from range(limit), the same in every version of Python."""
    while (number := dice.getrandbits((limit - 1).bit_length())) >= limit:
        pass
    return number


def given(data: Any) -> Any:
    """The `build` of a rule without goals."""
    return data


def passed(_: None, value: Any) -> Any:
    """The `build` of a rule that stands for its one goal."""
    return value


class Walker:
    """Remembers the terms and the lists of goals, by the object whose methods they are."""

    def __init__(self) -> None:
        self._terms: dict[object, dict[Goal, Terms]] = defaultdict(dict)
        self._lists: dict[object, dict[Goal, list[Any]]] = defaultdict(dict)
        self._size = 0

    def forget(self, owner: object) -> None:
        """Free the memory of goals that will not come again."""
        self._size -= sum(len(own.totals) + 1 for own in self._terms.pop(owner, {}).values())
        self._lists.pop(owner, None)

    def _expand(self, goal: Goal) -> Terms:
        found = self._terms[goal[0].__self__].get(goal)
        if found is None:
            tick()
            if self._size > _BUDGET:
                self._terms.clear()
                self._size = 0
            found = self._terms[goal[0].__self__][goal] = goal[0](*goal[1:])
            self._size += len(found.totals) + 1
        return found

    def draw(self, goal: Goal, dice: Random) -> Any:
        """One of the things that a goal counts, each as likely as the next."""
        rules: list[Rule] = []
        waiting = [goal]
        while waiting:
            rules.append(self._expand(waiting.pop()).choose(dice))
            waiting += rules[-1].goals
        values: list[Any] = []
        for build, data, goals in reversed(rules):
            start = len(values) - len(goals)
            values[start:] = [build(data, *values[start:])]
        return values[0]

    def every(self, goal: Goal) -> list[Any]:
        """All of them, each once."""
        known = self._lists[goal[0].__self__]
        if goal not in known:
            totals, rule = self._expand(goal)
            values: dict[Any, None] = {}
            for build, data, goals in map(rule, range(len(totals))):
                tick()
                for parts in product(*map(self.every, goals)):
                    values[build(data, *parts)] = None
            known[goal] = list(values)
        return known[goal]
