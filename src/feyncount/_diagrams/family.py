"""The diagrams that differ only in which of several like legs has which label."""

from collections.abc import Callable, Sequence
from math import factorial, prod
from typing import NamedTuple

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.isomorphism import ColouredGraph
from feyncount._runtime.progress import tick


class Family(NamedTuple):
    """One `member`, and the groups of legs whose labels can be dealt out in other ways."""

    member: Diagram
    movable: Sequence[Sequence[int]] = ()

    @property
    def labels(self) -> list[int]:
        """Labels by which the legs of each group are alike."""
        labels = [*self.member._setting.labels]
        for legs in self.movable:
            for leg in legs:
                labels[leg] = legs[0]
        return labels

    def size(
        self, graph: Callable[[Diagram, Sequence[int]], ColouredGraph] = Diagram._graph_with
    ) -> int:
        """How many have different graphs: the ways to deal, less those that symmetries undo."""
        if not self.movable:
            return 1
        ways = prod(factorial(len(legs)) for legs in self.movable)
        loose = graph(self.member, self.labels).symmetries()
        return (
            ways
            if loose == 1
            else ways * graph(self.member, self.member._setting.labels).symmetries() // loose
        )

    def members(self) -> list[Diagram]:
        """All of them. A swap and a rotation within each group reach every way to deal."""
        if not self.movable:
            return [self.member]
        moves = [legs[:length] for legs in self.movable for length in sorted({2, len(legs)})]
        waiting = [tuple(vertex for vertex, _ in self.member.legs)]
        found: dict[Diagram, None] = {}
        tried = set(waiting)
        for ends in waiting:  # the list grows
            tick()
            if (diagram := self.member._with_legs_at(ends)) not in found:
                found[diagram] = None
                for legs in moves:
                    moved = dict(zip(legs, [*legs[1:], legs[0]], strict=True))
                    if (new := tuple(ends[moved.get(n, n)] for n in range(len(ends)))) not in tried:
                        tried.add(new)
                        waiting.append(new)
        return list(found)
