"""Each option as a test of one diagram, for samples that have to reject some."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

from feyncount._combinatorics.sets import below, has, members, only, without
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.lines import undirected_lines
from feyncount._skeletons.graph import Multigraph, Sites

_graph = lru_cache(maxsize=1 << 12)(Multigraph)  # many diagrams share one, and what is known of it


class Properties:
    """Has a method for each option. The whole diagram is taken as a graph of sites."""

    def __init__(self, diagram: Diagram) -> None:
        lines = undirected_lines(diagram)
        size, by_name = len(diagram.vertices), diagram._setting.theory.by_name
        self._graph = _graph(tuple(line[:2] for line in lines))
        self._vertices, self._ends = below(size), [vertex for vertex, _ in diagram.legs]
        self._degrees = [len(vertex.fields) for vertex in diagram.vertices]
        self._bosons = sum(
            only(size + n) for n, (*_, f) in enumerate(lines) if not by_name[f].fermion
        )

    def _legs(self, sites: Sites) -> int:
        return sum(has(sites, vertex) for vertex in self._ends)

    def _lines(self, vertex: int, piece: Sites) -> int:
        """How many half-edges of a vertex lead into one of its branches."""
        return (self._graph.neighbours[vertex] & piece).bit_count() if piece & self._vertices else 2

    def _sides(self) -> Iterator[int]:
        """The legs on each side of each bridge."""
        graph = self._graph
        for site in members(without(graph.sites, self._vertices | graph.chords)):
            yield from map(self._legs, graph.pieces(only(site)))

    def onshell(self) -> bool:
        return 1 not in self._sides()

    def noselfloop(self) -> bool:
        return all(a != b for a, b in self._graph.edges)

    def nodiloop(self) -> bool:
        return all(len(sites) == 1 or a == b for (a, b), sites in self._graph.bundles.items())

    def noparallel(self) -> bool:
        return len(self._graph.bundles) == len(self._graph.edges)

    def simple(self) -> bool:
        return self.noselfloop() and self.nodiloop()

    def bipart(self) -> bool:
        return not any(loop.bit_count() % 2 for loop in self._graph.basic_loops)

    def _one_branch_with(self, sites: Sites) -> bool:
        return all(sum(bool(p & sites) for p in pieces) <= 1 for pieces in self._graph.branches)

    def cycli(self) -> bool:
        return self._one_branch_with(self._graph.chords)

    def onevi(self) -> bool:
        return self._one_branch_with(self._vertices)

    def nosnail(self) -> bool:
        if len(self._ends) < 2:
            return not self._graph.has_bridge and self.cycli()
        return all(self._legs(piece) for pieces in self._graph.branches for piece in pieces)

    def nosigma(self) -> bool:
        graph = self._graph
        alike: dict[tuple[bool, ...], list[int]] = {}  # only edges on the same loops form a cut
        for site in members(without(graph.sites, self._vertices)):
            alike.setdefault(tuple(has(loop, site) for loop in graph.basic_loops), []).append(site)
        return self.onshell() and not any(
            not self._legs(piece)
            and all(
                (graph.neighbours[e] & piece).bit_count() == 1
                and graph.neighbours[e].bit_count() == 2
                for e in cut
            )
            for sites in alike.values()
            for cut in combinations(sites, 2)
            for piece in graph.pieces(only(cut[0]) | only(cut[1]))
        )

    def onshellx(self) -> bool:
        for vertex, pieces in enumerate(self._graph.branches):
            branches = [(self._lines(vertex, piece), self._legs(piece)) for piece in pieces]
            halves = {(0, 0)}  # the lines and the legs that one half can take
            for lines, legs in branches + [(1, 1)] * self._ends.count(vertex):
                halves |= {(a + lines, b + legs) for a, b in halves if b + legs <= 1}
            if any(legs == 1 and 2 <= lines <= self._degrees[vertex] - 2 for lines, legs in halves):
                return False
        return self.onshell()

    def floop(self) -> bool:
        for piece in self._graph.pieces(self._bosons):
            vertices = [*members(piece & self._vertices)]
            closed = piece.bit_count() == 2 * len(vertices)
            if closed and sum(self._degrees[vertex] > 2 for vertex in vertices) % 2:
                return False
        return True
