"""Loops without a scale, which vanish in dimensional regularisation."""

from collections.abc import Iterator
from functools import lru_cache

from feyncount._combinatorics.sets import has, members
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.lines import undirected_lines
from feyncount._model.theory import MASSLESS
from feyncount._request.process import Process
from feyncount._skeletons.graph import Edges, Multigraph, Sites

Block = tuple[tuple[int, ...], tuple[Sites, ...]]  # its edges, and what lies behind each vertex


def has_zero_snail(diagram: Diagram) -> bool:
    """Whether a massless block has legs behind at most one of its vertices."""
    return any(len(groups) < 2 for groups in _massless_blocks(diagram))


def is_scaleless(diagram: Diagram) -> bool:
    """The same, or such a block is a self-energy on a light-like leg."""
    theory, subprocess, *_ = diagram._setting
    virtual = Process.of(subprocess.incoming, subprocess.outgoing).lone_legs()

    def is_light_like(legs: list[int]) -> bool:
        is_massless = theory.mass(diagram.legs[legs[0]][1]) == MASSLESS
        return len(legs) == 1 and is_massless and legs[0] not in virtual

    return any(
        len(groups) < 2 or (len(groups) == 2 and any(map(is_light_like, groups)))
        for groups in _massless_blocks(diagram)
    )


def _massless_blocks(diagram: Diagram) -> Iterator[list[list[int]]]:
    """For each: the legs behind each of its vertices that has any."""
    theory, lines = diagram._setting.theory, undirected_lines(diagram)
    for edges, sides in _blocks(tuple(line[:2] for line in lines)):
        if all(theory.mass(lines[edge][2]) == MASSLESS for edge in edges):
            ends = [vertex for vertex, _ in diagram.legs]
            groups = ([n for n, end in enumerate(ends) if has(side, end)] for side in sides)
            yield [legs for legs in groups if legs]


@lru_cache(maxsize=1 << 15)
def _blocks(edges: Edges) -> list[Block]:
    """Cycles that share an edge belong to one block, and it suffices to look at a basis of them."""
    graph, blocks = Multigraph(edges), list[Sites]()
    for loop in graph.basic_loops:
        for other in [block for block in blocks if block & loop]:
            blocks.remove(other)
            loop |= other
        blocks.append(loop)
    return [
        (tuple(site - graph.size for site in members(block)), tuple(graph.pieces(block)))
        for block in blocks
    ]
