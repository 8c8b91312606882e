"""The leaves: the trees that solve the Schwinger-Dyson equation phi = x + V'(phi)."""

from collections import defaultdict
from itertools import groupby

from feyncount._dressing.bridges import Bridges
from feyncount._dressing.problem import Problem
from feyncount._dressing.ring import Polynomial

Fields = tuple[int, ...]  # a sorted multiset


class Leaves:
    """The vertices of a problem with leaves in some of their places and the others open."""

    def __init__(self, problem: Problem) -> None:
        self.bridges = Bridges(problem)
        self._problem, self._ring = problem, self.bridges.ring
        # For each number of open lines: the fields with leaves, the open ones, and the monomial.
        self._splits: dict[int, list[tuple[Fields, Fields, int]]] = defaultdict(list)
        for fields, monomial in problem.vertices:
            for leafy, rest in _splits(fields, self._ring.legs):
                self._splits[len(rest)].append((leafy, rest, monomial))
        self._products = self._grow()

    def _grow(self) -> dict[Fields, Polynomial]:
        """The product of phi^n/n! over each multiset of fields, found leg by leg."""
        problem, ring = self._problem, self._ring
        wanted = {leafy for splits in self._splits.values() for leafy, _, _ in splits}
        larger = [fields for fields in wanted if len(fields) > 1]
        by_legs: dict[Fields, dict[int, Polynomial]] = defaultdict(dict)
        for source, (field, _) in enumerate(problem.legs):
            by_legs[field,][1] = {self.bridges.leg(source): 1}
        for legs in range(2, ring.legs + 1):
            for fields in larger:
                first, rest = by_legs[fields[:1]], by_legs[fields[1:]]
                total: Polynomial = {}
                for some, leaf in first.items():
                    if legs - some in rest:
                        ring.add_product(total, leaf, rest[legs - some])
                if total:
                    equal = fields.count(fields[0])
                    by_legs[fields][legs] = {m: value // equal for m, value in total.items()}
            roots: dict[int, Polynomial] = defaultdict(dict)
            for leafy, (root,), monomial in self._splits[1]:
                if legs in by_legs[leafy]:
                    ring.add_shifted(roots[root], by_legs[leafy][legs], monomial)
            for root, trees in roots.items():
                if leaf := self.bridges.cross(trees, root, in_leaf=True):
                    by_legs[problem.anti[root],][legs] = leaf
        products = {
            fields: {m: value for part in parts.values() for m, value in part.items()}
            for fields, parts in by_legs.items()
        }
        return products | {(): {0: 1}}

    def vertex(self, lines: int, bare: bool = False) -> dict[Fields, Polynomial]:
        """The derivative of the potential at phi, or at 0 if `bare`, by the fields of its lines."""
        result: dict[Fields, Polynomial] = defaultdict(dict)
        for leafy, rest, monomial in self._splits[lines]:
            if not (bare and leafy) and self._products.get(leafy):
                self._ring.add_shifted(result[rest], self._products[leafy], monomial)
        return result

    def trees(self) -> Polynomial:
        """The tree diagrams, each found from the vertex at the first leg."""
        ring, (field, _) = self._ring, self._problem.legs[0]
        return {
            monomial + ring.source(0): value
            for monomial, value in self.vertex(1)[field,].items()
            if ring.has_all_legs(monomial + ring.source(0))
        }


def _splits(fields: Fields, most: int) -> list[tuple[Fields, Fields]]:
    """The ways to take at most `most` fields out of a multiset, each with what remains."""
    splits: list[tuple[Fields, Fields]] = [((), ())]
    for _, group in groupby(fields):
        same = tuple(group)
        splits = [
            (taken + same[:n], rest + same[n:])
            for taken, rest in splits
            for n in range(min(len(same), most - len(taken)) + 1)
        ]
    return splits
