"""A skeleton, and how it falls apart when lines or vertices are cut.

Its vertices and edges are the *sites* where leaves attach, numbered with the vertices first. The
dumbbell `0-0 0-1 1-1` has the vertices 0 and 1, self-loops at the sites 2 and 4, and a bridge at 3.
Its chords are the `Sites` {2, 4}, and without site 3 it falls into {0, 2} and {1, 4}.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from math import factorial

from feyncount._combinatorics.sets import BitSet, below, members, only, without
from feyncount._frozen import Frozen

Sites = BitSet
Edges = tuple[tuple[int, int], ...]
Permutation = tuple[int, ...]


class Skeleton(Frozen):
    """A connected multigraph, and the conjugacy classes of its vertex automorphisms.

    `edges` is sorted, each with the smaller vertex first. `classes` holds one member of each class
    and the size of the class.
    """

    edges: Edges
    classes: tuple[tuple[Permutation, int], ...]
    is_cycle: bool = False  # a ring with all its vertices, so that none lies along an edge
    second_best: bool = False  # its networks avoid the usual order of contraction

    @cached_property
    def size(self) -> int:
        """The number of vertices."""
        return len(self.classes[0][0])

    @property
    def name(self) -> str:
        """The list of edges, such as `0-1 0-1 0-1`."""
        return (
            "ring" if self == RING or self.is_cycle else " ".join(f"{a}-{b}" for a, b in self.edges)
        )

    @cached_property
    def sites(self) -> Sites:
        """All sites."""
        return below(self.size + len(self.edges))

    @cached_property
    def degrees(self) -> list[int]:
        """The number of half-edges at each vertex."""
        ends = [end for edge in self.edges for end in edge]
        return [ends.count(vertex) for vertex in range(self.size)]

    @cached_property
    def symmetry(self) -> int:
        """The order of the automorphism group, which acts on half-edges."""
        order = sum(size for _, size in self.classes)
        for (a, b), times in Counter(self.edges).items():
            order *= factorial(times) * (2**times if a == b else 1)
        return order

    def shuffled(self) -> "Skeleton":
        """The same with its vertices numbered backwards, to be contracted in another order."""
        last = self.size - 1
        edges = sorted((last - b, last - a) for a, b in self.edges)
        classes = (((*(last - v for v in own[::-1]),), size) for own, size in self.classes)
        return (
            self
            if self.is_cycle or self == RING
            else Skeleton((*edges,), (*classes,), second_best=True)
        )

    def edge_site(self, edge: int) -> Sites:
        """The site of an edge."""
        return only(self.size + edge)

    @cached_property
    def neighbours(self) -> list[Sites]:
        """For each site, those that touch it: a vertex's edges, an edge's vertices."""
        touching = [0] * self.size
        for edge, (a, b) in enumerate(self.edges):
            touching[a] |= self.edge_site(edge)
            touching[b] |= self.edge_site(edge)
        return touching + [only(a) | only(b) for a, b in self.edges]

    def pieces(self, removed: Sites) -> Iterator[Sites]:
        """The connected pieces that remain when these sites are taken out."""
        left = without(self.sites, removed)
        while left:
            piece = fresh = only(next(members(left)))
            while fresh:
                reached = 0
                for site in members(fresh):
                    reached |= self.neighbours[site]
                fresh = without(reached & left, piece)
                piece |= fresh
            yield piece
            left = without(left, piece)

    @cached_property
    def basic_loops(self) -> list[Sites]:
        """A basis of the closed paths, as sets of edge sites: one for each edge outside a tree."""
        path = {0: 0}  # the tree's edges from vertex 0 to each vertex
        loops = []
        waiting = list(enumerate(self.edges))
        for edge, (a, b) in waiting:
            if a in path and b in path:
                loops.append(path[a] ^ path[b] | self.edge_site(edge))
            elif a in path or b in path:
                old, new = (a, b) if a in path else (b, a)
                path[new] = path[old] | self.edge_site(edge)
            else:
                waiting.append((edge, (a, b)))
        return loops

    @cached_property
    def chords(self) -> Sites:
        """The edges that are not bridges."""
        sites = 0
        for loop in self.basic_loops:
            sites |= loop
        return sites

    @cached_property
    def bundles(self) -> dict[tuple[int, int], list[Sites]]:
        """The sites of the edges between each pair of vertices."""
        found: dict[tuple[int, int], list[Sites]] = {}
        for edge, ends in enumerate(self.edges):
            found.setdefault(ends, []).append(self.edge_site(edge))
        return found

    @cached_property
    def branches(self) -> list[list[Sites]]:
        """For each vertex, the pieces that hang on it."""
        return [list(self.pieces(only(vertex))) for vertex in range(self.size)]

    @cached_property
    def blocks(self) -> list[Sites]:
        """The pieces that remain without the bridges."""
        return list(self.pieces(without(self.sites, below(self.size) | self.chords)))

    @cached_property
    def centre(self) -> int:
        """A vertex of the block that every automorphism keeps, or at the bridge that it does."""
        blocks = self.blocks
        links = [only(a) | only(b) for a, b in self.edges]
        while len(blocks) > 2:
            inside = sum(blocks)
            links = [link for link in links if not without(link, inside)]
            blocks = [
                b for b in blocks if sum(bool(link & b and without(link, b)) for link in links) > 1
            ]
        between = [link for link in links if all(link & block for block in blocks)]
        return next(members(between[0] if len(blocks) == 2 else blocks[0]))

    @property
    def has_bridge(self) -> bool:
        """Whether cutting one edge can split the skeleton."""
        return self.chords.bit_count() < len(self.edges)

    def cycles(self) -> Iterator[Sites]:
        """The edge sets of all simple cycles."""
        closed = [0]
        for loop in self.basic_loops:
            closed += [edges ^ loop for edges in closed]
        for edges in closed[1:]:
            sites = edges
            for site in members(edges):
                sites |= self.neighbours[site]
            as_many_vertices = sites.bit_count() == 2 * edges.bit_count()
            if as_many_vertices and next(self.pieces(without(self.sites, sites))) == sites:
                yield edges


# One loop has no skeleton proper. Its stand-in is the ring, held at a labelled leg.
RING = Skeleton(((0, 0),), (((0,), 1),))


def cycle(size: int) -> Skeleton:
    """A ring of so many vertices, for diagrams that have no labelled leg to hold it at."""
    places = range(size)
    edges = sorted((min(v, (v + 1) % size), max(v, (v + 1) % size)) for v in places)
    group = {tuple((start + way * v) % size for v in places) for start in places for way in (1, -1)}
    return Skeleton(tuple(edges), tuple((member, 1) for member in sorted(group)), is_cycle=True)
