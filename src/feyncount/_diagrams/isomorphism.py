"""Tell diagrams apart and find their symmetries, with BLISS."""

from collections.abc import Hashable, Iterable, Sequence
from hashlib import blake2b
from typing import Any


class ColouredGraph:
    """A diagram as a simple graph: its vertices, then its legs, then the halves of its lines.

    A line is given by its two vertices, and by a colour for each of its ends.
    """

    def __init__(
        self,
        vertices: Sequence[Any],
        legs: Iterable[tuple[int, Any]],
        lines: Iterable[tuple[int, int, str, str]],
    ) -> None:
        import igraph

        self._vertices = len(vertices)
        colours, links = [(0, colour) for colour in vertices], []
        for vertex, label in legs:
            links.append((vertex, len(colours)))
            colours.append((1, label))
        for a, b, entering_a, entering_b in lines:
            half = len(colours)
            links += (a, half), (half, half + 1), (half + 1, b)
            colours += (2, entering_a), (2, entering_b)
        self._palette = tuple(sorted(set(colours)))
        number = {colour: n for n, colour in enumerate(self._palette)}
        self._colours = [number[colour] for colour in colours]
        self._graph = igraph.Graph(len(colours), links)

    def key(self) -> Hashable:
        """Something that is equal for isomorphic graphs only."""
        graph = self._graph
        graph.vs["colour"] = self._colours
        canonical = graph.permute_vertices(graph.canonical_permutation(color=self._colours))
        size = len(self._colours)
        links = sorted([min(a, b) * size + max(a, b) for a, b in canonical.get_edgelist()])
        return self._palette, tuple(canonical.vs["colour"]), tuple(links)

    def digest(self) -> bytes:
        """The key in 16 bytes, for sets of millions."""
        return blake2b(repr(self.key()).encode(), digest_size=16).digest()

    def symmetries(self) -> int:
        """The order of the automorphism group."""
        return int(self._graph.count_automorphisms(color=self._colours))

    def vertex_orbits(self) -> int:
        """How many kinds of the diagram's vertices the symmetries leave."""
        import igraph

        generators = self._graph.automorphism_group(color=self._colours)
        moves = [(v, image[v]) for image in generators for v in range(self._vertices)]
        return len(igraph.Graph(self._vertices, moves).connected_components())
