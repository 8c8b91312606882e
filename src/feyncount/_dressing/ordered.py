"""The trees that can be drawn with their legs in a given order, without listing them.

Every leaf of such a tree holds an interval of the legs, and is a vertex with the leaves of some
consecutive shorter intervals. Intervals that have the same sources have the same leaves.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from feyncount._combinatorics.sets import BitSet, only
from feyncount._dressing.problem import Problem, Source
from feyncount._runtime.progress import counted
from feyncount._tensors.ring import Monomial, Polynomial, Ring

# Consecutive leaves: by their sorted fields, and by the roles of those that are single legs.
Runs = dict[tuple[tuple[int, ...], BitSet], Polynomial]


def ordered_trees(problem: Problem, legs: Sequence[Source]) -> Polynomial:
    """Those with these sources in this order, for each monomial of the gradings."""
    trees, (field, role) = _Trees(problem), legs[-1]
    names: dict[tuple[int, Source], int] = {}  # an interval, by a shorter one and its last leg
    intervals = [[-1] for _ in legs]  # for each start, the number of the interval of each length
    for length in counted("ordered trees", range(1, len(legs))):
        for start in range(len(legs) - length):
            key = intervals[start][-1], legs[start + length - 1]
            if key not in names:
                names[key] = len(names)
                cuts = range(1, length)
                splits = [(intervals[start][n], intervals[start + n][length - n]) for n in cuts]
                trees.add(legs[start : start + length], splits)
            intervals[start].append(names[key])
    return trees.closed(trees.runs[intervals[0][-1]], only(role)).get(field, {})


class _Trees:
    """For each interval, in the order in which they are added: its leaves, and its runs."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._ring = problem, Ring([(0,)], problem.caps)
        self._vertices: dict[tuple[int, ...], list[tuple[int, Monomial]]] = defaultdict(list)
        self._possible: set[tuple[int, ...]] = set()  # the fields of the runs that can be closed
        for fields, monomial in problem.vertices:
            for root in set(fields):
                rest = fields[: fields.index(root)] + fields[fields.index(root) + 1 :]
                self._vertices[rest].append((root, monomial))
                self._possible |= _parts(rest)
        self.leaves: list[Runs] = []
        self.runs: list[Runs] = []  # of one leaf or more

    def add(self, legs: Sequence[Source], splits: Iterable[tuple[int, int]]) -> None:
        """A run of several leaves is a first leaf, and a run on the rest of the interval."""
        problem, runs = self._problem, defaultdict[Any, Polynomial](dict)
        for first, rest in splits:
            for (field, own), leaf in self.leaves[first].items():
                for (others, held), terms in self.runs[rest].items():
                    if (fields := tuple(sorted(field + others))) in self._possible:
                        self._ring.add_dealt(runs[fields, own | held], leaf, terms, 1)
        leaves: Runs = defaultdict(dict)
        if len(legs) == 1:
            leaves[(legs[0][0],), only(legs[0][1]) if problem.holding else 0] = {0: 1}
        roles = Counter(role for _, role in legs)
        weights = problem.bridges[
            tuple(roles[role] for role in range(len(next(iter(problem.bridges)))))
        ]
        for root, terms in self.closed(runs, 0).items():
            self._ring.add_shifted(leaves[(problem.anti[root],), 0], terms, weights[root])
        self.leaves.append(leaves)
        self.runs.append({**runs, **leaves})

    def closed(self, runs: Runs, also_held: BitSet) -> dict[int, Polynomial]:
        """The vertices on some runs, by the field of their one remaining line."""
        found: dict[int, Polynomial] = defaultdict(dict)
        for (fields, held), terms in runs.items():
            if (own := self._problem.holding.get(held | also_held, 0)) is not None:
                for root, monomial in self._vertices.get(fields, ()):
                    self._ring.add_shifted(found[root], terms, self._ring.product(monomial, own))
        return found


def _parts(fields: tuple[int, ...]) -> set[tuple[int, ...]]:
    """All multisets within a sorted one."""
    parts: set[tuple[int, ...]] = {()}
    for field in fields:
        parts |= {(*part, field) for part in parts}
    return parts
