"""Counts read as a grammar, from which one thing is drawn, or all are listed.

A *goal* is a method and its arguments, and stands for one partial count. The method gives the
terms of that count. Each is a *rule*: smaller goals, and how to build a value from theirs.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, product
from random import Random
from typing import Any, NamedTuple

from feyncount._runtime.progress import tick

Goal = tuple[Any, ...]
_BUDGET = 1_000_000  # terms that are remembered
_SHORT = 300  # values of a goal that are remembered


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

    def __init__(self, repeating: object) -> None:
        self._repeating = repeating  # the object whose goals count legs with their labels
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

    def every(self, goal: Goal, part: slice = slice(None)) -> Iterable[Any]:
        """All of them, each once; or those of a `part` of its terms. Only short lists are kept."""
        known = self._lists[goal[0].__self__]
        if part == slice(None) and goal in known:
            return known[goal]
        totals, rule = self._expand(goal)
        values = (value for n in range(len(totals))[part] for value in self._values(rule(n)))
        if goal[0].__self__ is self._repeating:  # several terms may give the same value
            if goal not in known:
                rules = map(rule, range(len(totals)))
                known[goal] = [*{value: None for own in rules for value in self._values(own)}]
            return known[goal][part]
        if part == slice(None) and totals[-1] <= _SHORT:
            known[goal] = list(values)
            return known[goal]
        return values

    def _values(self, rule: Rule) -> Iterator[Any]:
        """The values of the largest goal stream by, and meet lists of the others."""
        tick()
        build, data, goals = rule
        if not goals:
            yield build(data)
            return
        sizes = [self._expand(goal).totals[-1] for goal in goals]
        largest = sizes.index(max(sizes))
        lists = [[*self.every(goal)] for n, goal in enumerate(goals) if n != largest]
        for value in self.every(goals[largest]):
            for others in product(*lists):
                yield build(data, *others[:largest], value, *others[largest:])
