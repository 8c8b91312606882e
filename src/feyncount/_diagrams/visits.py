"""Walk through one stratum of a population: list a part of it, or draw from it.

A `Visitor` is the tool of `share_out`. What it does with the diagrams is a function that must be
picklable, so that only its result travels back from a helper.
"""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.family import Family
from feyncount._diagrams.superset import Superset
from feyncount._diagrams.walking.labels import Labeller
from feyncount._diagrams.walking.shapes import Shapes
from feyncount._diagrams.walking.walk import below
from feyncount._dressing.problem import Legs
from feyncount._plans.plan import Key, Term
from feyncount._request.process import Subprocess
from feyncount._request.request import Request
from feyncount._runtime.progress import tick
from feyncount._skeletons.skeleton import SkeletonGraph


class Stratum(NamedTuple):
    """The diagrams of one subprocess, by its number, with one counterterm order and skeleton."""

    subprocess: int
    order: int
    skeleton: SkeletonGraph | None


class Visit(NamedTuple):
    """A task. The subprocesses of a `batch` share their tensors.

    It draws one diagram for each of the `seeds` or, without any, lists a `part` of the stratum.
    """

    stratum: Stratum
    batch: tuple[Legs, ...]
    part: slice = slice(None)
    seeds: tuple[str, ...] = ()


class Listed(NamedTuple):
    """Diagrams of a selection, but for its options on whole diagrams; and their part of a count."""

    family: Family
    key: Key


class Visitor:
    """Gives what it finds on each visit to a `use`. It keeps the tensors of the last batch."""

    def __init__(
        self,
        request: Request,
        subprocesses: Sequence[Subprocess],
        use: Callable[[Iterator[Listed]], Any],
    ) -> None:
        self._request, self._subprocesses, self._use = request, subprocesses, use
        self._superset = Superset(request, subprocesses)
        self._terms = {term.problem.order: term for term in self._superset.terms()}
        self._shapes: dict[tuple[int, tuple[Legs, ...]], Shapes] = {}

    def __call__(self, visit: Visit) -> Any:
        stratum, superset = visit.stratum, self._superset
        term = self._terms[stratum.order]
        problem = term.problem._replace(targets=visit.batch)
        if (stratum.order, visit.batch) not in self._shapes:
            self.close()
            shapes = Shapes(problem, lambda grades: superset.wants(term.sums(grades)))
            self._shapes[stratum.order, visit.batch] = shapes
        (shapes,) = self._shapes.values()
        shapes.turn_to(stratum.skeleton, only_identity=not visit.seeds)
        labeller = Labeller(
            self._request, superset, problem, self._subprocesses[stratum.subprocess]
        )
        if visit.seeds:
            drawn = (self._draw(shapes, labeller, Random(seed)) for seed in visit.seeds)
            return self._use(Listed(Family(diagram), Key()) for diagram in drawn)
        return self._use(self._list(visit, term, shapes, labeller))

    def close(self) -> None:
        """Free the tensors."""
        while self._shapes:
            self._shapes.popitem()[1].close()

    def _draw(self, shapes: Shapes, labeller: Labeller, dice: Random) -> Diagram:
        """Shapes are drawn until one passes. A rooted tree is met once for each of its roots."""
        while True:
            tick()
            shape = shapes.draw(labeller.legs, dice)
            diagram, roots = labeller.dealt(shape, dice), 1
            if shape.rooted:
                weighted = self._request.weighted
                roots = len(shape.vertices) if weighted else diagram._graph.vertex_orbits()
            if not below(dice, roots) and self._superset.passes(diagram):
                return diagram

    def _list(
        self, visit: Visit, term: Term, shapes: Shapes, labeller: Labeller
    ) -> Iterator[Listed]:
        _, order, skeleton = visit.stratum
        repeats = skeleton is None and len(set(labeller.legs)) < len(labeller.legs)
        seen = set()  # a tree comes once for each leg, or else each vertex, that it can be held at
        for shape, grades in shapes.every(labeller.legs, visit.part):
            family = labeller.family(shape)
            if not self._superset.passes(family.member):
                continue
            if repeats or shape.rooted:
                if (digest := family.member._graph_with(family.labels).digest()) in seen:
                    continue
                seen.add(digest)
            sums = self._superset.asked_sums(family.member, term.sums(grades) or ())
            yield Listed(family, Key(skeleton, sums, order))
