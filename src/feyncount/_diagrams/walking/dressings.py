"""The goals for the dressings that an automorphism keeps. They undo a `Network`.

A dressing is a tuple of pairs: a vertex orbit and its hub, or ~e and the chain of edge orbit e.
"""

from collections import defaultdict
from functools import cached_property
from typing import Any, cast

import numpy as np

from feyncount._diagrams.walking.chains import Chain, Chains
from feyncount._diagrams.walking.hubs import Hub, Hubs
from feyncount._diagrams.walking.walk import Goal, Rule, Terms, terms
from feyncount._dressing.crossing import stretches
from feyncount._dressing.factors import ByFields, Factors, Load
from feyncount._dressing.network import Across, AtVertex, Node, OnEdge
from feyncount._skeletons.quotient import Quotient
from feyncount._tensors.arrays import Arrays
from feyncount._tensors.joins import SAFE, Array
from feyncount._tensors.ring import Monomial

Dressing = tuple[tuple[int, Any], ...]


class Subnetwork:
    """A node of a network, in a form that goals can hold."""

    def __init__(self, node: Node, quotient: Quotient) -> None:
        self.known, self.indices, self.origin = node
        self.quotient = quotient
        self.partners: dict[Monomial, tuple[Array, Array]] = {}
        self.stretches: tuple[ByFields, ByFields, ByFields] | None = None

    @cached_property
    def sources(self) -> "list[Subnetwork]":
        """What it was made from."""
        nodes: Any = [self.origin.side] if isinstance(self.origin, Across) else self.origin
        return [Subnetwork(node, self.quotient) for node in nodes]


