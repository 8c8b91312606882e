"""What the networks of one permutation of the vertices share: their places, and their order.

They differ in the pattern, and in how each bundle of parallel edges falls into orbits. A network's
*key* says both in one integer: each set of sites of the pattern in turn, and above those a bit for
each way to split a bundle. The *places* of a vertex or a bundle are the bits that it depends on.

Take the skeleton `0-1 0-1 0-1` with both vertices kept. It has five sites, so bits 0 to 4 of a key
say which are `legless`, bits 5 to 9 which have `one_leg`, and so on. Its one bundle falls into
orbits as 1+1+1, 2+1 or 3, which takes three more bits. The places of vertex 0 are the bits 0, 5,
10, ... and those three, since they decide how many axes it has.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import lshift
from typing import NamedTuple

from feyncount._combinatorics.sets import BitSet, below, has, only
from feyncount._dressing.patterns import Pattern
from feyncount._skeletons.graph import Sites
from feyncount._skeletons.quotient import EdgeOrbit, Quotient
from feyncount._skeletons.skeleton import SkeletonGraph
from feyncount._tensors.order import Cluster, merges

_PLAIN = Pattern._fields.index("counted")  # the demands that are one run of sites each


class Branch(NamedTuple):
    """Some vertex orbits: a single one, or two halves and the bundles between them."""

    part: Cluster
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

    def __init__(
        self, skeleton: SkeletonGraph, quotients: Sequence[Quotient], alike: bool, loop_sets: int
    ) -> None:
        self._skeleton, self.vertices = skeleton, quotients[0].vertices
        self._bundles = max(quotients, key=lambda quotient: len(quotient.edges)).bundles
        self._starts = [0, *accumulate(map(len, self._bundles))]
        width = skeleton.sites.bit_length()
        self._shifts = range(0, width * (_PLAIN + loop_sets), width)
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
        """Find the bundles of each vertex orbit, and return the edge orbits that leave it.

        A bundle joins two vertex orbits, or it leads back to one. The latter is `closed`, and is
        contracted with its vertex at once, unless it is a bridge that has to be crossed: then the
        automorphism reverses it, and it is the `middle`.
        """
        leaving, has_copied_bridge = [0] * len(self.vertices), False
        for number, bundle in enumerate(self._bundles):
            orbit, lines = bundle[0], below(len(bundle)) << self._starts[number]
            ends = {vertex for vertex, _ in orbit.ends}
            is_crossed = not (alike or orbit.sites & self._skeleton.chords)
            for vertex in ends:
                self.at[vertex].append(number)
                if len(ends) == 2:
                    leaving[vertex] |= lines
                elif is_crossed:
                    self.middle = orbit.sites
                else:
                    self.closed[vertex].append(number)
            if is_crossed:
                self.one_way |= lines
                has_copied_bridge |= orbit.length > 1
        if has_copied_bridge or self.middle:
            self._hold_centre(leaving)
        return leaving

    def _hold_centre(self, leaving: list[BitSet]) -> None:
        """Make all bridges be crossed towards the skeleton's centre.

        Think of a vertex with two equal tadpoles, which an automorphism swaps. One tadpole can be
        carried along its bridge and then doubled, but the vertex cannot be carried into one
        tadpole. A side is crossed from once it has a single open line. So the centre gets one more
        line, which leads nowhere: its side is then never down to one.
        """
        centre = next(i for i, own in enumerate(self.vertices) if has(own, self._skeleton.centre))
        nowhere = only(self._starts[-1])
        leaving[centre] |= nowhere
        self.one_way |= nowhere

    def _ordered(self, leaving: list[BitSet]) -> Branch:
        branches = []
        for vertex, (sites, lines) in enumerate(zip(self.vertices, leaving, strict=True)):
            places = sites * self._in_all
            for b in self.at[vertex]:
                places |= self._choices[b] if has(lines, self._starts[b]) else self.places[b]
            excess = max(self._skeleton.degrees[sites.bit_length() - 1] - 2, 1)
            branches.append(Branch(Cluster(lines, excess, lines.bit_count()), places, vertex))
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
        return sum(map(lshift, pattern[: _PLAIN + 1], self._shifts), choices)

    def orbits(self, bundle: int, key: int) -> Iterator[tuple[int, EdgeOrbit]]:
        """The edge orbits of a bundle, with their numbers."""
        return enumerate(self._ways[key & self._choices[bundle]], self._starts[bundle])

    def demands(self, key: int, sites: Sites) -> Pattern:
        """What the pattern asks of an orbit, as a pattern of one site."""
        lowest = (sites & -sites).bit_length() - 1
        return _demands((key & sites * self._in_all) >> lowest, self._shifts.step)


@lru_cache(maxsize=1 << 14)
def _demands(key: int, width: int) -> Pattern:
    runs = [bool(key >> shift & below(width)) for shift in range(0, key.bit_length(), width)]
    counted = sum(only(number) for number, asked in enumerate(runs[_PLAIN:]) if asked)
    return Pattern(*runs[:_PLAIN])._replace(counted=counted)
