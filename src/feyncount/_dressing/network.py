"""The dressings that automorphisms keep and that fit patterns: a sum of tensor networks.

Automorphisms that permute the vertices alike give networks of one shape. These differ in the
pattern, and in how each bundle of parallel edges falls into orbits. They are contracted together,
so that what differs only within a part is added up there. The half-edge orbits of the e-th edge
orbit have the indices 2e and 2e + 1.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from operator import lshift
from typing import NamedTuple

from feyncount._dressing.crossing import across, mirrored
from feyncount._dressing.factoring import Combination, products, reduced
from feyncount._dressing.factors import Copies, Factors, Insertions, Line, Load, Turn
from feyncount._dressing.memo import Known
from feyncount._dressing.order import Part, merges, share
from feyncount._dressing.patterns import Pattern
from feyncount._dressing.ring import Polynomial
from feyncount._progress import tick
from feyncount._sets import below, has, only
from feyncount._skeletons.graph import RING, Sites, Skeleton
from feyncount._skeletons.quotient import EdgeOrbit, Quotient

Summand = tuple[Quotient, Pattern, int]  # a network, and its multiple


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
    side: "Node"
    legless: bool


# A tensor, the index on each of its axes, and what it is made of: one of those, two nodes, or None
# for a sum.
Node = tuple[Known, list[int], "AtVertex | OnEdge | Across | tuple[Node, Node] | None"]


class _Branch(NamedTuple):
    """Some vertex orbits: one, or two halves and the bundles between. `places` is their mask."""

    part: Part
    places: int
    nodes: dict[Combination, Node | None]
    orbit: int
    halves: "tuple[_Branch, _Branch] | None" = None
    between: Sequence[int] = ()
    between_places: int = 0


class Network:
    """The shape that some quotients share. The first has the most edge orbits."""

    def __init__(self, factors: Factors, skeleton: Skeleton, quotients: Sequence[Quotient]) -> None:
        self._factors, self._skeleton, self._vertices = factors, skeleton, quotients[0].vertices
        bundles = self._bundles = max((quotient.bundles for quotient in quotients), key=_orbits)
        self._starts = [0, *accumulate(map(len, bundles))]
        # A key has each set of sites of the pattern, and then a bit for each way to split a bundle.
        width = skeleton.sites.bit_length()
        self._shifts = range(0, width * len(Pattern._fields), width)
        self._in_all = sum(1 << shift for shift in self._shifts)
        self._bits: dict[tuple[EdgeOrbit, ...], int] = {}
        self._ways: dict[int, tuple[EdgeOrbit, ...]] = {}
        self._choices = [0] * len(bundles)
        for b, ways in enumerate(zip(*(quotient.bundles for quotient in quotients), strict=True)):
            for way in dict.fromkeys(ways):
                bit = self._bits[way] = only(self._shifts.stop + len(self._ways))
                self._ways[bit] = way
                self._choices[b] |= bit
        self._at: list[list[int]] = [[] for _ in self._vertices]  # the bundles of each vertex
        self._one_way, self.middle = 0, None  # bridges that are crossed; one that is reversed
        for b, (orbit, *_) in enumerate(bundles):
            for vertex in {vertex for vertex, _ in orbit.ends}:
                self._at[vertex].append(b)
            if not (orbit.sites & skeleton.chords or factors.bridges.alike):
                self._one_way |= only(self._starts[b])
                self.middle = orbit if len(orbit.ends) == 1 else self.middle
        self._on_ring = skeleton.is_cycle and skeleton.size > 1, skeleton == RING
        self._lines: dict[int, list[Node]] = {}
        self._places = [
            sum([orbit.sites for orbit in bundle]) * self._in_all | choices
            for bundle, choices in zip(bundles, self._choices, strict=True)
        ]
        self._tree = self._branches()

    def _branches(self) -> _Branch:
        """The order of the contractions."""
        skeleton, bundles, one_way, starts = (
            self._skeleton,
            self._bundles,
            self._one_way,
            self._starts,
        )
        leading = [0] * len(self._vertices)
        for b, bundle in enumerate(bundles):
            if (ends := bundle[0].ends)[0][0] != ends[-1][0]:
                for vertex, _ in ends:
                    leading[vertex] |= below(len(bundle)) << starts[b]
        if one_way and any(
            has(one_way, e) and (orbit.length > 1 or orbit == self.middle)
            for e, (orbit, *_) in zip(starts, bundles, strict=False)
        ):  # copies are crossed towards the centre: a line to nowhere keeps that to the last
            root = next(i for i, own in enumerate(self._vertices) if has(own, skeleton.centre))
            leading[root] |= only(starts[-1])
            one_way |= only(starts[-1])
        branches = []
        for vertex, (sites, lines) in enumerate(zip(self._vertices, leading, strict=True)):
            places = sites * self._in_all
            for b in self._at[vertex]:
                places |= self._choices[b] if has(lines, starts[b]) else self._places[b]
            excess = max(skeleton.degrees[sites.bit_length() - 1] - 2, 1) + (
                skeleton.lopsided and not vertex
            )
            branches.append(_Branch(Part(lines, excess, lines.bit_count()), places, {}, vertex))
        parts = tuple([branch.part for branch in branches])
        self._whole = sum([part.excess for part in parts])
        for i, j in merges(parts, one_way):
            one, other = branches[i], branches[j]
            lines = one.part.lines & other.part.lines
            between = [b for b, start in enumerate(starts) if lines >> start & 1]
            places = sum([self._places[b] for b in between])
            part, every = one.part | other.part, one.places | places | other.places
            branches[i] = _Branch(part, every, {}, i, (one, other), between, places)
        return branches[0]

    def _copies(self, sites: Sites, beside: Sites | None = None) -> Copies:
        """Of an orbit that lies in the same blocks as `beside`."""
        length = sites.bit_count()
        if length == 1 or not self._factors.bridges.marked:
            return Copies(length)
        blocks = sum(bool(block & (beside or sites)) for block in self._skeleton.blocks)
        return Copies(length, length // blocks)

    def _demands(self, key: int, sites: Sites) -> Pattern:
        """What the pattern asks of an orbit, as a pattern of one site."""
        lowest = (sites & -sites).bit_length() - 1
        return _demands((key & sites * self._in_all) >> lowest, self._shifts.step)

    def _orbits(self, bundle: int, key: int) -> Iterator[tuple[int, EdgeOrbit]]:
        return enumerate(self._ways[key & self._choices[bundle]], self._starts[bundle])

    def _bundle(self, bundle: int, key: int) -> list[Node]:
        """The lines of a bundle."""
        key &= self._places[bundle]
        if key not in self._lines:
            nodes = self._lines[key] = []
            for e, orbit in self._orbits(bundle, key):
                line = _line(
                    self._copies(orbit.sites),
                    not orbit.sites & self._skeleton.chords,
                    "reversed" if len(orbit.ends) == 1 else "both" if orbit.both_ways else "kept",
                    self._demands(key, orbit.sites),
                )
                indices = [2 * e, 2 * e + 1][: len(orbit.ends)]
                nodes.append((self._factors.line(line), indices, OnEdge(e, line)))
        return self._lines[key]

    def _vertex(self, branch: _Branch, key: int) -> Node | None:
        """A vertex orbit, with the lines that lead back to it."""
        orbit = branch.orbit
        ends = [
            (times, 2 * e + side)
            for bundle in self._at[orbit]
            for e, edges in self._orbits(bundle, key)
            for side, (vertex, times) in enumerate(edges.ends)
            if vertex == orbit
        ]
        sites, (repeats, indices) = self._vertices[orbit], zip(*sorted(ends), strict=True)
        load = _load(self._demands(key, sites), *self._on_ring)
        known = self._factors.vertex(repeats, self._copies(sites), load)
        node: Node | None = known, [*indices], AtVertex(orbit, repeats, load)
        for bundle in self._at[orbit]:
            if not has(branch.part.lines | self._one_way, self._starts[bundle]):
                for line in self._bundle(bundle, key):
                    node = self._contract(node, line)
        return node if known.size else None

    def _contract(self, first: Node | None, second: Node | None) -> Node | None:
        if first is None or second is None or not second[0].size:
            return None
        known, indices = self._factors.memo.contract(first[0], first[1], second[0], second[1])
        return (known, indices, (first, second)) if known.size else None

    def _join(self, branch: _Branch, one: Node, key: int, other: Node) -> Node | None:
        """Two halves, and the lines between them. The half that costs less takes those."""
        assert branch.halves
        a, b = branch.halves[0].part, branch.halves[1].part
        costs = (
            (node[0].size + 200) * share(part.rank + part.excess, self._whole)
            for node, part in ((one, a), (other, b))
        )
        if a.lines & b.lines & self._one_way:
            large, small = (one, other) if b.rank == 1 else (other, one)
            ((e, orbit),) = self._orbits(branch.between[0], key)
            far = small[1][0] % 2 ^ 1
            copies = self._copies(orbit.sites, self._vertices[orbit.ends[far][0]])
            legless = bool(self._demands(key, orbit.sites).legless)
            known = across(self._factors, small[0], copies, legless)
            return self._contract(large, (known, [2 * e + far], Across(e, small, legless)))
        large, small = (other, one) if next(costs) < next(costs) else (one, other)
        lined: Node | None = small
        for bundle in branch.between:
            for line in self._bundle(bundle, key):
                lined = self._contract(lined, line)
        return self._contract(large, lined)

    def _summands(self, branch: _Branch, total: Combination) -> Iterator[tuple[int, Node | None]]:
        tick()
        if branch.halves is None:
            for key, times in total:
                yield times, self._vertex(branch, key)
            return
        first, second = branch.halves
        for times, left, key, right in products(
            total, first.places, branch.between_places, second.places
        ):
            if (one := self._node(first, left)) and (other := self._node(second, right)):
                yield times, self._join(branch, one, key, other)

    def _node(self, branch: _Branch, total: Combination) -> Node | None:
        """A sum of networks on a branch, or None if it is 0."""
        if total not in branch.nodes:
            found = [(times, node) for times, node in self._summands(branch, total) if node]
            node = found[0][1] if found else None
            if node and (len(found) > 1 or found[0][0] != 1):
                known, indices = self._factors.memo.add([(n, *own[:2]) for n, own in found])
                node = (known, indices, None) if known.size else None
            branch.nodes[total] = node
        return branch.nodes[total]

    def _key(self, quotient: Quotient, pattern: Pattern) -> int:
        return sum(
            map(lshift, pattern, self._shifts), sum(map(self._bits.__getitem__, quotient.bundles))
        )

    def root(self, quotient: Quotient, pattern: Pattern) -> Node | None:
        """One network as one node, or None if it is 0. Only the `middle` stays open."""
        return self._node(self._tree, ((self._key(quotient, pattern), 1),))

    def value(self, summands: Sequence[Summand]) -> Polynomial:
        """The sum of the numbers of dressings, for each monomial."""
        factors, result = self._factors, Polynomial()
        middle = self.middle.sites if self.middle else 0
        for legless in (False, True):
            keys = [
                (self._key(q, p), n) for q, p, n in summands if bool(p.legless & middle) == legless
            ]
            common, total = reduced(keys) if keys else (0, ())
            for times, root in self._summands(self._tree, total) if total else ():
                if root and middle:
                    terms = mirrored(factors, root[0], legless)
                elif root:
                    terms = {m: value for _, m, value in factors.algebra.terms(root[0].tensor)}
                factors.ring.add_shifted(result, terms if root else {}, 0, common * times)
        return factors.bridges.close(result)


def _orbits(bundles: Sequence[Sequence[EdgeOrbit]]) -> int:
    return sum(map(len, bundles))


@lru_cache(maxsize=1 << 14)
def _demands(key: int, width: int) -> Pattern:
    return Pattern(*(bool(key >> width * n & below(width)) for n in range(len(Pattern._fields))))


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
    flags = demands.fermion, demands.signed, demands.counted, demands.not_one
    insertions = next(kind for kind, asked in kinds.items() if asked)
    return Line(copies, bridge, turn, insertions, _legs(demands), *map(bool, flags))
