"""A graph, and how it falls apart when lines or vertices are cut.

Its vertices and edges are its *sites*, numbered with the vertices first. The
dumbbell `0-0 0-1 1-1` has the vertices 0 and 1, self-loops at the sites 2 and 4, and a bridge at 3.
Its chords are the `Sites` {2, 4}, and without site 3 it falls into {0, 2} and {1, 4}.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from feyncount._combinatorics.sets import BitSet, below, members, only, without

Sites = BitSet
Edges = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Multigraph:
    """A connected graph. `edges` is sorted, each with the smaller vertex first."""

    edges: Edges

    @cached_property
    def size(self) -> int:
        """The number of vertices."""
        return 1 + max((b for _, b in self.edges), default=0)

    @cached_property
    def sites(self) -> Sites:
        """All sites."""
        return below(self.size + len(self.edges))

    @cached_property
    def degrees(self) -> list[int]:
        """The number of half-edges at each vertex."""
        ends = [end for edge in self.edges for end in edge]
        return [ends.count(vertex) for vertex in range(self.size)]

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
