"""The goals for a vertex with its leaves, a *hub*. They undo `Leaves`.

Legs come without their labels. Those are dealt out at the end, since every count is the same for
all ways to do so.
"""

from collections.abc import Iterator
from typing import NamedTuple

from feyncount._diagrams.walking.walk import Rule, Terms, given, terms
from feyncount._dressing.leaves import Held, Leaves
from feyncount._dressing.problem import Multiset, Problem
from feyncount._tensors.ring import Monomial

NO_LEG = -1


class Hub(NamedTuple):
    """A vertex, by its place in the problem, and its leaves in order."""

    vertex: int
    leaves: "tuple[Leaf, ...]"


class Leaf(NamedTuple):
    """The field that it brings, and either the role of its leg or the vertex at its root."""

    field: int
    role: int
    hub: Hub | None = None


class Hubs:
    """The goals of one problem."""

    def __init__(self, problem: Problem, leaves: Leaves) -> None:
        self._anti, self._leaves, self._ring = problem.anti, leaves, leaves.bridges.ring
        self._numbers = {fields: bundle for bundle, fields in enumerate(leaves.bundles)}

    def hub(self, lines: Multiset, monomial: Monomial, leg: Monomial = 0) -> Terms:
        """With these open lines. A `leg` takes the place of one, and is not in the monomial."""
        leaves, rules = self._leaves, []
        own = (Leaf(*leaves.sources[leg]),) if leg else ()
        for found in leaves.attached(self._ring.legs_of(monomial), len(lines), leg):
            if found.opening.lines == lines:
                rest, fields = monomial - found.weight, leaves.bundles[found.bundle]
                value = leaves.products(found.sources)[found.held][found.bundle].get(rest, 0)
                rule = Rule(
                    _hub, (found.opening.vertex, own), ((self.set, fields, found.held, rest),)
                )
                rules.append(((found.opening.vertex, found.held), found.times * value, rule))
        return terms(rule[1:] for rule in sorted(rules, key=lambda rule: rule[0]))

    def set(self, fields: Multiset, held: Held, monomial: Monomial) -> Terms:
        """Leaves that bring these fields."""
        if not fields:
            return terms([(1, Rule(given, ()))])
        if len(fields) == 1:
            return terms([(1, Rule(_joined, 1, ((self.leaf, fields[0], monomial),)))])
        return terms(self._several(fields, held, monomial))

    def _several(
        self, fields: Multiset, held: Held, monomial: Monomial
    ) -> Iterator[tuple[int, Rule]]:
        leaves, ring, sources = self._leaves, self._ring, self._ring.legs_of(monomial)
        for own, copies, ways in leaves.first_leaves(sources):
            first = leaves.leaves(own)
            for field in (
                f for f in dict.fromkeys(fields) if f in first and fields.count(f) >= copies
            ):
                place = fields.index(field)
                rest = fields[:place] + fields[place + copies :]
                products = leaves.products(sources - copies * own)
                for others in (h for h in sorted(products) if h | leaves.held(own) == held):
                    values = products[others].get(self._numbers[rest], {})
                    if values:
                        for single, value in sorted(first[field].items()):
                            if (part := ring.power(single, copies)) and monomial - part in values:
                                goals = (
                                    (self.leaf, field, single),
                                    (self.set, rest, others, monomial - part),
                                )
                                yield (
                                    ways * value * values[monomial - part],
                                    Rule(_joined, copies, goals),
                                )

    def leaf(self, field: int, monomial: Monomial) -> Terms:
        """A leg, or a tree on a propagator."""
        leaves, root = self._leaves, self._anti[field]
        if monomial in leaves.sources:
            return terms([(1, Rule(given, Leaf(*leaves.sources[monomial])))])
        weight = leaves.bridges.weights(self._ring.legs_of(monomial))[root] or 0
        return terms([(1, Rule(_branch, field, ((self.hub, (root,), monomial - weight),)))])


def _hub(data: tuple[int, tuple[Leaf, ...]], leaves: tuple[Leaf, ...]) -> Hub:
    return Hub(data[0], data[1] + leaves)


def _joined(copies: int, first: Leaf, others: tuple[Leaf, ...] = ()) -> tuple[Leaf, ...]:
    return tuple(sorted((first,) * copies + others))


def _branch(field: int, hub: Hub) -> Leaf:
    return Leaf(field, NO_LEG, hub)
