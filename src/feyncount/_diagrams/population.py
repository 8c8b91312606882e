"""The diagrams of a request, in strata: by subprocess, counterterm order and skeleton.

The exact count chooses a stratum. Within it, shapes of the `Superset` are drawn until one passes.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import groupby
from math import factorial, lcm, prod
from random import Random
from typing import NamedTuple

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.properties import Properties
from feyncount._diagrams.superset import Superset
from feyncount._diagrams.walking.labels import Labeller
from feyncount._diagrams.walking.shapes import Shapes
from feyncount._diagrams.walking.walk import below, terms
from feyncount._dressing.problem import Problem
from feyncount._plans.plan import Parts, Term
from feyncount._plans.solve import Number, batches, skeletons_of, solve
from feyncount._request.process import Subprocess
from feyncount._request.request import Request
from feyncount._runtime.progress import report, tick
from feyncount._skeletons.skeleton import SkeletonGraph


class Stratum(NamedTuple):
    """Its subprocess by number, and its skeleton or None."""

    subprocess: int
    order: int
    skeleton: SkeletonGraph | None


class Population:
    """Those of a single cell, given the `counts` of each subprocess by skeletons."""

    def __init__(self, request: Request, counts: Mapping[Subprocess, Parts]) -> None:
        self._request, self._subprocesses, self._parts = request, [*counts], [*counts.values()]
        total = sum(sum(parts.values()) for parts in self._parts)
        self.total: Number = Fraction(total) if request.weighted else int(total)

    @cached_property
    def _superset(self) -> Superset:
        return Superset(self._request, self._subprocesses)

    @cached_property
    def _terms(self) -> dict[int, Term]:
        return {term.problem.order: term for term in self._superset.terms()}

    @cached_property
    def _places(self) -> dict[tuple[int, object], int]:
        """The strata of a subprocess in order: by counterterms, and then by skeleton."""
        problems = (term.problem for term in self._terms.values())
        kinds = [(p.order, s) for p in problems for s in (skeletons_of(p) if p.loops else [None])]
        return {kind: place for place, kind in enumerate(kinds)}

    @cached_property
    def _strata(self) -> dict[Stratum, Number]:
        found: dict[Stratum, Number] = {}
        for number, parts in enumerate(self._parts):
            for key in sorted(parts, key=lambda key: self._places[key.order, key.label]):
                assert key.label is None or isinstance(key.label, SkeletonGraph)
                found[Stratum(number, key.order, key.label)] = parts[key]
        return found

    @cached_property
    def tries(self) -> Fraction:
        """How many shapes are drawn for one that passes the options, on average."""
        superset = self._superset
        if not superset.tests:
            return Fraction(1)
        wider = superset.count(partial(solve, effort=self._request.effort))
        drawn = sum(
            value
            for number, parts in enumerate(wider)
            for key, value in parts.items()
            if (number, key.order, key.label) in self._strata and superset.wants(key.sums)
        )
        return Fraction(drawn) / self.total

    @property
    def fewest_shapes(self) -> Fraction:
        """A lower bound on the shapes that a list has to look at."""
        labelled = [
            leg
            for leg in self._superset.targets[0]
            if leg[1] not in self._superset.roles.unlabelled
        ]
        return (
            self.total * self.tries / prod(factorial(len([*own])) for _, own in groupby(labelled))
        )

    def _visit(
        self, strata: Sequence[Stratum], listing: bool
    ) -> Iterator[tuple[int, Shapes, Labeller]]:
        """The place of each stratum with its tools, in the order that lets them be shared."""
        superset, by_order = self._superset, defaultdict(list)
        for place, stratum in enumerate(strata):
            by_order[stratum.order].append(place)
        for order, places in by_order.items():
            term, by_legs = self._terms[order], defaultdict(list)
            targets = dict(zip(superset.distinct, term.problem.targets, strict=True))
            for place in places:
                by_legs[targets[superset.targets[strata[place].subprocess]]].append(place)
            for batch in batches(term.problem, by_legs):
                shapes = Shapes(batch, lambda grades, term=term: superset.wants(term.sums(grades)))  # type: ignore[misc]
                own = sorted(
                    (self._places[strata[p][1:]], p)
                    for legs in batch.targets
                    for p in by_legs[legs]
                )
                labeller = cache(partial(self._labeller, batch))
                for _, group in groupby(own, lambda pair: pair[0]):
                    alike = [place for _, place in group]
                    shapes.turn_to(strata[alike[0]].skeleton, listing)
                    yield from ((p, shapes, labeller(strata[p].subprocess)) for p in alike)
                shapes.close()

    def _labeller(self, batch: Problem, number: int) -> Labeller:
        return Labeller(self._request, self._superset, batch, self._subprocesses[number])

    def _passes(self, diagram: Diagram) -> bool:
        tests = self._superset.tests
        properties = Properties(diagram) if tests else None
        return all(getattr(properties, name)() == holds for name, holds in tests)

    def draw(self, seed: int, numbers: range) -> list[Diagram]:
        """Independent diagrams. Each has its own dice, so that they can be drawn in any order."""
        scale = lcm(*(value.denominator for value in self._strata.values()))
        choice = terms((int(value * scale), stratum) for stratum, value in self._strata.items())
        first = Random(f"{seed} {numbers.start}")
        strata, found = [choice.choose(first) for _ in numbers], dict[int, Diagram]()
        for place, shapes, labeller in self._visit(strata, listing=False):
            report("sampling", len(found), len(numbers))
            dice = Random(f"{seed} diagram {numbers[place]}")
            while place not in found:
                tick()
                shape = shapes.draw(labeller.legs, dice)
                diagram = labeller.dealt(shape, dice)
                roots = 1
                if shape.rooted:
                    roots = (
                        len(shape.vertices)
                        if self._request.weighted
                        else diagram._graph.vertex_orbits()
                    )
                if not below(dice, roots) and self._passes(diagram):
                    found[place] = diagram
        return [found[place] for place in range(len(numbers))]

    def every(self) -> list[Diagram]:
        """All diagrams, stratum by stratum. The request must not be weighted."""
        strata, found = [*self._strata], dict[int, list[Diagram]]()
        for place, shapes, labeller in self._visit(strata, listing=True):
            report("listing", len(found), len(strata))
            own, seen = found.setdefault(place, []), set()
            for shape in shapes.every(labeller.legs):
                tick()
                if self._passes(plain := labeller.unlabelled(shape)) and plain not in seen:
                    seen.add(plain)
                    own += labeller.labellings(shape)
                    if len(own) >= self._strata[strata[place]]:
                        break
            assert len(own) == self._strata[strata[place]], "the list and the count differ"
        return [diagram for place in range(len(strata)) for diagram in found[place]]
