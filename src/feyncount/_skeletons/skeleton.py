"""A skeleton: the paper's vacuum graph, with its symmetries. Leaves attach at its sites."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from math import factorial

from feyncount._combinatorics.sets import members, only, without
from feyncount._skeletons.graph import Multigraph

Permutation = tuple[int, ...]


@dataclass(frozen=True)
class SkeletonGraph(Multigraph):
    """`classes` has one member and the size of each conjugacy class of its vertex automorphisms."""

    classes: tuple[tuple[Permutation, int], ...]
    is_cycle: bool = False  # one loop with all its vertices, so that none lies along an edge
    second_best: bool = False  # its networks avoid the usual order of contraction

    @property
    def name(self) -> str:
        """The list of edges, such as `0-1 0-1 0-1`."""
        return (
            "ring"
            if self == ONE_LOOP or self.is_cycle
            else " ".join(f"{a}-{b}" for a, b in self.edges)
        )

    @cached_property
    def symmetry(self) -> int:
        """The order of the automorphism group, which acts on half-edges."""
        order = sum(size for _, size in self.classes)
        for (a, b), times in Counter(self.edges).items():
            order *= factorial(times) * (2**times if a == b else 1)
        return order

    def vertex_automorphisms(self) -> list[Permutation]:
        """All of them, the identity first. They are built up vertex by vertex."""
        times = Counter([*self.edges, *((b, a) for a, b in self.edges)])
        found: list[Permutation] = [()]
        for vertex in range(self.size):
            found = [
                (*start, image)
                for start in found
                for image in range(self.size)
                if image not in start
                and self.degrees[image] == self.degrees[vertex]
                and all(times[a, vertex] == times[b, image] for a, b in enumerate((*start, image)))
            ]
        return found

    def shuffled(self) -> "SkeletonGraph":
        """The same with its vertices numbered backwards, to be contracted in another order."""
        last = self.size - 1
        edges = sorted((last - b, last - a) for a, b in self.edges)
        classes = (((*(last - v for v in own[::-1]),), size) for own, size in self.classes)
        return (
            self
            if self.is_cycle or self == ONE_LOOP
            else SkeletonGraph((*edges,), (*classes,), second_best=True)
        )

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


# One loop has no skeleton proper. Its stand-in is the ring, held at a labelled leg.
ONE_LOOP = SkeletonGraph(((0, 0),), (((0,), 1),))


def cycle(size: int) -> SkeletonGraph:
    """A ring of so many vertices, for diagrams that have no labelled leg to hold it at."""
    places = range(size)
    edges = sorted((min(v, (v + 1) % size), max(v, (v + 1) % size)) for v in places)
    group = {tuple((start + way * v) % size for v in places) for start in places for way in (1, -1)}
    return SkeletonGraph(
        tuple(edges), tuple((member, 1) for member in sorted(group)), is_cycle=True
    )
