"""Line plots against the number of legs."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from feyncount._output.figures import new_figure
from feyncount._output.tables import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


Curves = Mapping[str, Mapping[int, float]]  # by label: a value for some numbers of legs


class Panel(NamedTuple):
    """One set of axes. `level` is a line to mark; `dashed` curves share the colours of `curves`."""

    title: str
    axis: str
    curves: Curves
    level: float | None = None
    logarithmic: bool = False
    dashed: Curves | None = None


def plot(panels: Sequence[Panel]) -> "Figure":
    """The panels side by side."""
    from matplotlib.ticker import MaxNLocator

    figure = new_figure(5.2 * len(panels), 3.9)
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for style, curves in (("-", panel.curves), ("--", panel.dashed or {})):
            for colour, (label, points) in enumerate(curves.items()):
                look = f"C{colour % 10}{style}" + "o" * (style == "-" and len(points) <= 30)
                axes.plot(list(points), list(points.values()), look, markersize=3.5, label=label)
        if panel.level is not None:
            axes.axhline(panel.level, color="0.4", linewidth=0.8, zorder=0)
        if panel.logarithmic and any(panel.curves.values()):
            axes.set_yscale("log")
        axes.set_title(printable(panel.title), parse_math=False)
        axes.set(xlabel="legs N", ylabel=panel.axis)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.25)
        if len(axes.get_legend_handles_labels()[1]) > 1:
            axes.legend(fontsize="small")
    return figure
