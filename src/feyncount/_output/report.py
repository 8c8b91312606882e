"""A readable report: the paper's tables, its two plots and its vacuum graphs, recomputed."""

import os
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import Any

from feyncount._analysis.paper.cells import MISPRINT, Cell, Value, recompute
from feyncount._analysis.paper.conventions import EXPLANATIONS
from feyncount._counting.api import count_table
from feyncount._counting.skeletons import skeletons
from feyncount._display.cells import Result, Row
from feyncount._display.views import Tabular
from feyncount._output import panels
from feyncount._output.canvas import encode, require_matplotlib
from feyncount._output.draw import draw
from feyncount._output.files import write_files
from feyncount._output.plots import plot
from feyncount._output.tables.render import render
from feyncount._runtime.errors import FeyncountError

_INTRODUCTION = """# "Counting loop diagrams", recomputed

The tables of E. van Eijk, R. Kleiss and A. Lazopoulos, "Counting loop diagrams: computational
complexity of higher-order amplitude evaluation", as feyncount computes them. Where the paper has
another number, the correct one is bold and the printed one follows in brackets. A ratio matches
if it is within 0.001.
"""
_FIGURES = """## Figures

![The two-loop vacuum graphs, with their symmetry factors](vacuum-graphs.png)

![The average symmetry factor of phi3 at one loop](symmetry-factor.png)

![The growth of D(N)](decompositions.png)
"""


class Paper(list[dict[str, Any]], Tabular):
    """A row for each cell. A notebook shows those that differ from print."""

    def _rows(self) -> list[Row]:
        return [row for row in self if row["cause"]]


def paper(output: str | os.PathLike[str] | None = None) -> Paper:
    """The paper's tables, recomputed: each cell with its `printed` and its `correct` value.

    With `output`, a report with the tables and figures is written into that folder.
    """
    rows = (row(cell).items() for cell in recomputed(output))
    return Paper({k: v.value if isinstance(v, Result) else v for k, v in own} for own in rows)


def recomputed(output: str | os.PathLike[str] | None) -> list[Cell]:
    """All cells, once the report is written if one is wanted."""
    if output is None:
        return list(recompute())
    require_matplotlib()
    cells, folder = list(recompute()), Path(output)
    contents = files(cells)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FeyncountError(f"cannot make the folder {str(output)!r}: {error.strerror}") from None
    write_files({folder / name: content for name, content in contents.items()})
    return cells


def row(cell: Cell) -> Row:
    """A cell for programs."""
    return {
        "table": cell.row if cell.table == "branch point" else cell.table,
        "model": cell.model,
        "legs": None if cell.loops is None else int(cell.row),
        "loops": int(cell.row) if cell.table == "w_L" else cell.loops,
        "printed": cell.printed,
        "correct": Result(cell.correct),
        "reproduced": None if cell.reproduced is None else Result(cell.reproduced),
        "cause": cell.cause,
    }


def summary(cells: Sequence[Cell]) -> str:
    """How many cells match, and what the conventions are."""
    kinds = Counter(
        cell.cause if cell.cause in (None, MISPRINT) else "convention" for cell in cells
    )
    lines = [
        f"{len(cells)} cells: {kinds[None]} match, {kinds['convention']} are reproduced under the "
        f"paper's conventions, and {kinds[MISPRINT]} are misprints.",
        "",
        *(f"- {name}: {text}" for name, text in EXPLANATIONS.items()),
    ]
    return "\n".join(lines) + "\n"


def _shown(cell: Cell, value: Value) -> Result:
    return Result(Decimal(f"{float(value):.4f}") if cell.table == "ratio" else value)


def differences(cells: Sequence[Cell]) -> list[Row]:
    """A row for each cell that differs from print."""
    return [
        {
            "table": cell.table,
            "model": cell.model,
            "legs": int(cell.row),
            "loops": cell.loops,
            "printed": Result(
                Decimal(cell.printed) if "." in cell.printed else Fraction(cell.printed)
            ),
            "correct": _shown(cell, cell.correct),
            "reproduced": None if cell.reproduced is None else _shown(cell, cell.reproduced),
            "cause": cell.cause,
        }
        for cell in cells
        if cell.cause
    ]


def files(cells: Sequence[Cell]) -> dict[str, bytes]:
    """The report's files by name."""
    parts = [_INTRODUCTION, summary(cells)]
    for (table, loops), own in groupby(cells, lambda cell: (cell.table, cell.loops)):
        heading = {"branch point": "constant", "w_L": "L"}.get(table, "N")
        rows = [
            {heading: row} | {"w_L" if table == "w_L" else c.model: _entry(c) for c in across}
            for row, across in groupby(own, lambda cell: cell.row)
        ]
        order = "" if loops is None else f", {'up to ' * (table in ('cost', 'ratio'))}L = {loops}"
        parts += [
            f"## {table}{order}\n",
            render(rows, "markdown", list({name: None for row in rows for name in row})),
        ]
    parts += [_FIGURES, "## Cells that differ from print\n", render(differences(cells), "markdown")]
    distinct, weighted = (
        count_table("phi3", legs=range(1, 101), loops=1, weighted=w) for w in (False, True)
    )
    figures = {
        "vacuum-graphs.png": draw(skeletons(loops=2)),
        "symmetry-factor.png": plot([panels.symmetry_factors("phi3, 1 loop", distinct, weighted)]),
        "decompositions.png": plot([panels.decompositions()]),
    }
    images = {name: encode(figure, ".png") for name, figure in figures.items()}
    return {"report.md": "\n".join(parts).encode(), **images}


def _entry(cell: Cell) -> str:
    text = _shown(cell, cell.correct).grouped()
    return f"**{text}** ({cell.printed})" if cell.cause else text
