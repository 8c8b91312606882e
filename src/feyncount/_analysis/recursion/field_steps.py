"""The steps of the recursion for processes, with a current for each subset of legs and field.

A current is *needed* if the other legs have a current of the antifield, with few enough loops for
both: the two then join into the amplitude.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

from feyncount._analysis.recursion.graphs import Names, propagating
from feyncount._model.charges import conserved_charge
from feyncount._request.request import Request
from feyncount._runtime.progress import counted

Subset = tuple[int, ...]  # how many legs of each field
Joined = int  # some currents: a few bits for their loops in all, and for the number of each field
_BITS = 20


class Steps(NamedTuple):
    """All steps, and those whose current reaches the amplitude."""

    total: int = 0
    needed: int = 0


class Recursion:
    """For processes with legs of these `names`, which share their currents."""

    def __init__(
        self, request: Request, names: Sequence[str], graphs: Callable[[Names, int], int]
    ) -> None:
        theory = self._theory = request.theory
        self._names, self._graphs, self._loops = names, graphs, request.loops[-1]
        self._unit = {name: 1 << _BITS * n for n, name in enumerate(theory.by_name, 1)}
        self._propagating = propagating(request)
        vertices = [
            vertex.fields for vertex in theory.vertices_up_to(request.legs[-1] + 2 * self._loops)
        ]
        self._charge = conserved_charge({name: theory.anti(name) for name in self._unit}, vertices)
        self._bare = Counter(sum(map(self._unit.__getitem__, own)) for own in vertices)
        self._parts = {part for own in vertices for part in self._parts_of(own)}
        self._splits: dict[Subset, dict[Joined, int]] = {}  # into two currents or more
        self._currents: dict[Subset, dict[tuple[str, int], int]] = {}  # steps by field and order
        self._joined: dict[Subset, list[Joined]] = {}  # the same currents
        self._vertices = cache(self._vertices_for)

    def _parts_of(self, fields: Sequence[str]) -> Iterator[Joined]:
        each = (
            [n * self._unit[name] for n in range(times + 1)]
            for name, times in Counter(fields).items()
        )
        return map(sum, product(*each))

    def steps(self, legs: Sequence[str]) -> list[Steps]:
        """Those up to each loop order. The last subset makes only the current of the last leg."""
        if len(legs) < 3:
            return [Steps()] * (self._loops + 1)
        every, first = (tuple(map(own.count, self._names)) for own in (legs, legs[:-1]))
        for subset in counted(
            "currents", [s for s in _subsets(every) if 0 < sum(s) < len(legs) - 1]
        ):
            if subset not in self._currents:
                self._grow(subset)
        last = self._made(first, (self._theory.anti(legs[-1]),))
        found = [(order, order, n) for (_, order), n in last.items()]  # its loops, those in all
        for subset in (s for s in _subsets(first) if 1 < sum(s) < len(legs) - 1):
            rest = self._currents[tuple(n - m for n, m in zip(every, subset, strict=True))]
            for (field, order), n in self._currents[subset].items():
                ends = (more for own, more in rest if own == self._theory.anti(field))
                whole = order + min(ends, default=self._loops + 1)
                found.append((order, whole, n * prod(map(comb, first, subset))))
        return [
            Steps(*(sum(each[2] for each in found if each[kind] <= loops) for kind in (0, 1)))
            if any(order <= loops for _, order in last)
            else Steps()
            for loops in range(self._loops + 1)
        ]

    def _grow(self, subset: Subset) -> None:
        if sum(subset) == 1:
            self._splits[subset], currents = {}, {(self._names[subset.index(1)], 0): 0}
        else:
            currents = self._made(subset, tuple(self._propagating))
        self._currents[subset] = currents
        self._joined[subset] = [self._unit[field] + order for field, order in currents]

    def _made(self, subset: Subset, fields: Names) -> dict[tuple[str, int], int]:
        """The steps that make the currents of a subset with these fields, by field and order."""
        found: dict[tuple[str, int], int] = defaultdict(int)
        for joined, ways in self._split(subset).items():
            order = joined % (1 << _BITS)
            for more in range(self._loops + 1 - order):
                for field, number in self._vertices(joined - order, more, fields):
                    found[field, order + more] += ways * number
        return found

    def _split(self, subset: Subset) -> dict[Joined, int]:
        """Each split is the current with the first leg, and one or several for the rest."""
        if subset not in self._splits:
            found: dict[Joined, int] = defaultdict(int)
            for own, ways in _with_first_leg(subset):
                if firsts := self._joined[own]:
                    rest = tuple(n - m for n, m in zip(subset, own, strict=True))
                    for others, n in (
                        *self._splits[rest].items(),
                        *((j, 1) for j in self._joined[rest]),
                    ):
                        for first in firsts:
                            found[first + others] += ways * n
            self._splits[subset] = {j: n for j, n in found.items() if self._can_meet(j)}
        return self._splits[subset]

    def _can_meet(self, joined: Joined) -> bool:
        """With no loop to spare, it takes a bare vertex."""
        order = joined % (1 << _BITS)
        return order < self._loops or (order == self._loops and joined - order in self._parts)

    def _vertices_for(self, joined: Joined, loops: int, fields: Names) -> list[tuple[str, int]]:
        """The fields that some currents can make at a vertex with so many loops, and the ways."""
        anti = self._theory.anti
        if not loops:
            return [(f, n) for f in fields if (n := self._bare[joined + self._unit[anti(f)]])]
        names = [n for n, unit in self._unit.items() for _ in range(joined // unit % (1 << _BITS))]
        charge = sum(map(self._charge.__getitem__, names))
        fitting = (field for field in fields if self._charge[field] == charge)
        return [
            (f, n) for f in fitting if (n := self._graphs((*sorted([*names, anti(f)]),), loops))
        ]


def _subsets(legs: Subset) -> Iterator[Subset]:
    """Each comes after its own subsets."""
    return product(*(range(n + 1) for n in legs))


def _with_first_leg(subset: Subset) -> Iterator[tuple[Subset, int]]:
    """The proper parts of a subset that hold one chosen leg, and how many there are of each."""
    first = next(i for i, n in enumerate(subset) if n)
    others = tuple(n - (i == first) for i, n in enumerate(subset))
    for part in _subsets(others):
        if part != others:
            yield (
                (*part[:first], part[first] + 1, *part[first + 1 :]),
                prod(map(comb, others, part)),
            )