class Dressings:
    """The goals of one skeleton."""

    def __init__(self, factors: Factors, hubs: Hubs, chains: Chains) -> None:
        self._factors, self._hubs, self._chains, self._ring = factors, hubs, chains, factors.ring
        self._arrays, self._anti = cast("Arrays", factors.algebra), factors.problem.anti

    def node(self, node: Subnetwork, fields: tuple[int, ...], monomial: Monomial) -> Terms:
        """One term of a tensor."""
        origin = node.origin
        goal: Goal
        if isinstance(origin, AtVertex):
            lines = (
                f for f, times in zip(fields, origin.repeats, strict=True) for _ in range(times)
            )
            copies = node.quotient.vertices[origin.orbit].bit_count()
            goal = self._hubs.hub, tuple(sorted(lines)), monomial // copies
            return terms([(1, Rule(_at, origin.orbit, (goal,)))])
        if isinstance(origin, OnEdge):
            goal = self._chains.line, origin.line, fields, monomial
            return terms([(1, Rule(_at, ~origin.orbit, (goal,)))])
        if isinstance(origin, Across):
            copies = node.quotient.edges[origin.orbit].length
            goal = self._crossed(node.sources[0], copies, fields[0], monomial)
            return terms([(1, Rule(self._bridge, node.indices[0], (goal,)))])
        return self._contraction(node, dict(zip(node.indices, fields, strict=True)), monomial)

    def _contraction(self, node: Subnetwork, fixed: dict[int, int], monomial: Monomial) -> Terms:
        """The products that add up to a term, in the order of their fields and monomials."""
        b = node.sources[1].known.tensor
        shared = sorted({*node.sources[0].indices} & {*node.sources[1].indices})
        (keys_a, codes_a, x), (keys_b, codes_b, y) = (
            self._arrays.slice(
                own.known.tensor,
                {axis: fixed[index] for axis, index in enumerate(own.indices) if index in fixed},
                [own.indices.index(index) for index in shared],
            )
            for own in node.sources
        )
        low = 1 << self._arrays.grade_bits
        partner, ways = (own[codes_a // low] for own in self._partners(node, monomial // low * low))
        fitting, width = np.flatnonzero(ways), len(b.monomials) * low
        # A grade that is too large borrows a spare bit, which no term has.
        wanted = keys_a * width + partner * low + (monomial % low - codes_a) % low
        keys, in_a, in_b = np.intersect1d(
            wanted[fitting], keys_b * width + codes_b, assume_unique=True, return_indices=True
        )
        x, y, z = x[fitting[in_a]], y[in_b], ways[fitting[in_a]]
        exact = np.int64 if int(x.max()) * int(y.max()) * int(z.max()) * len(x) < SAFE else object

        def rule(n: int) -> Rule:
            key, code = divmod(int(keys[n]), width)
            known = fixed | dict(zip(shared, self._arrays.fields(key, len(shared)), strict=True))
            second = self._arrays.monomial(b, code)
            goals = (
                (self.node, own, tuple([known[index] for index in own.indices]), share)
                for own, share in zip(node.sources, (monomial - second, second), strict=True)
            )
            return Rule(_both, None, tuple(goals))

        totals: Any = (x.astype(exact) * y.astype(exact) * z.astype(exact)).cumsum()
        return Terms(totals, rule)

    def _partners(self, node: Subnetwork, monomial: Monomial) -> tuple[Array, Array]:
        """For each monomial of the first factor: the place of the second's, and their ways or 0."""
        if monomial not in node.partners:
            first, second = (own.known.tensor.monomials for own in node.sources)
            place = {m: n for n, m in enumerate(second)}
            ways = [self._ring.ways(m, monomial - m) if monomial - m in place else 0 for m in first]
            node.partners[monomial] = (
                np.array([place.get(monomial - m, 0) for m in first]),
                np.array(ways, np.int64 if max(ways) < SAFE else object),
            )
        return node.partners[monomial]

    def _stretches(self, side: Subnetwork, copies: int) -> tuple[ByFields, ByFields, ByFields]:
        """The side alone; all that can lie behind a propagator of its bridge; and that with it."""
        if side.stretches is None:
            side.stretches = {}, defaultdict(dict), defaultdict(dict)
            self._factors.add(side.stretches[0], side.known.tensor)
            for tables in stretches(self._factors, side.known.tensor, copies, False):
                for total, table in zip(side.stretches[1:], tables, strict=True):
                    for fields, values in table.items():
                        self._ring.add_shifted(total[fields], values, 0)
        return side.stretches

    def _propagator(self, field: int, monomial: Monomial, copies: int) -> Monomial | None:
        return self._factors.bridges.weights(self._ring.legs_of(monomial) // copies)[field]

    def _crossed(self, side: Subnetwork, copies: int, field: int, monomial: Monomial) -> Goal:
        """Copies of a side and of a chain from it, which brings `field` to its far end."""
        weight = self._propagator(self._anti[field], monomial, copies) or 0
        return self.behind, side, copies, self._anti[field], monomial - copies * weight

    def behind(self, side: Subnetwork, copies: int, field: int, monomial: Monomial) -> Terms:
        """The same without the weight of the last propagator, which brings `field` inward."""
        alone, _, crossed = self._stretches(side, copies)
        value = alone.get((field,), {}).get(monomial, 0)
        rules = [(value, Rule(_start, field, ((self.node, side, (field,), monomial),)))]
        found = self._chains.insertions(field, monomial, copies, lambda f: crossed.get((f,), {}))
        for weight, hub, other, rest in found:
            rules.append(
                (weight, Rule(_onward, field, (self._crossed(side, copies, other, rest), hub)))
            )
        return terms(rules)

    def mirrored(self, sides: Subnetwork, monomial: Monomial) -> Terms:
        """Two equal sides, which meet in a propagator or a hub half way along their bridge."""
        _, behind, crossed = self._stretches(sides, 2)
        middles, index, rules = self._factors.table(2, Load()), sides.indices[0], []
        for (field,), values in sorted(behind.items()):
            if field == self._anti[field] and self._ring.legs_of(monomial) in map(
                self._ring.legs_of, values
            ):
                weight = self._propagator(field, monomial, 2)
                rest = -1 if weight is None else monomial - weight
                goal = self.behind, sides, 2, field, rest
                rules.append((values.get(rest, 0), Rule(self._mirror, index, (goal,))))
        for (field,), values in sorted(crossed.items()):
            for own, value in sorted(middles.get((field, field), {}).items()):
                if (rest := monomial - own) in values:
                    goals = (
                        self._crossed(sides, 2, field, rest),
                        (self._hubs.hub, (field, field), own),
                    )
                    rules.append((value * values[rest], Rule(self._mirror, index, goals)))
        return terms(rules)

    def _bridge(self, far: int, side: tuple[Dressing, Chain]) -> Dressing:
        return (*side[0], (~(far // 2), side[1] if far % 2 else self._chains.turned(side[1])))

    def _mirror(self, index: int, side: tuple[Dressing, Chain], hub: Hub | None = None) -> Dressing:
        back = self._chains.turned(side[1])
        return (*side[0], (~(index // 2), side[1] + ((hub, *back) if hub else back[1:])))


def _at(place: int, value: Hub | Chain) -> Dressing:
    return ((place, value),)


def _both(_: None, first: Dressing, second: Dressing) -> Dressing:
    return first + second


def _start(field: int, side: Dressing) -> tuple[Dressing, Chain]:
    return side, (field,)


def _onward(field: int, side: tuple[Dressing, Chain], hub: Hub) -> tuple[Dressing, Chain]:
    return side[0], (*side[1], hub, field)
