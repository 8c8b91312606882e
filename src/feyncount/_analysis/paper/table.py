"""The paper's cells as a result: all of them for programs, and those that differ for readers."""

from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from feyncount._analysis.paper.cells import MISPRINT, Printed, Value
from feyncount._analysis.paper.conventions import EXPLANATIONS
from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View


class Paper(list[dict[str, Any]], Tabular):
    """A row for each cell of the paper's tables. A notebook shows those that differ from print."""

    def _view(self, style: str) -> View:
        if style in FOR_PROGRAMS:
            return View([{**row, **_results(row, Result)} for row in self])
        return View([_difference(row) for row in self if row["cause"]], footer=summary(self))


def paper_of(cells: Iterable[Printed]) -> Paper:
    """With plain values."""
    return Paper(
        {
            "table": cell.row if cell.table == "branch point" else cell.table,
            "model": cell.model,
            "legs": None if cell.loops is None else int(cell.row),
            "loops": int(cell.row) if cell.table == "w_L" else cell.loops,
            "printed": cell.printed,
            "correct": cell.correct,
            "reproduced": cell.reproduced,
            "cause": cell.cause,
        }
        for cell in cells
    )


def as_printed(table: str, value: Value) -> Result:
    """A value with as many digits as the paper's table has."""
    return Result(Decimal(f"{float(value):.4f}") if table == "ratio" else value)


def _results(row: dict[str, Any], cell: Callable[[Value], Result]) -> Row:
    return {name: cell(row[name]) for name in ("correct", "reproduced") if row[name] is not None}


def _difference(row: dict[str, Any]) -> Row:
    printed = Decimal(row["printed"]) if "." in row["printed"] else Fraction(row["printed"])
    return {**row, "printed": Result(printed), **_results(row, partial(as_printed, row["table"]))}


def summary(rows: Paper) -> list[str]:
    """How many cells match, and what the conventions are."""
    causes = Counter(row["cause"] for row in rows)
    reproduced = len(rows) - causes[None] - causes[MISPRINT]
    return [
        f"{len(rows)} cells: {causes[None]} match, {reproduced} are reproduced under the "
        f"paper's conventions, and {causes[MISPRINT]} are misprints.",
        "",
        *(f"- {name}: {text}" for name, text in EXPLANATIONS.items()),
    ]
