"""The leaves: the trees that solve the Schwinger-Dyson equation phi = x + V'(phi).

They are found once for each set of sources, and serve every subprocess that has those. Leaves
without labels can be equal, and a vertex then takes a multiset of them: the equation has its
cycle-index form.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from math import factorial
from typing import NamedTuple

from feyncount._combinatorics.sets import BitSet, only, without
from feyncount._dressing.bridges import Bridges
from feyncount._dressing.problem import Multiset, Problem
from feyncount._runtime.progress import tick
from feyncount._tensors.ring import Monomial, Polynomial

Bundle = int  # the number of a multiset of fields that can be the leaves of one vertex
# What a vertex holds itself, if the selection looks at that: the roles of its own legs, and
# one more member if it has a leaf without legs.
Held = BitSet
Products = dict[Held, dict[Bundle, Polynomial]]
_EMPTY: Bundle = 0


class Opening(NamedTuple):
    """A vertex, by its place in the problem, and the lines that stay open beside a bundle."""

    vertex: int
    lines: Multiset
    monomial: Monomial


class Attached(NamedTuple):
    """A vertex with a set of leaves: the bundle, the sources that those hold, and the weight."""

    opening: Opening
    bundle: Bundle
    held: Held
    sources: Monomial
    weight: Monomial
    times: int
    barred: tuple[int, ...] = ()  # the numbers of legs that the rest of a diagram must not have


class Leaves:
    """The vertices of a problem with leaves in some of their places and the others open."""

    def __init__(self, problem: Problem) -> None:
        self.bridges = Bridges(problem)
        self._problem, self._ring = problem, self.bridges.ring
        ring, numbers = self._ring, {Multiset(): _EMPTY}
        # By the number of open lines, by the vertex's loop order, and by the bundle.
        self.openings: dict[int, dict[int, dict[Bundle, list[Opening]]]] = defaultdict(dict)
        possible, most_lines = _leaf_fields(problem), max(2 * problem.loops, 1)
        for vertex, (fields, monomial) in enumerate(problem.vertices):
            if sum([field not in possible for field in fields]) > most_lines:
                continue
            order = ring.sources(monomial)[0]
            for leafy, rest in _splits(fields, possible, ring.legs + ring.order):
                own = self.openings[len(rest)].setdefault(order, {})
                own.setdefault(numbers.setdefault(leafy, len(numbers)), []).append(
                    Opening(vertex, rest, monomial)
                )
        self.bundles = list(numbers)
        self.larger: list[dict[int, Bundle]] = [{} for _ in numbers]  # with one more field
        for fields, bundle in numbers.items():
            for field in set(fields):
                place = fields.index(field)
                self.larger[numbers[fields[:place] + fields[place + 1 :]]][field] = bundle
        self.sources = {ring.source(i): source for i, source in enumerate(problem.sources(), 1)}
        self._splittable = "onshellx" in problem.options
        self._looks = self._splittable or bool(problem.holding)
        roles = len(next(iter(problem.bridges)))  # its keys have a place for each
        self.legless: Held = only(roles)
        self._leaves: dict[Monomial, dict[int, Polynomial]] = {0: {}}
        self._products: dict[Monomial, Products] = {0: {0: {_EMPTY: {0: 1}}}}

    def leaves(self, sources: Monomial) -> dict[int, Polynomial]:
        """The leaves with just these sources, by the field that they bring to a vertex."""
        self.products(sources)
        return self._leaves[sources]

    def products(self, sources: Monomial) -> Products:
        """The sets of leaves that share just these sources, by their fields."""
        if sources not in self._products:
            for part, _ in self._ring.parts(sources):
                if part not in self._products:
                    self._grow(part)
                    tick()
        return self._products[sources]

    def held(self, leaf: Monomial) -> Held:
        """What a leaf with these sources is to its vertex."""
        if not self._looks:
            return 0
        if leaf in self.sources:
            return only(self.sources[leaf][1])
        return self.legless if self._splittable and not self._ring.degree(leaf) else 0

    def _grow(self, sources: Monomial) -> None:
        """First the sets of several leaves; then the single ones, which grow from those."""
        products = self._products[sources] = self._several(sources)
        leaves = {}
        if sources in self.sources:
            leaves[self.sources[sources][0]] = {self.bridges.leg(sources): 1}
        for (root,), trees in self.vertex(sources, 1).items():
            if leaf := self.bridges.cross(trees, root):
                leaves[self._problem.anti[root]] = leaf
        singles = self.larger[_EMPTY]
        for field in leaves.keys() & singles.keys():
            products.setdefault(self.held(sources), {})[singles[field]] = leaves[field]
        self._leaves[sources] = leaves

    def first_leaves(self, sources: Monomial) -> Iterator[tuple[Monomial, int, int]]:
        """The sources of one leaf among several, its copies, and the ways to choose it.

        It is the leaf with the first label. Without labels each unit of one source is pointed at
        in turn, and its leaf may have copies.
        """
        ring = self._ring
        if ring.labels(sources):
            yield from ((own, 1, ways) for own, ways in ring.parts(sources, with_first=True)[:-1])
            return
        pointed = next(i for i, n in enumerate(ring.sources(sources)) if n)
        for own, _ in ring.parts(sources)[1:-1]:
            copies, ways = 1, ring.sources(own)[pointed]
            while ways and ring.is_part(own, sources - (copies - 1) * own):
                yield own, copies, ways
                copies += 1

    def _several(self, sources: Monomial) -> Products:
        """A set of leaves is a first leaf, and a set of the others."""
        ring, products = self._ring, defaultdict[Held, dict[Bundle, Polynomial]](dict)
        for own, copies, ways in self.first_leaves(sources):
            if first := self._leaves[own]:
                if copies > 1:
                    first = {f: ring.copies(leaf, copies, copies) for f, leaf in first.items()}
                self._join(products, first, copies, self.held(own), sources - copies * own, ways)
        if not ring.labels(sources):
            units = next(filter(None, ring.sources(sources)))
            for by_bundle in products.values():
                for bundle, terms in by_bundle.items():
                    by_bundle[bundle] = {m: value // units for m, value in terms.items()}
        return products

    def _join(
        self,
        products: Products,
        first: dict[int, Polynomial],
        copies: int,
        held: Held,
        rest: Monomial,
        ways: int,
    ) -> None:
        """Add the sets of so many copies of a `first` leaf and leaves with the `rest`."""
        add, larger = self._ring.add_dealt, self.larger
        for others_held, by_bundle in self._products[rest].items():
            found = products[held | others_held]
            for bundle, others in by_bundle.items():
                for field in larger[bundle].keys() & first.keys():
                    grown: Bundle | None = larger[bundle][field]
                    for _ in range(copies - 1):
                        grown = None if grown is None else larger[grown].get(field)
                    if grown is not None:
                        add(found.setdefault(grown, {}), first[field], others, ways)

    def pairs(self, first: Monomial, second: Monomial, ways: int) -> dict[Bundle, Polynomial]:
        """The sets of two leaves, one with each of these `parts` of some labelled legs."""
        found: Products = defaultdict(dict)
        self.products(first + second)
        self._join(found, self._leaves[first], 1, 0, second, ways)
        return {
            bundle: terms for bundle, terms in found[0].items() if len(self.bundles[bundle]) == 2
        }

    def attached(self, sources: Monomial, lines: int, leg: Monomial = 0) -> Iterator[Attached]:
        """The vertices with so many open lines that hold just these sources, with their own order.

        With a `leg`, that takes the place of one open line.
        """
        ring, inner = self._ring, lines - 1 if leg else lines
        for order, openings in self.openings[lines].items():
            if order > (carried := ring.sources(sources)[0]):
                continue
            rest = sources - order * ring.source(0)
            times = (
                factorial(carried) // factorial(carried - order) if self._problem.weighted else 1
            )
            for held, by_bundle in self.products(rest).items():
                whole = held | self.held(leg) if leg else held
                own = self._problem.holding.get(without(whole, self.legless), 0)
                barred = self._barred(whole, inner)
                if own is not None and self.may_be(sources, barred):
                    for bundle in by_bundle.keys() & openings.keys():
                        degree = len(self.bundles[bundle]) + lines
                        if self._splittable and self._splits_off(whole, inner, degree):
                            continue
                        for opening in openings[bundle]:
                            weight = (
                                ring.product(opening.monomial, own) if own else opening.monomial
                            )
                            if weight is not None:
                                yield Attached(opening, bundle, held, rest, weight, times, barred)

    def _splits_off(self, held: Held, lines: int, degree: int) -> bool:
        """For `onshellx`: whether a leg of its own and a leaf without legs could be split off."""
        is_tadpole_on_a_line = (self._ring.legs, lines, degree) == (2, 0, 3)  # too small to split
        return (
            bool(without(held, self.legless) and held & self.legless) and not is_tadpole_on_a_line
        )

    def _barred(self, held: Held, lines: int) -> tuple[int, ...]:
        """So could its open lines: with one leg beyond them, or none and a leg of its own."""
        if not (self._splittable and lines and self._ring.legs > 2):
            return ()
        return (0, 1) if without(held, self.legless) else (1,)

    def may_be(self, sources: Monomial, barred: tuple[int, ...]) -> bool:
        """Whether the legs beyond a part are not barred. With several rows, `add` sees to it."""
        beyond = self.bridges.beyond
        return not barred or beyond.varies or beyond.legs(sources) not in barred

    def add(self, total: Polynomial, found: Attached, sign: int = 1) -> None:
        """Add the terms of a vertex with leaves."""
        terms = self._products[found.sources][found.held][found.bundle]
        if found.barred and self.bridges.beyond.varies:
            terms = self.bridges.beyond.unless(terms, found.barred)
        self._ring.add_shifted(total, terms, found.weight, sign * found.times)

    def vertex(
        self, sources: Monomial, lines: int, leg: Monomial = 0
    ) -> dict[Multiset, Polynomial]:
        """The part of a derivative of the potential with these sources, by the open fields."""
        result: dict[Multiset, Polynomial] = defaultdict(dict)
        for found in self.attached(sources, lines, leg):
            self.add(result[found.opening.lines], found)
        return result


def _leaf_fields(problem: Problem) -> set[int]:
    """The fields that a leaf may bring, however many legs it would take."""
    found = {field for field, _ in problem.sources()}
    size = -1
    while size < len(found):
        size = len(found)
        for fields, _ in problem.vertices:
            if found.isdisjoint(fields[:2]) and len(fields) > 1:  # the common case, quickly
                continue
            missing = [field for field in fields if field not in found]
            if len(missing) < 2:
                found.update([problem.anti[root] for root in missing or fields])
    return found


def _splits(fields: Multiset, possible: set[int], most: int) -> list[tuple[Multiset, Multiset]]:
    """The ways to take at most `most` possible fields out of a multiset, and what remains."""
    splits: list[tuple[Multiset, Multiset]] = [((), ())]
    for field, group in groupby(fields):
        same = tuple(group)
        splits = [
            (taken + same[:n], rest + same[n:])
            for taken, rest in splits
            for n in range(min(len(same), most - len(taken)) + 1 if field in possible else 1)
        ]
    return splits
