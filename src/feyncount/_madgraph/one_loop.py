"""The one-loop diagrams that MadGraph keeps: loops of vertices with leaves.

What it drops depends on the lines that are attached to the loop, so each stretch of it carries
a summary of those. Stretches are found once for each set of legs, like the leaves.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from feyncount._dressing.leaves import Bundle, Leaves
from feyncount._dressing.problem import Problem
from feyncount._model.parts import Vertex
from feyncount._model.pdg import GLUON, PHOTON, QUARKS
from feyncount._model.physics import Particle
from feyncount._model.theory import Theory
from feyncount._plans.solve import Solution, collect, distinct_targets
from feyncount._runtime.progress import counted, tick
from feyncount._tensors.ring import Monomial, Polynomial

KEPT, FURRY = "kept", "dropped by Furry's theorem"


class Summary(NamedTuple):
    """Of a stretch: its coloured attachments, up to 2, and whether a vertex is perturbed.

    `furry` has its photons modulo 2 and its gluons, as long as it is a quark with nothing else.
    """

    coloured: int
    perturbed: bool
    furry: tuple[int, int] | None


@cache
def _joined(a: Summary, b: Summary) -> Summary:
    furry = None
    if a.furry and b.furry and a.furry[1] + b.furry[1] <= 2:
        furry = a.furry[0] ^ b.furry[0], a.furry[1] + b.furry[1]
    return Summary(min(a.coloured + b.coloured, 2), a.perturbed or b.perturbed, furry)


# By the field that enters its first vertex: the field that enters the next one, and the summary.
Stretches = dict[int, dict[tuple[int, Summary], Polynomial]]


def solve_one_loop(
    problem: Problem, theory: Theory, vertices: Sequence[Vertex], perturbed: Collection[str]
) -> Solution:
    """The diagrams of each target, as `KEPT` or `FURRY`."""
    particles = [theory.particle(name) for name in problem.names]
    flags = [any(order in perturbed for order in vertices[k].orders) for k in problem.kinds]
    # A symmetry must keep all that the rules look at, of the fields and of the vertices.
    traits = [
        (p.colour != 1, p.massless, abs(p.code) in QUARKS, p.code == GLUON, p.code == PHOTON)
        for p in particles
    ]
    flagged = zip(problem.vertices, flags, strict=True)
    kinds = tuple((fields, 2 * monomial + flag) for (fields, monomial), flag in flagged)
    stands_for = distinct_targets(problem._replace(vertices=kinds), traits)
    solution: Solution = defaultdict(list)
    if stands_for:
        problem = problem._replace(targets=(*dict.fromkeys(stands_for.values()),))
        loops = _OneLoop(problem, particles, flags)
        targets = counted("subprocesses", loops.ring.targets)
        collect(solution, problem, (found for legs in targets for found in loops.diagrams(legs)))
    return {legs: solution[other] for legs, other in stands_for.items()}


class _OneLoop:
    def __init__(self, problem: Problem, particles: list[Particle], perturbed: list[bool]) -> None:
        self._problem, self._leaves = problem, Leaves(problem)
        self.ring = self._leaves.bridges.ring
        self._particles, self._perturbed = particles, perturbed
        self._vertices = cache(lambda legs: self._with(self._leaves.products(legs).get(0, {})))
        self._chains = cache(self._several)

    def _with(self, products: dict[Bundle, Polynomial]) -> Stretches:
        """One vertex with these leaves, and the propagator after it."""
        anti, chords = self._problem.anti, self._problem.chords
        found: Stretches = defaultdict(lambda: defaultdict(dict))
        for bundle, terms in products.items():
            attached = [self._particles[field] for field in self._leaves.bundles[bundle]]
            coloured, codes = sum(p.colour != 1 for p in attached), [p.code for p in attached]
            gauge_only = set(codes) <= {GLUON, PHOTON} and codes.count(GLUON) <= 2
            for vertex, (a, b), monomial in self._leaves.openings[2].get(0, {}).get(bundle, ()):
                quark = a == anti[b] and abs(self._particles[a].code) in QUARKS
                furry = (
                    (codes.count(PHOTON) % 2, codes.count(GLUON)) if quark and gauge_only else None
                )
                summary = Summary(min(coloured, 2), self._perturbed[vertex], furry)
                for first, last in {(a, b), (b, a)}:
                    if (chord := chords[last]) is not None and chords[first] is not None:
                        weight = self.ring.product(monomial, chord)
                        self.ring.add_shifted(found[first][anti[last], summary], terms, weight)
        return found

    def _several(self, legs: Monomial) -> Stretches:
        """Two vertices or more."""
        tick()
        found: Stretches = defaultdict(lambda: defaultdict(dict))
        for own, ways in self.ring.parts(legs)[1:-1]:
            if first := self._vertices(own):
                for rest in (self._vertices(legs - own), self._chains(legs - own)):
                    for start, _, end, summary, x, y in _pairs(first, rest):
                        self.ring.add_dealt(found[start][end, summary], x, y, ways)
        return found

    def diagrams(self, target: Monomial) -> Iterator[tuple[str, Polynomial]]:
        """Each loop is read from the vertex of the first leg in both directions, so twice.

        A loop of one or two vertices may read the same both ways; it is then added once more.
        """
        ring, anti, leaves = self.ring, self._problem.anti, self._leaves
        twice: dict[Summary, Polynomial] = defaultdict(dict)

        def two_vertices(first: Stretches, second: Stretches, ways: int) -> None:
            for start, middle, end, summary, x, y in _pairs(first, second):
                if end == start:
                    ring.add_dealt(twice[summary], x, y, ways * (1 + (middle == anti[start])))

        def one_vertex(vertex: Stretches, sign: int) -> None:
            for start, ends in vertex.items():
                for (end, summary), x in ends.items():
                    if end == start and not self._particles[start].massless:
                        ring.add_dealt(
                            twice[summary], x, {0: 1}, sign * (1 + (start == anti[start]))
                        )

        for own, ways in ring.parts(target, with_first=True)[:-1]:
            first, rest = self._vertices(own), target - own
            for start, _, end, summary, x, y in _pairs(first, self._chains(rest) if first else {}):
                if start == end:
                    ring.add_dealt(twice[summary], x, y, ways)
            two_vertices(first, self._vertices(rest), ways)
            if 1 in (ring.degree(own), ring.degree(rest)):  # take out the self-energies on a leg
                lone = [self._of_size(part, lambda size: size == 1) for part in (own, rest)]
                two_vertices(self._with(lone[0]), self._with(lone[1]), -ways)
                one_vertex(self._with(leaves.pairs(own, rest, ways)), -1)
        one_vertex(self._with(self._of_size(target, lambda size: size > 1)), 1)
        for summary, terms in twice.items():
            if summary.perturbed and summary.coloured != 1:
                label = FURRY if summary.furry in ((1, 0), (1, 2)) else KEPT
                yield label, {monomial: value // 2 for monomial, value in terms.items()}

    def _of_size(self, legs: Monomial, accept: Callable[[int], bool]) -> dict[Bundle, Polynomial]:
        """The sets of leaves whose number is accepted."""
        products = self._leaves.products(legs).get(0, {}).items()
        return {b: terms for b, terms in products if accept(len(self._leaves.bundles[b]))}


def _pairs(
    first: Stretches, second: Stretches
) -> Iterator[tuple[int, int, int, Summary, Polynomial, Polynomial]]:
    """The ways to put one stretch after another."""
    for start, ends in first.items():
        for (middle, a), x in ends.items():
            for (end, b), y in second.get(middle, {}).items():
                yield start, middle, end, _joined(a, b), x, y
