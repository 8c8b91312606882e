"""Line plots against the number of legs."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from feyncount._display.cells import printable
from feyncount._output.canvas import own_style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES, _MARKERS = ("-", "--", "-.", ":"), "os^vD<"
Curves = Mapping[str, Mapping[int, float]]  # by label: a value for some numbers of legs


class Panel(NamedTuple):
    """One set of axes. `level` is a line to mark."""

    title: str
    axis: str
    curves: Curves
    level: float | None = None
    logarithmic: bool = False


@own_style()
def plot(panels: Sequence[Panel]) -> "Figure":
    """The panels side by side."""
    from matplotlib.ticker import MaxNLocator

    from feyncount._output.notebook_figure import new_figure

    figure = new_figure(4.8 * len(panels), 3.9)
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for number, (label, points) in enumerate(panel.curves.items()):
            # Curves that coincide stay apart by their dashes and their hollow markers.
            marker = _MARKERS[number % 6] if len(points) <= 30 else ""
            look = f"C{number % 10}{_DASHES[number % 4]}{marker}"
            axes.plot(list(points), list(points.values()), look, ms=4.5, mfc="none", label=label)
        if panel.level is not None:
            axes.axhline(panel.level, color="0.4", linewidth=0.8, zorder=0)
        if panel.logarithmic and any(panel.curves.values()):
            axes.set_yscale("log")
        axes.set_title(printable(panel.title), parse_math=False)
        axes.set(xlabel="legs N", ylabel=panel.axis)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.25)
        if panel.curves:
            axes.legend(fontsize="small")
    return figure
