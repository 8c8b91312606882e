"""The goals for what lies along one edge, a *chain*. They undo the lines of `Factors`.

A chain has fields and hubs in turn. Each field is the one that its propagator brings to the vertex
before it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Literal

from feyncount._diagrams.walking.hubs import Hub, Hubs
from feyncount._diagrams.walking.walk import Goal, Rule, Terms, given, passed, terms
from feyncount._dressing.factors import ByFields, Copies, Factors, Line, Load
from feyncount._tensors.ring import Monomial, Polynomial

Chain = tuple[Any, ...]


class Chains:
    """The goals of one problem."""

    def __init__(self, factors: Factors, hubs: Hubs) -> None:
        self._factors, self._hubs, self._ring = factors, hubs, factors.ring
        self._anti = factors.problem.anti
        self._tables: dict[tuple[bool, str], ByFields] = {}

    def turned(self, chain: Chain) -> Chain:
        """The chain as its other end sees it."""
        return tuple([item if n % 2 else self._anti[item] for n, item in enumerate(chain[::-1])])

    def _table(self, bridge: bool, turn: Literal["kept", "reversed"]) -> ByFields:
        if (bridge, turn) not in self._tables:
            line = self._factors.line(Line(Copies(), bridge, turn, "any", None, False, False))
            self._factors.add(self._tables.setdefault((bridge, turn), {}), line.tensor)
        return self._tables[bridge, turn]

    def _weight(self, bridge: bool, field: int) -> Monomial | None:
        return (self._factors.bridges.weights(0) if bridge else self._factors.problem.chords)[field]

    @cached_property
    def _insertions(self) -> dict[int, list[tuple[int, list[tuple[Monomial, int]]]]]:
        """The hubs with two open lines: by the field of one, that of the other and their terms."""
        found = defaultdict(list)
        for fields, values in sorted(self._factors.table(2, Load()).items()):
            for one, other in dict.fromkeys([fields, fields[::-1]]):
                found[one].append((other, sorted(values.items())))
        return found

    def insertions(
        self, field: int, monomial: Monomial, copies: int, beyond: Callable[[int], Polynomial]
    ) -> Iterator[tuple[int, Goal, int, Monomial]]:
        """The terms for copies of a hub that `field` enters, and what lies `beyond` its other line.

        Each comes with the goal of the hub, the other field, and the rest of the monomial.
        """
        for other, values in self._insertions[field]:
            rests, lines = beyond(other), tuple(sorted((field, other)))
            if rests:
                for single, value in values:
                    rest = monomial - copies * single
                    if rest in rests and (part := self._ring.power(single, copies)):
                        weight = value * rests[rest] * self._ring.ways(part, rest)
                        yield weight, (self._hubs.hub, lines, single), other, rest

    def line(self, line: Line, fields: tuple[int, ...], monomial: Monomial) -> Terms:
        """One edge of an orbit, by the fields that enter its ends."""
        single, rules = monomial // line.copies.length, []
        if line.turn != "reversed":
            value = self._table(line.bridge, "kept").get(fields, {}).get(single, 0)
            rules.append((value, Rule(passed, None, ((self.chain, line.bridge, *fields, single),))))
        if line.turn != "kept" and fields[0] == fields[-1]:
            value = self._table(line.bridge, "reversed").get(fields[:1], {}).get(single, 0)
            goal = self.palindrome, line.bridge, fields[0], single
            rules.append((value, Rule(passed, None, (goal,))))
        return terms(rules)

    def chain(self, bridge: bool, first: int, last: int, monomial: Monomial) -> Terms:
        """A propagator, or a shorter chain, a hub and a propagator."""
        if not self._ring.legs_of(monomial):
            return terms([(1, Rule(given, (first,)))])
        field, table = self._anti[last], self._table(bridge, "kept")
        rest = monomial - (self._weight(bridge, field) or 0)
        found = self.insertions(field, rest, 1, lambda other: table.get((first, other), {}))
        return terms(
            (weight, Rule(_longer, field, ((self.chain, bridge, first, other, left), hub)))
            for weight, hub, other, left in found
        )

    def palindrome(self, bridge: bool, end: int, monomial: Monomial) -> Terms:
        """A propagator, or two of them around a hub or around two hubs and a palindrome."""
        if not self._ring.legs_of(monomial):
            return terms([(1, Rule(given, (end,)))])
        field, table = self._anti[end], self._table(bridge, "reversed")
        rest = monomial - 2 * (self._weight(bridge, end) or 0)
        middle = self._factors.table(2, Load()).get((field, field), {}).get(rest, 0)
        rules = [(middle, Rule(self._around, end, ((self._hubs.hub, (field, field), rest),)))]
        for weight, hub, other, left in self.insertions(
            field, rest, 2, lambda f: table.get((f,), {})
        ):
            rules.append(
                (weight, Rule(self._around, end, (hub, (self.palindrome, bridge, other, left))))
            )
        return terms(rules)

    def _around(self, end: int, hub: Hub, inner: Chain = ()) -> Chain:
        return (end, hub, *((*inner, hub) if inner else ()), self._anti[end])


def _longer(field: int, chain: Chain, hub: Hub) -> Chain:
    return (*chain, hub, field)
