"""Every number in the paper's tables beside the library's, with the cause of any difference."""

import csv
from collections.abc import Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from feyncount._analysis.growth.asymptotics import asymptotics
from feyncount._analysis.paper import conventions
from feyncount._analysis.recursion.cost import Cost, costs_of
from feyncount._counting.arguments import make_request
from feyncount._readers.ufo.expressions import Evaluator
from feyncount._readers.ufo.operations import FORMULAS
from feyncount._runtime.errors import Place

MODELS = ("phi3", "phi4", "gluon", "effective")
MISPRINT = "misprint"
_COUNTS = {
    "connected": ("", False),
    "amputated": ("amputated", False),
    "1PI": ("onepi", False),
    "connected weighted": ("", True),
    "1PI weighted": ("onepi", True),
}
_TOLERANCE = {"ratio": Fraction(1, 1000), "branch point": Fraction(1, 10**11)}

Value = int | Fraction | Decimal


class Printed(NamedTuple):
    """A printed number. If it differs, `cause` is a misprint or the conventions that give it."""

    table: str
    loops: int | None
    row: str  # the legs; the loops of w_L; the name of a constant
    model: str
    printed: str
    correct: Value
    cause: str | None = None
    reproduced: Value | None = None


def recompute() -> Iterator[Printed]:
    """All cells, in the paper's order."""
    lines = Path(__file__).with_name("printed.csv").read_text(encoding="ascii").splitlines()
    for line in csv.DictReader(line for line in lines if not line.startswith("#")):
        table, row, loops = (
            line["table"],
            line["row"],
            int(line["loops"]) if line["loops"] else None,
        )
        for model in MODELS:
            if line[model] != "-":
                correct = _correct(table, loops or 0, row, model)
                yield _explain(Printed(table, loops, row, model, line[model], correct))


@cache
def _costs(model: str) -> dict[tuple[int, int], Cost]:
    return costs_of(make_request(model, None, range(13), range(3)), auxiliary=False)


def _correct(table: str, loops: int, row: str, model: str) -> Value:
    if table == "branch point":
        constant: Decimal = getattr(asymptotics(model, terms=0), row)
        return constant
    if table == "w_L":
        return asymptotics(model, loops=int(row), terms=0).w or 0
    if table in _COUNTS:
        return conventions.counts(model, *_COUNTS[table])[int(row), loops]
    cost = _costs(model)[int(row), loops]
    return (cost.ratio or 0) if table == "ratio" else cost.steps


def _matches(cell: Printed, value: Value) -> bool:
    if cell.table == "branch point":
        printed = Fraction(Evaluator().formula(cell.printed, FORMULAS, Place("printed.csv")).real)
    else:
        printed = Fraction(cell.printed)
    return abs(printed - Fraction(value)) <= _TOLERANCE.get(cell.table, 0)


def _explain(cell: Printed) -> Printed:
    if _matches(cell, cell.correct):
        return cell
    if cell.table in ("amputated", "cost", "ratio"):
        followed = _under(cell, conventions.EXPLANATIONS)
        if _matches(cell, followed):  # name the fewest conventions that give this very number
            for size in range(1, len(conventions.EXPLANATIONS) + 1):
                for chosen in combinations(conventions.EXPLANATIONS, size):
                    if _under(cell, chosen) == followed:
                        return cell._replace(cause=", ".join(chosen), reproduced=followed)
    return cell._replace(cause=MISPRINT)


def _under(cell: Printed, chosen: Collection[str]) -> int | Fraction:
    """The cell's value under some of the paper's conventions."""
    model, legs, loops = cell.model, int(cell.row), cell.loops or 0
    if cell.table == "amputated":
        return conventions.amputated(model, legs, loops, chosen)
    steps = conventions.steps(model, legs, loops, chosen)
    if cell.table == "cost":
        return steps
    return Fraction(
        steps, sum(conventions.amputated(model, legs, n, chosen) for n in range(loops + 1))
    )
