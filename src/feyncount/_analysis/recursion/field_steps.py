"""The steps of the recursion for a process, with a current for each subset of legs and field."""

from collections import Counter
from functools import cache
from itertools import combinations, product
from math import comb, prod

from feyncount._counting import run
from feyncount._request.conservation import why_zero
from feyncount._request.process import Process
from feyncount._request.request import Request
from feyncount._request.selection import ONEPI, LineSum, Selection
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.progress import report

Subset = tuple[int, ...]  # how many legs of each field
Names = tuple[str, ...]


def field_steps(request: Request, legs: list[str], loops: int) -> int:
    """The steps up to a loop order. The last subset makes only the current of the last leg."""
    if len(legs) < 3:
        return 0
    theory, graphs = request.theory, _Vertices(request)
    names, totals = zip(*Counter(legs[:-1]).items(), strict=True)
    currents: dict[Subset, set[tuple[str, int]]] = {}  # their fields and loop orders
    splits: dict[Subset, Counter[tuple[Names, int]]] = {}  # into one or more currents
    subsets = sorted(product(*(range(n + 1) for n in totals)), key=sum)[1:]
    steps = 0
    for done, subset in enumerate(subsets):
        report("currents", done, len(subsets))
        first = next(i for i, n in enumerate(subset) if n)
        splits[subset] = Counter()
        for own, ways in _with_first_leg(subset, first):
            rest = tuple(n - m for n, m in zip(subset, own, strict=True))
            for (field, order), ((others, more), n) in product(currents[own], splits[rest].items()):
                fields = tuple(sorted((field, *others)))
                if order + more <= loops and (loops or fields in graphs.parts):
                    splits[subset][fields, order + more] += ways * n
        currents[subset] = {(names[first], 0)} if sum(subset) == 1 else set()
        wanted = [theory.anti(legs[-1])] if subset == totals else graphs.propagating
        for ((fields, order), n), field in product(splits[subset].items(), wanted):
            for more in range(loops + 1 - order):
                number = graphs.count(tuple(sorted((*fields, theory.anti(field)))), more)
                if number:
                    currents[subset].add((field, order + more))
                    steps += n * number * prod(map(comb, totals, subset))
        splits[subset].update(((field,), order) for field, order in currents[subset])
    return steps if currents[totals] else 0


def _with_first_leg(subset: Subset, first: int) -> list[tuple[Subset, int]]:
    """The proper parts of a subset that hold one chosen leg, and how many there are of each."""
    others = [n - (i == first) for i, n in enumerate(subset)]
    return [
        (tuple(m + (i == first) for i, m in enumerate(part)), prod(map(comb, others, part)))
        for part in product(*(range(n + 1) for n in others))
        if list(part) != others
    ]


class _Vertices:
    """The bare vertices and the 1PI graphs of a request's model."""

    def __init__(self, request: Request) -> None:
        theory = request.theory
        self._request = request
        forbidden = set()
        for bound in request.selection.bounds:
            if not isinstance(bound.total, LineSum):
                raise FeyncountError("cost does not take bounds on coupling orders; leave them out")
            if bound.total.kind == "iprop":
                forbidden |= {theory.by_name[name] for name, _ in bound.total.weights or ()}
        self.propagating = [n for n, field in theory.by_name.items() if field not in forbidden]
        vertices = theory.vertices_up_to(request.legs[0])
        self._bare = Counter(tuple(sorted(vertex.fields)) for vertex in vertices)
        self.parts = {p for v in self._bare for n in range(2, len(v)) for p in _parts(v, n)}
        self.count = cache(self._count)

    def _count(self, fields: Names, loops: int) -> int:
        if loops == 0:
            return self._bare[fields]
        if why_zero(self._request.theory, Process.of(fields), loops):
            return 0
        onepi = ONEPI & Selection(bounds=self._request.selection.bounds)
        request = self._request._replace(
            process=Process.of(fields), legs=[len(fields)], loops=[loops], selection=onepi
        )
        return int(run.table(request)[len(fields), loops])


def _parts(fields: Names, size: int) -> set[Names]:
    return {fields[:size]} if fields[0] == fields[-1] else set(combinations(fields, size))
