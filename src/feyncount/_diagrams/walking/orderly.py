"""Of all dressings of a skeleton that are the same diagram, accept just one: the smallest.

This needs no memory of what has been seen, so that a list can be streamed and shared out.
"""

from collections.abc import Callable, Collection
from typing import Any

from feyncount._diagrams.walking.chains import Chain
from feyncount._diagrams.walking.dressings import Dressing
from feyncount._diagrams.walking.hubs import Hub
from feyncount._skeletons.skeleton import ONE_LOOP, Permutation, SkeletonGraph


class Orderly:
    """For the dressings of the identity, in which edge orbit e is the skeleton's edge e."""

    def __init__(
        self, skeleton: SkeletonGraph, turned: Callable[[Chain], Chain], unlabelled: Collection[int]
    ) -> None:
        self._skeleton, self._turned, self._unlabelled = skeleton, turned, unlabelled
        self._others = [] if skeleton == ONE_LOOP else skeleton.vertex_automorphisms()[1:]
        edges = skeleton.edges
        self._self_loops = [e for e, (a, b) in enumerate(edges) if a == b]
        self._parallel = [e for e in range(1, len(edges)) if edges[e] == edges[e - 1]]

    def is_first(self, dressing: Dressing) -> bool:
        """Whether no automorphism makes it smaller: first by its hubs, and then by its chains."""
        at = dict(dressing)
        if any(at[~e] < at[~(e - 1)] for e in self._parallel):
            return False
        if any(self._turned(at[~e]) < at[~e] for e in self._self_loops):
            return False
        if self._skeleton == ONE_LOOP:
            return self._is_first_turn((at[0], *at[~0]))
        hubs = [at[vertex] for vertex in range(self._skeleton.size)]
        ties = []
        for permutation in self._others:
            moved = [hubs[vertex] for vertex in permutation]
            if moved < hubs:
                return False
            if moved == hubs:
                ties.append(permutation)
        lines = [(a, b, at[~e]) for e, (a, b) in enumerate(self._skeleton.edges)] if ties else []
        return not any(self._moved(lines, permutation) < lines for permutation in ties)

    def _moved(
        self, lines: list[tuple[int, int, Chain]], permutation: Permutation
    ) -> list[tuple[int, int, Chain]]:
        ends = ((permutation[a], permutation[b], chain) for a, b, chain in lines)
        return sorted([(a, b, own) if a <= b else (b, a, self._turned(own)) for a, b, own in ends])

    def _is_first_turn(self, loop: tuple[Any, ...]) -> bool:
        """One loop is read from any hub with a labelled leg, in either direction."""
        for start in range(2, len(loop), 2):
            if loop[start] <= loop[0] and self._has_label(loop[start]):
                chain = (*loop[start + 1 :], *loop[:start])
                if (loop[start], *min(chain, self._turned(chain))) < loop:
                    return False
        return True

    def _has_label(self, hub: Hub) -> bool:
        return any(
            self._has_label(leaf.hub) if leaf.hub else leaf.role not in self._unlabelled
            for leaf in hub.leaves
        )
