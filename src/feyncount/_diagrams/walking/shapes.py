"""The diagrams of a problem without the labels of their legs: *shapes*."""

from collections.abc import Callable, Iterator
from functools import cached_property
from random import Random
from typing import Any, NamedTuple

from feyncount._combinatorics.sets import members
from feyncount._diagrams.walking.chains import Chain, Chains
from feyncount._diagrams.walking.dressings import Dressing, Dressings, Subnetwork
from feyncount._diagrams.walking.hubs import Hub, Hubs
from feyncount._diagrams.walking.orderly import Orderly
from feyncount._diagrams.walking.walk import Goal, Terms, Walker, terms
from feyncount._dressing.burnside import symmetries
from feyncount._dressing.factors import Factors, arrays_for
from feyncount._dressing.network import Network
from feyncount._dressing.problem import Legs, Problem, Source
from feyncount._dressing.sieve import Sieve
from feyncount._dressing.trees import first_leg
from feyncount._skeletons.quotient import Quotient, identity
from feyncount._skeletons.skeleton import SkeletonGraph
from feyncount._tensors.ring import Monomial, Polynomial

Layout = tuple[tuple[Hub, ...], tuple[tuple[int, int, Chain], ...]]  # by vertex, and the edges


class Shape(NamedTuple):
    """Vertices by their places in the problem; a line (a, b, f) brings f to b.

    A tree without a labelled leg is `rooted`: it is met once from each kind of its vertices.
    """

    vertices: list[int]
    lines: list[tuple[int, int, int]]
    legs: list[tuple[int, Source]]
    rooted: bool


class Shapes:
    """Those of one skeleton at a time, with the gradings that are `wanted`."""

    def __init__(self, problem: Problem, wanted: Callable[[list[int]], bool]) -> None:
        self._factors = factors = Factors(problem, arrays_for)
        self._hubs, self._wanted = Hubs(problem, factors.leaves), wanted
        self._walker = Walker(self._hubs)
        self._chains = Chains(factors, self._hubs)
        self._dressings = Dressings(factors, self._hubs, self._chains)
        self._sources = dict(zip(problem.targets, factors.ring.targets, strict=True))
        self._skeleton: SkeletonGraph | None = None
        self._only_identity = False
        self._starts: dict[Legs, Terms] = {}

    def close(self) -> None:
        """Free the tensors."""
        self._factors.memo.close()

    def turn_to(self, skeleton: SkeletonGraph | None, only_identity: bool = False) -> None:
        """Choose the skeleton, or None for trees. Lists need none of its other automorphisms."""
        if (skeleton, only_identity) == (self._skeleton, self._only_identity):
            return
        self._walker.forget(self._dressings)
        self._skeleton, self._only_identity, self._starts = skeleton, only_identity, {}
        vars(self).pop("_networks", None)

    @cached_property
    def _networks(self) -> list[tuple[Quotient, Polynomial, Goal]]:
        """The terms of Burnside's sum, each with the goal for one of its monomials."""
        skeleton, factors, dressings, found = self._skeleton, self._factors, self._dressings, []
        assert skeleton is not None
        sieve = Sieve(skeleton, factors.problem, max(factors.degrees))
        for quotient in (
            [identity(skeleton)] if self._only_identity else symmetries(factors, skeleton)
        ):
            for pattern in sieve.terms(quotient):  # at most one: no option needs a sieve here
                network = Network(factors, skeleton, [quotient])
                if root := network.root(quotient, pattern):
                    node = Subnetwork(root, quotient)
                    start = (
                        (dressings.node, node, ())
                        if not network.middle
                        else (dressings.mirrored, node)
                    )
                    found.append((quotient, network.value([(quotient, pattern, 1)]), start))
        return found

    def _start(self, legs: Legs) -> Terms:
        """The first choice: the gradings; a quotient, or None for a tree; and a goal."""
        if legs not in self._starts:
            ring, leaves, sources = self._factors.ring, self._factors.leaves, self._sources[legs]
            found: list[tuple[int, Monomial, Quotient | None, Goal]] = []
            if self._skeleton is None:
                leg = first_leg(leaves, sources) or 0
                lines = (leaves.sources[leg][0],) if leg else ()
                for m, value in sorted(
                    leaves.vertex(sources - leg, len(lines), leg)[lines].items()
                ):
                    found.append((value, m, None, (self._hubs.hub, lines, m, leg)))
            if self._skeleton:
                for quotient, values, start in self._networks:
                    for m, value in sorted(values.items()):
                        if ring.legs_of(m) == sources:
                            found.append((quotient.weight * value, m, quotient, (*start, m)))
            self._starts[legs] = terms(
                (value, (ring.grades(m), *rest))
                for value, m, *rest in found
                if self._wanted(ring.grades(m))
            )
        return self._starts[legs]

    def draw(self, legs: Legs, dice: Random) -> Shape:
        """One of them, by the method of Dixon and Wilf."""
        _, quotient, goal = self._start(legs).choose(dice)
        return self._shape(self._parts(quotient, self._walker.draw(goal, dice)), legs)

    def every(self, legs: Legs, part: slice) -> Iterator[tuple[Shape, list[int]]]:
        """A part of them, each with its gradings. Only trees can come more than once."""
        totals, start = self._start(legs)
        skeleton, unlabelled = self._skeleton, self._factors.problem.unlabelled
        is_first = skeleton and Orderly(skeleton, self._chains.turned, unlabelled).is_first
        for grades, quotient, goal in map(start, range(len(totals))):
            for value in self._walker.every(goal, part):
                if not is_first or is_first(value):
                    yield self._shape(self._parts(quotient, value), legs), grades

    def _parts(self, quotient: Quotient | None, value: Dressing | Hub) -> Layout:
        """Give each member of an orbit its copy, and put parallel edges in order."""
        if isinstance(value, Hub):
            return (value,), ()
        assert quotient is not None
        assert self._skeleton is not None
        hubs, edges = dict[int, Any](), []
        for place, own in value:
            if place >= 0:
                hubs.update(dict.fromkeys(members(quotient.vertices[place]), own))
            if place < 0:
                for a, b in quotient.arrows(self._skeleton, ~place):
                    edges.append(min((a, b, own), (b, a, self._chains.turned(own))))
        return tuple(hubs[vertex] for vertex in range(len(hubs))), tuple(sorted(edges))

    def _shape(self, parts: Layout, legs: Legs) -> Shape:
        hubs, lines, ends = [*parts[0]], list[tuple[int, int, int]](), []
        for start, end, chain in parts[1]:
            path = [start, *range(len(hubs), len(hubs) + len(chain) // 2), end]
            hubs += chain[1::2]
            lines += zip(path[1:], path, chain[::2], strict=False)
        for vertex, hub in enumerate(hubs):  # the list grows
            for field, role, branch in hub.leaves:
                if branch is None:
                    ends.append((vertex, (field, role)))
                else:
                    lines.append((len(hubs), vertex, field))
                    hubs.append(branch)
        rooted = not (self._skeleton or first_leg(self._factors.leaves, self._sources[legs]))
        return Shape([hub.vertex for hub in hubs], lines, ends, rooted)
