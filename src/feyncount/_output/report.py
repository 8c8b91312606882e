"""A readable report: the paper's tables, its two plots and its vacuum graphs, recomputed."""

import os
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from feyncount._analysis.paper.cells import Printed, recompute
from feyncount._analysis.paper.table import Paper, as_printed, paper_of, summary
from feyncount._counting.run import plain_table
from feyncount._counting.skeletons import skeletons
from feyncount._display.views import View, as_text
from feyncount._output import panels
from feyncount._output.canvas import encode, require_matplotlib
from feyncount._output.draw import draw
from feyncount._output.files import write_files
from feyncount._output.line_plots import plot
from feyncount._output.tables.render import render
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public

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


@public
def paper(output: str | os.PathLike[str] | None = None, *, timeout: float | None = None) -> Paper:
    """The paper's tables, recomputed: each cell with its `printed` and its `correct` value.

    With `output`, a report with the tables and figures is written into that folder.
    """
    if output is None:
        return paper_of(recompute())
    require_matplotlib()
    cells, folder = list(recompute()), Path(output)
    contents = _files(cells)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FeyncountError(f"cannot make the folder {str(output)!r}: {error.strerror}") from None
    write_files({folder / name: content for name, content in contents.items()})
    return paper_of(cells)


def _files(cells: Sequence[Printed]) -> dict[str, bytes]:
    """The report's files by name."""
    whole = paper_of(cells)
    parts = [_INTRODUCTION, "\n".join(summary(whole)) + "\n"]
    for (table, loops), own in groupby(cells, lambda cell: (cell.table, cell.loops)):
        heading = {"branch point": "constant", "w_L": "L"}.get(table, "N")
        rows = [
            {heading: row} | {"w_L" if table == "w_L" else c.model: _entry(c) for c in across}
            for row, across in groupby(own, lambda cell: cell.row)
        ]
        span = "up to L" if table in ("cost", "ratio") else "L"
        order = "" if loops is None else f", {span} = {loops}"
        parts += [
            f"## {table}{order}\n",
            render(View(rows, [*{name: None for row in rows for name in row}]), "markdown"),
        ]
    parts += [_FIGURES, "## Cells that differ from print\n", as_text(whole, "markdown")]
    distinct, weighted = (plain_table("phi3", range(1, 101), 1, "", w) for w in (False, True))
    figures = {
        "vacuum-graphs.png": draw(skeletons(loops=2)),
        "symmetry-factor.png": plot([panels.symmetry_factors(distinct, weighted)], "phi3"),
        "decompositions.png": plot([panels.decompositions()]),
    }
    images = {name: encode(figure, ".png") for name, figure in figures.items()}
    return {"report.md": "\n".join(parts).encode(), **images}


def _entry(cell: Printed) -> str:
    text = as_printed(cell.table, cell.correct).grouped()
    return f"**{text}** ({cell.printed})" if cell.cause else text
