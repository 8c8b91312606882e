"""A sheet of graphs with captions."""

from collections import Counter
from collections.abc import Sequence
from math import ceil, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from feyncount._output.figures import new_figure
from feyncount._output.layout import curves, positions
from feyncount._output.tables import printable
from feyncount._progress import report
from feyncount._skeletons.graph import Edges

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CELL = 1.7  # inches


def sheet(graphs: Sequence[tuple[Edges, str]], title: str = "") -> "Figure":
    """The graphs in a grid. A vertex with one line is the end of a leg, and gets no dot."""
    from matplotlib.collections import LineCollection

    columns = max(1, len(graphs) if len(graphs) <= 5 else ceil(sqrt(1.4 * len(graphs))))
    rows, top = max(1, ceil(len(graphs) / columns)), 0.25 * bool(title)
    width = max(columns, len(title) / 17)
    figure = new_figure(width * _CELL, (rows + top) * _CELL, tight=False)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=((columns - width) / 2, (columns + width) / 2), ylim=(-rows, top))
    axes.set_axis_off()
    text: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
    axes.text(columns / 2, top / 2, printable(title), size=11, **text)
    lines, dots = [], []
    for number, (edges, caption) in enumerate(graphs):
        report("drawing", number, len(graphs))
        row, column = divmod(number, columns)
        points = positions(edges)
        own = list(curves(edges, points))
        xy = np.concatenate(own)
        middle = complex(xy.real.max() + xy.real.min(), xy.imag.max() + xy.imag.min()) / 2
        scale = min(0.5, 0.86 / np.ptp(xy.real), 0.6 / max(np.ptp(xy.imag), 0.1))
        centre = complex(column + 0.5, -row - 0.39)
        lines += [(line - middle) * scale + centre for line in own]
        degree = Counter(end for edge in edges for end in edge)
        dots += [(points[v] - middle) * scale + centre for v in degree if degree[v] > 1]
        axes.text(column + 0.5, -row - 0.84, caption, size=8.5, **text)
    segments = [np.column_stack([line.real, line.imag]) for line in lines]
    axes.add_collection(LineCollection(segments, colors="#1f3b5c", linewidths=1.3))
    axes.plot(np.real(dots), np.imag(dots), "o", color="black", markersize=4)
    return figure
