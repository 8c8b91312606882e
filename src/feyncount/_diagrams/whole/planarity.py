"""Whether a diagram can be drawn in a disc without a crossing, with its legs on the rim."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from feyncount._diagrams.diagram import Diagram

_OUTSIDE = -1  # a point beyond the rim


def is_planar(diagram: Diagram) -> bool:
    """With the legs in any order: then they can all be joined outside the disc."""
    if len(diagram.propagators) <= len(diagram.vertices):  # at most one loop
        return True
    return _is_planar(frozenset([*_inside(diagram), *((_OUTSIDE, v) for v, _ in diagram.legs)]))


def is_ordered(diagram: Diagram) -> bool:
    """With the legs in the order of the process. A wheel holds their ends in that order."""
    if len(diagram.legs) < 4:  # three legs have only one order, up to a reflection
        return is_planar(diagram)
    rim = [-2 - n for n in range(len(diagram.legs))]
    legs = [(end, vertex) for end, (vertex, _) in zip(rim, diagram.legs, strict=True)]
    wheel = [*pairwise([*rim, rim[0]]), *((_OUTSIDE, end) for end in rim)]
    return is_planar(diagram) and _is_planar(frozenset([*_inside(diagram), *legs, *wheel]))


def _inside(diagram: Diagram) -> Iterator[tuple[int, int]]:
    """Self-loops and parallel lines never force a crossing."""
    return ((min(a, b), max(a, b)) for a, b, _ in diagram.propagators if a != b)


@lru_cache(maxsize=1 << 15)
def _is_planar(links: frozenset[tuple[int, int]]) -> bool:
    import networkx

    return bool(networkx.is_planar(networkx.Graph(links)))
