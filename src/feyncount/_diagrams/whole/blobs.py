"""A diagram as a tree of pieces that bridges join. A piece with a loop is a *blob*."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from feyncount._combinatorics.sets import has, members, without
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.lines import undirected_lines
from feyncount._request.selection import Corrections, OfWhole
from feyncount._skeletons.graph import Edges, Multigraph


class Node(NamedTuple):
    """A blob or a single vertex: its legs, and the nodes that its bridges lead to."""

    is_blob: bool
    is_counterterm: bool
    legs: list[int]
    neighbours: list[int]

    @property
    def adjacency(self) -> int:
        """The number of legs and bridges that end on it."""
        return len(self.legs) + len(self.neighbours)


def total_on(diagram: Diagram, total: OfWhole) -> int:
    """Its value for one diagram."""
    if isinstance(total, Corrections):
        return len([*_corrected(_nodes(diagram), total)])
    sizes = [node.adjacency for node in _nodes(diagram) if node.is_blob]
    return sum(
        n in total.adjacencies or (total.least is not None and n >= total.least) for n in sizes
    )


@lru_cache(maxsize=1 << 12)
def _tree(edges: Edges) -> tuple[list[int], list[bool], list[tuple[int, int]]]:
    """The piece of each vertex, which pieces have a loop, and the bridges between them."""
    graph = Multigraph(edges)
    piece = [
        next(n for n, own in enumerate(graph.blocks) if has(own, v)) for v in range(graph.size)
    ]
    bridges = (
        edges[site - graph.size]
        for site in members(without(graph.sites, graph.chords))
        if site >= graph.size
    )
    return (
        piece,
        [bool(own & graph.chords) for own in graph.blocks],
        [(piece[a], piece[b]) for a, b in bridges],
    )


def _nodes(diagram: Diagram) -> list[Node]:
    piece, has_loop, bridges = _tree(tuple(line[:2] for line in undirected_lines(diagram)))
    marked = {piece[n] for n, vertex in enumerate(diagram.vertices) if vertex.loops}
    nodes = [Node(own, n in marked and not own, [], []) for n, own in enumerate(has_loop)]
    for leg, (vertex, _) in enumerate(diagram.legs):
        nodes[piece[vertex]].legs.append(leg)
    for a, b in bridges:
        nodes[a].neighbours.append(b)
        nodes[b].neighbours.append(a)
    return nodes


def _corrected(nodes: list[Node], total: Corrections) -> Iterator[int]:
    """The legs on a self-energy, or on a node with tadpoles, that has just one other bridge."""
    is_own = [node.is_counterterm if total.counterterms else node.is_blob for node in nodes]

    def is_tadpole(number: int, parent: int) -> bool:
        """Whether all that lies there ends in tadpoles of this kind."""
        node, further = nodes[number], [n for n in nodes[number].neighbours if n != parent]
        return not node.legs and (
            all(is_tadpole(n, number) for n in further) if further else is_own[number]
        )

    for number, node in enumerate(nodes):
        if len(node.legs) == 1 and (total.on is None or node.legs[0] in total.on):
            tadpoles = sum(is_tadpole(other, number) for other in node.neighbours)
            is_self_energy = is_own[number] and node.adjacency == 2
            if is_self_energy or (tadpoles and len(node.neighbours) == tadpoles + 1):
                yield node.legs[0]
