"""Sort the diagrams of a cell into the parts of a breakdown, and label those."""

from collections import defaultdict
from typing import Any, NamedTuple

from feyncount._counting.methods.base import Tally
from feyncount._counting.results import Part, exact
from feyncount._display.cells import Fields
from feyncount._plans.plan import Key
from feyncount._plans.solve import Number
from feyncount._request.request import Cell, Request
from feyncount._request.selection import LegVertices
from feyncount._request.splits import Split
from feyncount._skeletons.skeleton import SkeletonGraph


class _Value(NamedTuple):
    """Where a part stands in one column: its place in their order, its label, and that as data."""

    rank: tuple[Any, ...]
    label: str
    details: tuple[tuple[str, tuple[tuple[str, int], ...]], ...] = ()


def parts_of(request: Request, cell: Cell, tally: Tally) -> list[Part]:
    """The parts that have diagrams."""
    names = [[*split.sums(request.theory, *cell)] for split in request.by]
    merged: dict[tuple[_Value, ...], Number] = defaultdict(int)
    for place, (subprocess, parts) in enumerate(tally.items()):
        process = _Value((place,), Fields(subprocess))
        for key, count in parts.items():
            sums, values = iter(key.sums), []
            for split, own in zip(request.by, names, strict=True):
                totals = tuple((name, next(sums)) for name in own)
                values.append(process if split.name == "process" else _value(split, key, totals))
            merged[tuple(values)] += count
    return [
        Part(
            tuple(value.label for value in values),
            {name: dict(data) for value in values for name, data in value.details},
            exact(count, request.weighted),
        )
        for values, count in sorted(merged.items())
        if count
    ]


def _value(split: Split, key: Key, totals: tuple[tuple[str, int], ...]) -> _Value:
    if split.total is not None or split.name == "counterterms":
        number = totals[0][1] if totals else key.order
        if isinstance(split.total, LegVertices) and number > len(split.total.legs):
            return _Value((len(split.total.legs) + 1,), "shared")  # with another leg
        return _Value((number,), str(number))
    if split.name == "skeleton":
        if not isinstance(skeleton := key.label, SkeletonGraph):
            return _Value((), "tree")
        edges = () if skeleton.name == "ring" else skeleton.edges
        return _Value((len(skeleton.edges) - skeleton.size, len(edges), edges), skeleton.name)
    falling = tuple(-n for _, n in totals)
    if split.name == "order":
        return _Value(
            falling, " ".join(f"{name}=={n}" for name, n in totals), (("orders", totals),)
        )
    return _Value(falling, " ".join(f"{k}^{n}" for k, n in totals if n), (("vertices", totals),))
