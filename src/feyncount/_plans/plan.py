"""Counts by skeletons, whole or broken down, for many subprocesses at once."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import factorial, prod
from typing import NamedTuple

from feyncount._dressing.problem import Problem
from feyncount._model.parts import size
from feyncount._model.theory import Theory
from feyncount._plans.gradings import Grader, Measure, Window
from feyncount._plans.pose import NamedLegs, Roles, pose
from feyncount._plans.solve import Found, Number, Solution
from feyncount._request.conservation import can_fill
from feyncount._request.process import Subprocess
from feyncount._request.selection import Bound, DegreeCount, LineKind, LineSum, Selection, Total
from feyncount._tensors.ring import Monomial, Ring

BRIDGE_OPTIONS: dict[str, LineKind] = {
    "onepi": "bridge",
    "notadpole": "sbridge",
    "onshell": "offshell",
}


class Key(NamedTuple):
    """What a count can be broken down by: the skeleton, some sums, the counterterms' order."""

    label: Hashable = None
    sums: tuple[int, ...] = ()
    order: int = 0


Parts = dict[Key, Number]


class Graded(NamedTuple):
    """A `Term` before its problem is posed; `order` is that of the counterterms."""

    sign: int
    order: int
    options: frozenset[str]
    window: Window
    measures: list[Measure]


class Term:
    """One of the problems whose signed sum is a count, and how to read its gradings."""

    def __init__(
        self, sign: int, problem: Problem, window: Window, measures: list[Measure]
    ) -> None:
        self.sign, self.problem, self.window, self.measures = sign, problem, window, measures
        self._ring, self._sums = (
            Ring([(0,)], problem.caps),
            dict[Monomial, tuple[int, ...] | None](),
        )

    def add(self, parts: Parts, found: Found, share: Number) -> None:
        """Add a share of what was found for one target."""
        for label, grades, value in found:
            if grades not in self._sums:
                self._sums[grades] = self.sums(self._ring.grades(grades))
            if (totals := self._sums[grades]) is not None:
                key = Key(label, totals, self.problem.order)
                parts[key] = parts.get(key, 0) + self.sign * share * value

    def sums(self, grades: list[int]) -> tuple[int, ...] | None:
        """The values of the sums that were asked for, or None outside the window."""
        totals = dict(zip(self.window, grades, strict=False))
        if not all(low <= totals[own] <= high for own, (low, high) in self.window.items()):
            return None
        return tuple(m.offset + totals[m.weights] for m in self.measures)


class Plan:
    """The work for subprocesses that have the same numbers of incoming and outgoing legs."""

    positive = False  # whether differences of counts are avoided at any cost

    def __init__(
        self,
        theory: Theory,
        subprocesses: Sequence[Subprocess],
        loops: int,
        selection: Selection,
        weighted: bool = False,
        by: Sequence[Total] = (),
    ) -> None:
        self._theory, self._loops, self._selection = theory, loops, selection
        self._weighted, self._by = weighted, by
        self._legs = len(subprocesses[0].legs(theory))
        sides = selection.unlabelled(len(subprocesses[0].incoming), len(subprocesses[0].outgoing))
        self.roles = Roles(selection.named_legs(), sides)
        anti, roles = {name: theory.anti(name) for name in theory.by_name}, self.roles.of_leg
        self.targets: list[NamedLegs] = [
            tuple(
                sorted(zip((*s.incoming, *map(anti.__getitem__, s.outgoing)), roles, strict=True))
            )
            for s in subprocesses
        ]
        self.distinct = list(dict.fromkeys(self.targets))
        self.vertices = theory.vertices_up_to(2 * loops + self._legs)

    def terms(self) -> Iterator[Term]:
        """The problems: for each split of the loop order between the graph and its counterterms."""
        for sign, order, options, window, measures in self._graded(self._legs, self._by):
            problem = self._pose(self.roles, window, order, options)
            if can_fill(self._sizes(problem), self._legs, self._loops):
                yield Term(sign, problem, window, measures)

    def _graded(self, legs: int, by: Sequence[Total]) -> Iterator[Graded]:
        for order in range(self._loops + 1) if self._theory.has_counterterms else [0]:
            grader = Grader(self._theory, self.vertices, legs, self._loops - order, order)
            measures = [grader.measure(total) for total in by]
            for sign, options, bounds in self._cases(legs):
                for window_sign, bounded in grader.windows(bounds, self.positive):
                    window = {m.weights: (0, m.most) for m in measures} | bounded
                    yield Graded(sign * window_sign, order, options, window, measures)

    def _pose(
        self, roles: Roles, window: Window, order: int, options: frozenset[str], *caps: int
    ) -> Problem:
        loops = self._loops - order
        return pose(
            self._theory,
            self.vertices,
            self.distinct,
            roles,
            window,
            loops,
            order,
            options,
            self._weighted,
            caps,
        )

    def _sizes(self, problem: Problem) -> set[int]:
        return {size(self.vertices[kind]) for kind in problem.kinds}

    def _cases(self, legs: int) -> Iterator[tuple[int, frozenset[str], list[Bound]]]:
        """Signs, options and bounds whose counts add up to the selection's."""
        conditions = self._selection.signed_bounds(most_lines=legs + 3 * self._loops)
        for options, option_sign in self._selection.signed_options(legs).items():
            cases: list[tuple[frozenset[str], list[Bound]]] = [(options, [])]
            if "onevi" in options:  # only two vertices can have a bridge between them
                pair = [Bound(DegreeCount(None), 2, 2), Bound(LineSum("bridge"), 1, 1)]
                cases = [(options | {"onepi", "nocut"}, []), (options, pair)]
            for (own, more), (bounds, sign) in product(cases, conditions.items()):
                bridges = [Bound(LineSum(k), 0, 0) for o, k in BRIDGE_OPTIONS.items() if o in own]
                yield option_sign * sign, own, [*bridges, *more, *bounds]

    def _share(self, legs: NamedLegs, order: int) -> Number:
        """Weights are counted with labels on everything, and those are taken off again."""
        if not self._weighted:
            return 1
        alike = Counter(leg for leg in legs if leg[1] in self.roles.unlabelled)
        return Fraction(1, factorial(order) * prod(map(factorial, alike.values())))

    def count(self, solve: Callable[[Problem], Solution]) -> list[Parts]:
        """The diagrams of each subprocess. Those of crossed ones may be the same object."""
        found: dict[NamedLegs, Parts] = {legs: {} for legs in self.distinct}
        for term in self.terms():
            solution = solve(term.problem)
            for (named, parts), legs in zip(found.items(), term.problem.targets, strict=True):
                term.add(parts, solution.get(legs, []), self._share(named, term.problem.order))
        found = {legs: {k: n for k, n in parts.items() if n} for legs, parts in found.items()}
        return [found[legs] for legs in self.targets]
