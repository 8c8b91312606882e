"""Line plots against the number of legs or of loops."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, floor, log10
from typing import TYPE_CHECKING, NamedTuple

from feyncount._display.cells import printable
from feyncount._output.canvas import own_style
from feyncount._runtime.wording import plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES, _MARKERS = ("-", "--", "-.", ":"), "os^vD<"
Curves = Mapping[str, Mapping[int, float]]  # by label: a value for some numbers of legs


class Panel(NamedTuple):
    """One set of axes. `level` is a line to mark.

    With `exponents` the values are powers of ten. If `paired`, two curves in turn share a colour.
    """

    title: str
    axis: str
    curves: Curves
    level: float | None = None
    logarithmic: bool = False
    exponents: bool = False
    paired: bool = False
    against: str = "legs N"
    if_empty: str = "no diagrams"


def loop_order(loops: int) -> str:
    """The label of one."""
    return "tree" if loops == 0 else plural(loops, "loop")


def sizes(title: str, axis: str, curves: Mapping[str, Mapping[int, int | Fraction]]) -> Panel:
    """Counts on a logarithmic axis, also those that no float can hold. A 0 has no point."""
    powers = {
        label: {at: log10(n.numerator) - log10(n.denominator) for at, n in points.items() if n}
        for label, points in curves.items()
    }
    return Panel(title, axis, {label: own for label, own in powers.items() if own}, exponents=True)


@own_style()
def plot(panels: Sequence[Panel], title: str = "") -> "Figure":
    """The panels side by side."""
    from matplotlib.ticker import MaxNLocator

    from feyncount._output.notebook_figure import new_figure

    figure = new_figure(max(4.8 * len(panels), 6.4), 4.2 if title else 3.9)
    if title:
        figure.suptitle(printable(title), parse_math=False, wrap=True)
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for number, (label, points) in enumerate(panel.curves.items()):
            # Curves that coincide stay apart by their dashes and their hollow markers.
            marker = _MARKERS[number % 6] if len(points) <= 30 else ""
            colour, dashes = divmod(number, 2) if panel.paired else (number, number % 4)
            look = f"C{colour % 10}{_DASHES[dashes]}{marker}"
            axes.plot(list(points), list(points.values()), look, ms=4.5, mfc="none", label=label)
        if panel.level is not None:
            axes.axhline(panel.level, color="0.4", linewidth=0.8, zorder=0)
        if panel.logarithmic and any(panel.curves.values()):
            axes.set_yscale("log")
        if panel.exponents:
            low, high = axes.get_ylim()
            axes.set_ylim((floor(low), ceil(high)) if high - low < 3 else (low, high))
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
            axes.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power:.0f}}}$")
        axes.set_title(printable(panel.title), parse_math=False)
        axes.set(xlabel=panel.against, ylabel=panel.axis)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.25)
        if not any(panel.curves.values()):
            axes.set(xticks=[], yticks=[])
            axes.text(0.5, 0.5, panel.if_empty, ha="center", transform=axes.transAxes)
        if panel.curves:
            for text in axes.legend(fontsize="small").get_texts():
                text.set_parse_math(False)
    return figure
