"""What the networks of one permutation of the vertices share: their places, and their order.

They differ in the pattern, and in how each bundle of parallel edges falls into orbits. A network's
*key* says both in one integer: each set of sites of the pattern in turn, and above those a bit for
each way to split a bundle. The *places* of a vertex or a bundle are the bits that it depends on.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import lshift
from typing import NamedTuple

from feyncount._combinatorics.sets import BitSet, below, has, only
from feyncount._dressing.patterns import Pattern
from feyncount._skeletons.graph import Sites, Skeleton
from feyncount._skeletons.quotient import EdgeOrbit, Quotient
from feyncount._tensors.order import Part, merges


class Branch(NamedTuple):
    """Some vertex orbits: a single one, or two halves and the bundles between them."""

    part: Part
    places: BitSet
    orbit: int
    halves: tuple["Branch", "Branch"] | None = None
    between: Sequence[int] = ()
    between_places: BitSet = 0


class Blueprint:
    """Edge orbits are numbered bundle by bundle, with room for the most that each can have.

    Unless all bridges are alike, they are `one_way`: crossed from a side that is complete. A
    reversed one is the `middle`, and stays open.
    """

    def __init__(self, skeleton: Skeleton, quotients: Sequence[Quotient], alike: bool) -> None:
        self._skeleton, self.vertices = skeleton, quotients[0].vertices
        self._bundles = max(quotients, key=lambda quotient: len(quotient.edges)).bundles
        self._starts = [0, *accumulate(map(len, self._bundles))]
        width = skeleton.sites.bit_length()
        self._shifts = range(0, width * len(Pattern._fields), width)
        self._in_all = sum([1 << shift for shift in self._shifts])
        self._bits: dict[tuple[EdgeOrbit, ...], BitSet] = {}
        self._ways: dict[BitSet, tuple[EdgeOrbit, ...]] = {}
        self._choices = [0] * len(self._bundles)
        for b, ways in enumerate(zip(*(quotient.bundles for quotient in quotients), strict=True)):
            for way in dict.fromkeys(ways):
                bit = self._bits[way] = only(self._shifts.stop + len(self._ways))
                self._ways[bit] = way
                self._choices[b] |= bit
        self.places = [
            sum([orbit.sites for orbit in bundle]) * self._in_all | choices
            for bundle, choices in zip(self._bundles, self._choices, strict=True)
        ]
        self.at: list[list[int]] = [[] for _ in self.vertices]  # the bundles of each vertex orbit
        self.closed: list[list[int]] = [[] for _ in self.vertices]  # those that lead back to it
        self.one_way, self.middle = 0, 0
        self.tree = self._ordered(self._connect(alike))

    def _connect(self, alike: bool) -> list[BitSet]:
        """Find the bundles of each vertex orbit, and return the edge orbits that leave it."""
        skeleton, leaving, copied = self._skeleton, [0] * len(self.vertices), False
        for b, bundle in enumerate(self._bundles):
            orbit, lines = bundle[0], below(len(bundle)) << self._starts[b]
            ends = {vertex for vertex, _ in orbit.ends}
            crossed = not (alike or orbit.sites & skeleton.chords)
            for vertex in ends:
                self.at[vertex].append(b)
                if len(ends) == 2:
                    leaving[vertex] |= lines
                elif crossed:
                    self.middle = orbit.sites
                else:
                    self.closed[vertex].append(b)
            if crossed:
                self.one_way |= lines
                copied |= orbit.length > 1
        if copied or self.middle:
            # Copies are crossed towards the centre: a line to nowhere keeps that to the last.
            root = next(i for i, own in enumerate(self.vertices) if has(own, skeleton.centre))
            leaving[root] |= only(self._starts[-1])
            self.one_way |= only(self._starts[-1])
        return leaving

    def _ordered(self, leaving: list[BitSet]) -> Branch:
        branches = []
        for vertex, (sites, lines) in enumerate(zip(self.vertices, leaving, strict=True)):
            places = sites * self._in_all
            for b in self.at[vertex]:
                places |= self._choices[b] if has(lines, self._starts[b]) else self.places[b]
            excess = max(self._skeleton.degrees[sites.bit_length() - 1] - 2, 1)
            branches.append(Branch(Part(lines, excess, lines.bit_count()), places, vertex))
        parts = tuple([branch.part for branch in branches])
        for i, j in merges(parts, self.one_way, self._skeleton.second_best):
            one, other = branches[i], branches[j]
            lines = one.part.lines & other.part.lines
            between = [b for b, start in enumerate(self._starts) if lines >> start & 1]
            places = sum([self.places[b] for b in between])
            every = one.places | places | other.places
            branches[i] = Branch(one.part | other.part, every, i, (one, other), between, places)
        return max(branches, key=lambda branch: branch.part.excess)

    def key(self, quotient: Quotient, pattern: Pattern) -> int:
        """The key of a network."""
        choices = sum(map(self._bits.__getitem__, quotient.bundles))
        return sum(map(lshift, pattern, self._shifts), choices)

    def orbits(self, bundle: int, key: int) -> Iterator[tuple[int, EdgeOrbit]]:
        """The edge orbits of a bundle, with their numbers."""
        return enumerate(self._ways[key & self._choices[bundle]], self._starts[bundle])

    def demands(self, key: int, sites: Sites) -> Pattern:
        """What the pattern asks of an orbit, as a pattern of one site."""
        lowest = (sites & -sites).bit_length() - 1
        return _demands((key & sites * self._in_all) >> lowest, self._shifts.step)


@lru_cache(maxsize=1 << 14)
def _demands(key: int, width: int) -> Pattern:
    return Pattern(*(bool(key >> width * n & below(width)) for n in range(len(Pattern._fields))))
