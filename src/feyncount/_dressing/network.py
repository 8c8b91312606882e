"""The dressings that automorphisms keep and that fit patterns: a sum of tensor networks.

The networks of one `Blueprint` are contracted together, so that what differs only within a part is
added up there. The half-edge orbits of edge orbit e have the indices 2e and 2e + 1.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from feyncount._dressing.blueprint import Blueprint, Branch
from feyncount._dressing.crossing import across, mirrored
from feyncount._dressing.factors import Copies, Factors, Insertions, Line, Load, Turn
from feyncount._dressing.patterns import Pattern
from feyncount._runtime.progress import tick
from feyncount._skeletons.graph import Sites
from feyncount._skeletons.quotient import Quotient
from feyncount._skeletons.skeleton import ONE_LOOP, SkeletonGraph
from feyncount._tensors.factoring import Combination, products, reduced
from feyncount._tensors.memo import Known
from feyncount._tensors.order import share
from feyncount._tensors.ring import Polynomial

_CALL = 200  # terms that take as long as starting a contraction
Summand = tuple[Quotient, Pattern, int]  # a network, and its multiple
# A tensor, the index on each of its axes, and what it is made of: one of those, two nodes, or None
# for a sum.
Node = tuple[Known, list[int], "AtVertex | OnEdge | Across | tuple[Node, Node] | None"]


class AtVertex(NamedTuple):
    """A vertex orbit, by its place in the quotient."""

    orbit: int
    repeats: tuple[int, ...]
    load: Load


class OnEdge(NamedTuple):
    """An edge orbit."""

    orbit: int
    line: Line


class Across(NamedTuple):
    """All on one side of an orbit of bridges, carried along them."""

    orbit: int
    side: Node
    legless: bool


class Network:
    """For quotients that permute the vertices alike."""

    def __init__(
        self, factors: Factors, skeleton: SkeletonGraph, quotients: Sequence[Quotient]
    ) -> None:
        self._factors, self._skeleton = factors, skeleton
        self._plan = Blueprint(
            skeleton, quotients, factors.bridges.alike, len(factors.problem.loop_gradings)
        )
        self.middle = self._plan.middle
        self._on_ring = skeleton.is_cycle and skeleton.size > 1, skeleton == ONE_LOOP
        self._lines: dict[int, list[Node]] = {}
        self._nodes: dict[tuple[int, Combination], Node | None] = {}

    def _copies(self, sites: Sites, beside: Sites | None = None) -> Copies:
        """Of an orbit that lies in the same blocks as `beside`."""
        length = sites.bit_count()
        if length == 1 or not self._factors.bridges.marked:
            return Copies(length)
        blocks = sum(bool(block & (beside or sites)) for block in self._skeleton.blocks)
        return Copies(length, length // blocks)

    def _bundle(self, bundle: int, key: int) -> list[Node]:
        """The lines of a bundle."""
        key &= self._plan.places[bundle]
        if key not in self._lines:
            nodes = self._lines[key] = []
            for e, orbit in self._plan.orbits(bundle, key):
                line = _line(
                    self._copies(orbit.sites),
                    not orbit.sites & self._skeleton.chords,
                    "reversed" if len(orbit.ends) == 1 else "both" if orbit.both_ways else "kept",
                    self._plan.demands(key, orbit.sites),
                )
                indices = [2 * e, 2 * e + 1][: len(orbit.ends)]
                nodes.append((self._factors.line(line), indices, OnEdge(e, line)))
        return self._lines[key]

    def _vertex(self, orbit: int, key: int) -> Node | None:
        """A vertex orbit, with the lines that lead back to it."""
        plan = self._plan
        ends = [
            (times, 2 * e + side)
            for bundle in plan.at[orbit]
            for e, edges in plan.orbits(bundle, key)
            for side, (vertex, times) in enumerate(edges.ends)
            if vertex == orbit
        ]
        sites, (repeats, indices) = plan.vertices[orbit], zip(*sorted(ends), strict=True)
        load = _load(plan.demands(key, sites), *self._on_ring)
        known = self._factors.vertex(repeats, self._copies(sites), load)
        node = known, [*indices], AtVertex(orbit, repeats, load)
        return self._with_lines(node, plan.closed[orbit], key) if known.size else None

    def _with_lines(self, node: Node | None, bundles: Sequence[int], key: int) -> Node | None:
        for bundle in bundles:
            for line in self._bundle(bundle, key):
                node = self._contract(node, line)
        return node

    def _contract(self, first: Node | None, second: Node | None) -> Node | None:
        if first is None or second is None or not second[0].size:
            return None
        known, indices = self._factors.memo.contract(first[0], first[1], second[0], second[1])
        return (known, indices, (first, second)) if known.size else None

    def _across(self, side: Node, bundle: int, key: int) -> Node:
        plan = self._plan
        ((e, orbit),), far = plan.orbits(bundle, key), 1 - side[1][0] % 2
        copies = self._copies(orbit.sites, plan.vertices[orbit.ends[far][0]])
        legless = bool(plan.demands(key, orbit.sites).legless)
        known = across(self._factors, side[0], copies, legless)
        return known, [2 * e + far], Across(e, side, legless)

    def _join(self, branch: Branch, one: Node, key: int, other: Node) -> Node | None:
        """Two halves, and the lines between them. The half that costs less takes those."""
        assert branch.halves
        a, b, whole = branch.halves[0].part, branch.halves[1].part, self._plan.tree.part.excess
        if a.lines & b.lines & self._plan.one_way:
            rest, side = (one, other) if b.rank == 1 else (other, one)
            return self._contract(rest, self._across(side, branch.between[0], key))
        first = (one[0].size + _CALL) * share(a.rank + a.excess, whole)
        second = (other[0].size + _CALL) * share(b.rank + b.excess, whole)
        dear, cheap = (other, one) if first < second else (one, other)
        return self._contract(dear, self._with_lines(cheap, branch.between, key))

    def _summands(self, branch: Branch, total: Combination) -> list[tuple[int, Node]]:
        tick()
        if branch.halves is None:
            return [(n, node) for key, n in total if (node := self._vertex(branch.orbit, key))]
        (first, second), between = branch.halves, branch.between_places
        return [
            (times, node)
            for times, left, key, right in products(total, first.places, between, second.places)
            if (one := self._node(first, left))
            and (other := self._node(second, right))
            and (node := self._join(branch, one, key, other))
        ]

    def _node(self, branch: Branch, total: Combination) -> Node | None:
        """A sum of networks on a branch, or None if it is 0."""
        if (name := (branch.places, total)) not in self._nodes:
            found = self._summands(branch, total)
            node = found[0][1] if found else None
            if node and (len(found) > 1 or found[0][0] != 1):
                known, indices = self._factors.memo.add([(n, *own[:2]) for n, own in found])
                node = (known, indices, None) if known.size else None
            self._nodes[name] = node
        return self._nodes[name]

    def root(self, quotient: Quotient, pattern: Pattern) -> Node | None:
        """One network as one node, or None if it is 0. Only the `middle` stays open."""
        return self._node(self._plan.tree, ((self._plan.key(quotient, pattern), 1),))

    def value(self, summands: Sequence[Summand]) -> Polynomial:
        """The sum of the numbers of dressings, for each monomial."""
        factors, plan, result = self._factors, self._plan, Polynomial()
        by_middle: dict[bool, dict[int, int]] = {}
        for quotient, pattern, times in summands:
            keys = by_middle.setdefault(bool(pattern.legless & self.middle), {})
            key = plan.key(quotient, pattern)
            keys[key] = keys.get(key, 0) + times
        for legless, keys in by_middle.items():
            if not any(keys.values()):
                continue
            common, total = reduced(pair for pair in keys.items() if pair[1])
            for times, (known, *_) in self._summands(plan.tree, total):
                if self.middle:
                    terms = mirrored(factors, known, legless)
                else:
                    terms = {m: value for _, m, value in factors.algebra.terms(known.tensor)}
                factors.ring.add_shifted(result, terms, 0, common * times)
        return factors.bridges.close(result)


def _legs(demands: Pattern) -> int | None:
    return 0 if demands.legless else 1 if demands.one_leg else None


@cache
def _load(demands: Pattern, on_chord: bool, held: bool) -> Load:
    return Load(_legs(demands), bool(demands.own_leg) or None, bool(demands.signed), on_chord, held)


@cache
def _line(copies: Copies, bridge: bool, turn: Turn, demands: Pattern) -> Line:
    kinds: dict[Insertions, Sites] = {
        "none": demands.bare,
        "one": demands.single,
        "odd": demands.odd,
        "even": demands.even,
        "any": 1,
    }
    flags = bool(demands.fermion), bool(demands.signed)
    insertions = next(kind for kind, asked in kinds.items() if asked)
    return Line(copies, bridge, turn, insertions, _legs(demands), *flags, demands.counted)
