"""The diagrams of a request, in strata: by subprocess, counterterm order and skeleton.

The exact count of each stratum tells how often to draw from it, and checks every list. Options on
whole diagrams are not applied here: a population is what they have to look at.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from fractions import Fraction
from functools import cached_property, partial
from math import factorial, lcm, prod
from random import Random
from typing import Any, TypeVar

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.family import Family
from feyncount._diagrams.superset import Superset
from feyncount._diagrams.visits import Listed, Stratum, Visit, Visitor
from feyncount._diagrams.walking.walk import terms
from feyncount._dressing.problem import Legs, Problem
from feyncount._plans.plan import Parts
from feyncount._plans.solve import Number, batches, skeletons_of, solve
from feyncount._request.process import Subprocess
from feyncount._request.request import Effort, Request
from feyncount._runtime.progress import report
from feyncount._runtime.sharing import share_out
from feyncount._skeletons.skeleton import SkeletonGraph

T = TypeVar("T")

_LISTED, _DRAWN = 4000, 100  # about so many shapes, or draws, make one visit


class Population:
    """Those of a single cell, given the `counts` of each subprocess by skeletons."""

    def __init__(self, request: Request, counts: Mapping[Subprocess, Parts]) -> None:
        self.request, self.subprocesses, self._parts = request, [*counts], [*counts.values()]
        total = sum(sum(parts.values()) for parts in self._parts)
        self.total: Number = Fraction(total) if request.weighted else int(total)

    @cached_property
    def _superset(self) -> Superset:
        return Superset(self.request, self.subprocesses)

    @cached_property
    def _problems(self) -> dict[int, Problem]:
        return {term.problem.order: term.problem for term in self._superset.terms()}

    @cached_property
    def _places(self) -> dict[tuple[int, object], int]:
        """The strata of a subprocess in order: by counterterms, and then by skeleton."""
        problems = self._problems.values()
        kinds = [(p.order, s) for p in problems for s in (skeletons_of(p) if p.loops else [None])]
        return {kind: place for place, kind in enumerate(kinds)}

    @cached_property
    def _strata(self) -> dict[Stratum, Number]:
        found: dict[Stratum, Number] = {}
        for number, parts in enumerate(self._parts):
            for key in sorted(parts, key=lambda key: self._places[key.order, key.label]):
                assert key.label is None or isinstance(key.label, SkeletonGraph)
                stratum = Stratum(number, key.order, key.label)
                found[stratum] = found.get(stratum, 0) + parts[key]
        return found

    @cached_property
    def tries(self) -> Fraction:
        """How many shapes are drawn for one that passes the options, on average."""
        superset = self._superset
        if superset.is_exact:
            return Fraction(1)
        wider = superset.count(partial(solve, effort=self.request.effort))
        drawn = sum(
            value
            for number, parts in enumerate(wider)
            for key, value in parts.items()
            if (number, key.order, key.label) in self._strata and superset.wants(key.sums)
        )
        return Fraction(drawn) / self.total

    @cached_property
    def _labellings(self) -> int:
        """The most diagrams that one shape can stand for."""
        unlabelled = self._superset.roles.unlabelled
        alike = Counter(leg for leg in self._superset.targets[0] if leg[1] not in unlabelled)
        return prod(map(factorial, alike.values()))

    @property
    def fewest_shapes(self) -> Fraction:
        """A lower bound on the shapes that a list has to look at."""
        return self.total * self.tries / self._labellings

    def _in_order(self, strata: Iterable[Stratum]) -> Iterator[tuple[Stratum, tuple[Legs, ...]]]:
        """Each with its batch, in the order that lets visits share their tensors."""
        superset = self._superset
        by_target: dict[int, dict[Legs, list[Stratum]]] = defaultdict(lambda: defaultdict(list))
        places = {named: place for place, named in enumerate(superset.distinct)}
        for stratum in strata:
            place = places[superset.targets[stratum.subprocess]]
            by_target[stratum.order][self._problems[stratum.order].targets[place]].append(stratum)
        for order, by_legs in by_target.items():
            for batch in batches(self._problems[order], by_legs):
                own = [stratum for legs in batch.targets for stratum in by_legs[legs]]
                own.sort(key=lambda stratum: self._places[stratum[1:]])
                yield from ((stratum, batch.targets) for stratum in own)

    def listing(self) -> list[Visit]:
        """The visits that list everything. A large stratum with loops is cut into parts."""
        visits = []
        for stratum, batch in self._in_order(self._strata):
            shapes = self._strata[stratum] / self._labellings if stratum.skeleton else 0
            parts = int(shapes // _LISTED) + 1
            visits += [Visit(stratum, batch, slice(n, None, parts)) for n in range(parts)]
        return visits

    def visitor(self, use: Callable[[Iterator[Listed]], Any]) -> Callable[[], Visitor]:
        """What makes a tool for its visits, here or in another process."""
        return partial(Visitor, self.request._replace(effort=Effort()), self.subprocesses, use)

    def visit(
        self, title: str, visits: Sequence[Visit], use: Callable[[Iterator[Listed]], T], here: bool
    ) -> list[T]:
        """What `use` makes of each visit. Unless it must run `here`, the work is shared out."""
        effort = Effort(jobs=1) if here else self.request.effort
        return share_out(title, self.visitor(use), visits, effort.jobs, effort.executor)

    def list_all(
        self, use: Callable[[Iterator[Listed]], tuple[int, T]], here: bool = False
    ) -> list[tuple[Stratum, T]]:
        """`use` also returns how many diagrams it has seen, which must add up to the count."""
        visits, seen = self.listing(), Counter[Stratum]()
        results = self.visit("listing", visits, use, here)
        for visit, (number, _) in zip(visits, results, strict=True):
            seen[visit.stratum] += number
        _check(seen, self._strata)
        place = {stratum: n for n, stratum in enumerate(self._strata)}
        pairs = [(visit.stratum, own) for visit, (_, own) in zip(visits, results, strict=True)]
        return sorted(pairs, key=lambda pair: place[pair[0]])

    def families(self) -> Iterator[Family]:
        """All of them, here and one at a time, in the order of the strata."""
        batch_of, done = dict(self._in_order(self._strata)), 0
        with closing(self.visitor(iter)()) as visitor:
            for stratum, count in self._strata.items():
                seen = 0
                for family, _ in visitor(Visit(stratum, batch_of[stratum])):
                    report("listing", done + seen, int(self.total))
                    seen += family.size()
                    yield family
                _check(seen, count)
                done += seen

    def draw(
        self, seed: int, numbers: range, use: Callable[[Diagram], T], here: bool = False
    ) -> list[T]:
        """What `use` makes of independent diagrams. Each has its own dice, whoever draws it."""
        scale = lcm(*(value.denominator for value in self._strata.values()))
        choice = terms((int(value * scale), stratum) for stratum, value in self._strata.items())
        first, seeds = Random(f"{seed} {numbers.start}"), defaultdict(list)
        for number in numbers:
            seeds[choice.choose(first)].append(f"{seed} diagram {number}")
        visits = [
            Visit(stratum, batch, seeds=tuple(seeds[stratum][start : start + _DRAWN]))
            for stratum, batch in self._in_order(seeds)
            for start in range(0, len(seeds[stratum]), _DRAWN)
        ]
        results = self.visit("sampling", visits, partial(_each, use), here)
        pairs = zip(visits, results, strict=True)
        found = {name: one for v, own in pairs for name, one in zip(v.seeds, own, strict=True)}
        return [found[f"{seed} diagram {number}"] for number in numbers]


def _check(listed: object, counted: object) -> None:
    if listed != counted:
        raise AssertionError("the list and the count differ: this is a bug in feyncount")


def _each(use: Callable[[Diagram], T], drawn: Iterator[Listed]) -> list[T]:
    return [use(found.family.member) for found in drawn]
