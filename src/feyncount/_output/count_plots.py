"""The plot of a table of counts."""

from collections import defaultdict
from typing import TYPE_CHECKING

from feyncount._counting.results import Breakdowns, Count, Table
from feyncount._display.cells import printable
from feyncount._output.canvas import require_matplotlib
from feyncount._output.line_plots import loop_order, plot, sizes
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public
from feyncount._runtime.wording import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CURVES = 10


@public
def plot_counts(counts: Table, *, title: str = "", timeout: float | None = None) -> "Figure":
    """A table from `count_table` against the legs or, if it has more of those, the loops."""
    require_matplotlib()
    if not isinstance(counts, Table):
        raise FeyncountError("plot_counts takes what count_table returns")
    return plot_table(counts, title)


def plot_table(result: Table | Breakdowns, title: str) -> "Figure":
    """The same, with a further curve for each part of a breakdown."""
    totals, parts = (
        (result, Breakdowns([], {})) if isinstance(result, Table) else (result.totals(), result)
    )
    legs, loops = ({cell[i] for cell in totals} for i in (0, 1))
    by_legs = len(legs) >= len(loops)
    curves: dict[str, dict[int, Count]] = defaultdict(dict)
    for cell, total in totals.items():
        at, name = (cell[0], loop_order(cell[1])) if by_legs else (cell[1], plural(cell[0], "leg"))
        curves[name][at] = total
        for part in parts.cells.get(cell, ()):
            labels = (
                own if "=" in own else f"{n} {own}"
                for n, own in zip(parts.columns, part.labels, strict=True)
            )
            curves[printable(", ".join([name, *labels]))][at] = part.diagrams
    largest = sorted(curves, key=lambda name: (", " in name, -max(curves[name].values())))
    largest = largest[:_MOST_CURVES]  # the totals first
    if len(largest) < len(curves):
        note(f"the plot shows the {_MOST_CURVES} largest of {len(curves):,} curves")
    is_weighted = any(not isinstance(total, int) for total in totals.values() if total)
    axis = "sum of symmetry factors" if is_weighted else "diagrams"
    panel = sizes("", axis, {name: own for name, own in curves.items() if name in largest})
    return plot([panel._replace(against="legs N" if by_legs else "loops L")], title)
