"""Multiply out the conditions of the options, for the dressings that an automorphism keeps."""

from collections.abc import Iterable, Iterator
from itertools import product
from operator import or_

from feyncount._combinatorics.sets import below, members, only, without
from feyncount._dressing.patterns import ANYTHING, Pattern, Sum, conditions
from feyncount._dressing.problem import Problem
from feyncount._runtime.progress import tick
from feyncount._skeletons.graph import Sites
from feyncount._skeletons.quotient import EdgeOrbit, Quotient
from feyncount._skeletons.skeleton import SkeletonGraph


class Sieve:
    """The diagrams of one skeleton that pass the options, as a signed sum of patterns."""

    def __init__(self, skeleton: SkeletonGraph, problem: Problem, largest: int) -> None:
        self._skeleton, self._order = skeleton, problem.order
        self._legs, self._labelled = len(problem.targets[0]), not problem.unlabelled
        self._edges = without(skeleton.sites, below(skeleton.size))
        self._conditions = conditions(skeleton, problem.options, self._legs)
        self._floop, self._counts = "floop" in problem.options, len(problem.loop_gradings)
        self._full = self._vertices_from(largest) if self._conditions else 0  # they have no leaves
        self._cycles = self._fermion_cycles(problem) if self._floop or self._counts else []
        self.unit = 2**problem.loops if self._floop else 1  # each odd loop takes halves
        self._by_moved: dict[Sites, Sum] = {}

    def _vertices_from(self, degree: int) -> Sites:
        return sum(only(v) for v, own in enumerate(self._skeleton.degrees) if own >= degree)

    def _fermion_cycles(self, problem: Problem) -> list[Sites]:
        """The cycles, but for those through a vertex too large to have fermions."""
        sizes = (len(own) for own, _ in problem.vertices if any(problem.fermion[f] for f in own))
        barred = 0
        for vertex in members(self._vertices_from(max(sizes, default=0) + 1)):
            barred |= self._skeleton.neighbours[vertex]
        return [cycle for cycle in self._skeleton.cycles() if not cycle & barred]

    def terms(self, quotient: Quotient) -> Sum:
        """The sum for the diagrams that an automorphism keeps; what it moves has no labels."""
        skeleton = self._skeleton
        legless = skeleton.sites if not self._legs else quotient.moved if self._labelled else 0
        if legless not in self._by_moved:
            total: Sum = {}
            self._add(
                total,
                Pattern(legless | self._full, bare=self._edges if skeleton.is_cycle else 0),
                self.unit,
            )
            for condition in self._conditions:
                total = self._product(total, condition)
            self._by_moved[legless] = total
        total = self._by_moved[legless]
        if self._conditions and quotient.moved and (self._order or not self._labelled):
            total = self._spread(total, quotient)
        if total and self._cycles:
            for condition in self._fermion_loops(quotient):
                total = self._product(total, condition, 1 + self._floop)
        return total

    def _product(self, first: Sum, second: Sum, unit: int = 1) -> Sum:
        same = second.get(ANYTHING, 0)
        result = {a: x * same // unit for a, x in first.items()} if same else {}
        for b, y in second.items():
            if b == ANYTHING:
                continue
            tick()
            touching = self._around(b.fermion)  # two fermion loops never meet at a vertex
            for a, x in first.items():
                if not a.fermion & touching:
                    self._add(result, map(or_, a, b), x * y // unit)
        return {pattern: x for pattern, x in result.items() if x}

    def _spread(self, total: Sum, quotient: Quotient) -> Sum:
        """What is demanded of one site holds for its orbit."""
        orbits = [*quotient.vertices, *(orbit.sites for orbit in quotient.edges)]
        result: Sum = {}
        for pattern, x in total.items():
            whole = (own and sum(orbit for orbit in orbits if orbit & own) for own in pattern)
            self._add(result, whole, x)
        return {pattern: x for pattern, x in result.items() if x}

    def _add(self, total: Sum, pattern: Iterable[Sites], value: int) -> None:
        """Add a pattern in its simplest form, unless no diagram meets it."""
        legless, one_leg, own_leg, bare, single, odd, even, fermion, signed, *counting = pattern
        legless |= bare
        if not self._order:  # every vertex along an edge then has legs
            bare, single = legless & self._edges, single | one_leg & self._edges
        filled, with_legs = single | odd, one_leg | own_leg
        if filled & (bare | even) or legless & with_legs:
            return
        if (filled | with_legs).bit_count() > self._legs + self._order:
            return
        if not (self._legs and legless == self._skeleton.sites):
            along = bare, single, odd & ~single, even & ~bare
            loops = fermion, signed & ~bare, *counting
            simple = Pattern._make((legless, one_leg, own_leg, *along, *loops))
            total[simple] = total.get(simple, 0) + value

    def _around(self, edges: Sites) -> Sites:
        """The edges that share a vertex with these."""
        found = 0
        if edges:
            for at in self._skeleton.neighbours[: self._skeleton.size]:
                found |= at if at & edges else 0
        return found

    def _fermion_loops(self, quotient: Quotient) -> Iterator[Sum]:
        """What `floop` and a count of loops make of each orbit of disjoint cycles."""
        seen = set()
        for cycle in self._cycles:
            orbits = [orbit for orbit in quotient.edges if orbit.sites & cycle]
            edges = sum(orbit.sites for orbit in orbits)
            fermions = [0] * len(quotient.vertices)
            for orbit in orbits:
                for vertex, times in orbit.ends:
                    fermions[vertex] += times
            if edges not in seen and max(fermions) == 2:
                seen.add(edges)
                own: Sum = self._not_odd(quotient, orbits, cycle) if self._floop else {ANYTHING: 1}
                marks = sum(map(only, [*members(edges)][:: cycle.bit_count()]))
                for number in range(self._counts):
                    own = self._counting(own, edges, marks, number)
                yield own

    def _counting(self, total: Sum, edges: Sites, marks: Sites, number: int) -> Sum:
        """Times 1 + (y^n - 1) [the edges are n loops of one set's fermions]; marks stand for y."""
        shift, result = number * self._skeleton.sites.bit_length(), dict(total)
        for (pattern, x), (mark, sign) in product(total.items(), ((0, -1), (marks, 1))):
            more = pattern._replace(
                fermion=edges,
                counted=pattern.counted | edges << shift,
                marks=pattern.marks | mark << shift,
            )
            result[more] = result.get(more, 0) + sign * x
        return result

    def _not_odd(self, quotient: Quotient, orbits: list[EdgeOrbit], cycle: Sites) -> Sum:
        """In halves: it is not a fermion loop with (1 - (-1)^length)/2."""
        edges = sum(orbit.sites for orbit in orbits)
        signed = sum(o.sites for o in orbits if (o.sites & cycle).bit_count() % 2)
        sign = (-1) ** cycle.bit_count()  # for the vertices of the skeleton
        if self._skeleton.is_cycle:  # those may have just two lines
            signed, sign = sum(v for v in quotient.vertices if v.bit_count() % 2), 1
        condition: Sum = {ANYTHING: 2, Pattern(fermion=edges): -1}
        with_signs = Pattern(fermion=edges, signed=signed)
        condition[with_signs] = condition.get(with_signs, 0) + sign
        return condition
