"""A sheet of pictures with their captions. All sizes are in inches."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil, sqrt
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.textpath import TextPath

from feyncount._display.cells import printable
from feyncount._output.canvas import own_style
from feyncount._output.drawing import pens
from feyncount._output.drawing.curves import Drawn, lay_out
from feyncount._output.drawing.geometry import Points
from feyncount._output.drawing.labels import ROOM_FOR_MOMENTA, Label, Placed, place_labels
from feyncount._output.drawing.layout import arranged
from feyncount._output.drawing.picture import Picture, Stroke
from feyncount._output.notebook_figure import new_figure
from feyncount._output.tables.symbols import momentum_symbol, symbol
from feyncount._runtime.progress import counted

_COLOUR, _OF_MOMENTA = "#1f3b5c", "#a3401c"
_FONT, _SMALL = 10.5, 8.5  # points
_DASHES = {"dashed": (0, (3.2, 2.2)), "dotted": (0, (0.1, 2.4))}
_TEXT: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}


@own_style()
def sheet(pictures: Sequence[Picture], title: str = "", colour: bool = True) -> Figure:
    """The pictures in a grid, all at one scale but for the very largest."""
    figure = new_figure(1, 1, tight=False)
    labelled = any(s.label or s.tag or s.style != "plain" for p in pictures for s in p.strokes)
    canvas, pictures = _Ink(colour), [*map(arranged, pictures)]
    widest = max(canvas.size(*_typeset(s)).real for p in pictures for s in p.strokes)
    unit, margin = (0.66, 2 * widest + 0.16 + 0.26j) if labelled else (0.45, 0.15 + 0.12j)
    if any(stroke.momentum for picture in pictures for stroke in picture.strokes):
        unit, margin = 0.66 * ROOM_FOR_MOMENTA, complex(max(margin.real, 0.6), 0.35)
    drawn = [lay_out(picture) for picture in counted("drawing", pictures)]
    boxes = np.array([_box(np.concatenate(own.curves)) for own in drawn])
    sizes = unit * boxes[:, 1]
    inner = complex(
        *(np.quantile(side, 0.85, method="higher") for side in (sizes.real, sizes.imag))
    )
    captions = [picture.caption.splitlines() for picture in pictures]
    foot = 0.16 * max(map(len, captions))
    longest = max((len(line) for lines in captions for line in lines), default=0)
    cell = complex(
        max(inner.real + 2 * margin.real, 0.075 * longest + 0.2),
        inner.imag + 2 * margin.imag + foot + 0.1,
    )
    columns = (
        len(pictures)
        if len(pictures) < 5
        else ceil(sqrt(1.5 * len(pictures) * cell.imag / cell.real))
    )
    rows = ceil(len(pictures) / columns)
    columns, top = ceil(len(pictures) / rows), 0.4 if title else 0
    width, middle = max(columns * cell.real, len(title) / 10), columns * cell.real / 2
    figure.set_size_inches(width, rows * cell.imag + top)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(middle - width / 2, middle + width / 2), ylim=(-rows * cell.imag, top))
    axes.set_axis_off()
    axes.text(middle, top / 2, printable(title), size=11, **_TEXT)
    for number, (picture, own, (centre, size)) in enumerate(
        zip(pictures, drawn, boxes, strict=True)
    ):
        row, column = divmod(number, columns)
        scale = min(
            unit,
            (inner.real + 1e-9) / (size.real + 1e-9),
            (inner.imag + 1e-9) / (size.imag + 1e-12),
        )
        home = complex((column + 0.5) * cell.real, -row * cell.imag - margin.imag - inner.imag / 2)
        points, *curves = ((part - centre) * scale + home for part in (own.points, *own.curves))
        canvas.add(picture, Drawn(points, curves))
        caption = "\n".join(map(printable, captions[number]))
        axes.text(
            home.real,
            -(row + 1) * cell.imag + foot / 2 + 0.1,
            caption,
            size=8.5,
            color="0.25" if colour else "black",
            **_TEXT,
        )
    canvas.finish(axes)
    return figure


def _box(points: Points) -> tuple[complex, complex]:
    """The centre and the diagonal."""
    low, high = (complex(f(points.real), f(points.imag)) for f in (np.min, np.max))
    return (low + high) / 2, high - low


def _xy(points: Points) -> Points:
    return np.column_stack([points.real, points.imag])


class _Ink:
    """Collects what all pictures have in common, so that a sheet has few artists."""

    def __init__(self, colour: bool) -> None:
        self._colour, self._of_momenta = (_COLOUR, _OF_MOMENTA) if colour else ("black", "black")
        self._labels: list[tuple[complex, str, bool]] = []
        self._momenta: list[tuple[Placed, str]] = []
        self._lines: dict[str, list[Points]] = defaultdict(list)
        self._arrows: list[Points] = []
        self._marks: dict[bool, list[complex]] = {False: [], True: []}  # dots, and crosses
        self._sizes: dict[str, complex] = {}

    def add(self, picture: Picture, drawn: Drawn) -> None:
        strokes = picture.strokes
        for n, (stroke, curve) in enumerate(zip(strokes, drawn.curves, strict=True)):
            self._lines[stroke.style] += map(_xy, pens.ink(curve, stroke.style))
            if stroke.arrow:
                others = np.delete(drawn.curves, n, 0).ravel()
                self._arrows.append(_xy(pens.arrow_head(curve, stroke.style, others)))
        for point in set(range(picture.size)) - {*picture.incoming, *picture.outgoing}:
            self._marks[point in picture.crosses].append(drawn.points[point])
        widths = [pens.half_width(s.style) + 0.02 * s.arrow for s in strokes]
        sizes = {
            Label(n, False): self.size(*_typeset(s))
            for n, s in enumerate(strokes)
            if s.label or s.tag
        }
        momenta = {
            n: f"${momentum_symbol(s.momentum)}$" for n, s in enumerate(strokes) if s.momentum
        }
        sizes |= {
            Label(n, True): self.size(own, True) * _SMALL / _FONT for n, own in momenta.items()
        }
        for (n, is_momentum), at in place_labels(picture, drawn.curves, widths, sizes).items():
            if is_momentum:
                self._momenta.append((at, momenta[n]))
            else:
                self._labels.append((at.centre, *_typeset(strokes[n])))

    def size(self, text: str, is_math: bool) -> complex:
        """Half the diagonal of a label."""
        if text not in self._sizes:
            width = 0.09 * len(text)
            if is_math:
                width = TextPath((0, 0), text, size=_FONT).get_extents().width / 72
            self._sizes[text] = complex(width / 2 + 0.012, 0.07)
        return self._sizes[text]

    def finish(self, axes: Axes) -> None:
        for at, text, is_math in self._labels:
            axes.text(at.real, at.imag, text, size=_FONT, **_TEXT).set_parse_math(is_math)
        for (centre, *_), text in self._momenta:
            own = axes.text(
                centre.real, centre.imag, text, size=_SMALL, color=self._of_momenta, **_TEXT
            )
            own.set_parse_math(True)
        arrows = [
            _xy(part) for at, _ in self._momenta for part in pens.open_arrow(at.tail, at.head)
        ]
        if arrows:
            axes.add_collection(
                LineCollection(arrows, colors=self._of_momenta, linewidths=0.7, gid="momenta")
            )
        for style, lines in self._lines.items():
            width = {"dotted": 1.6, "curly": 0.9, "double": 0.9}.get(style, 1.2)
            dashes: Any = _DASHES.get(style, "solid")
            axes.add_collection(
                LineCollection(
                    lines,
                    colors=self._colour,
                    linewidths=width,
                    linestyles=[dashes],
                    capstyle="round",
                    gid=style,
                )
            )
        axes.add_collection(
            PolyCollection(self._arrows, facecolors=self._colour, zorder=3, gid="arrows")
        )
        dots, crosses = (np.array(self._marks[kind], complex) for kind in (False, True))
        axes.plot(dots.real, dots.imag, "o", color="black", markersize=3.6, zorder=4)
        for marker, size, face in (("o", 10, "white"), ("x", 6.6, "black")):
            axes.plot(
                crosses.real,
                crosses.imag,
                marker,
                mfc=face,
                mec="black",
                mew=1.2,
                ms=size,
                zorder=4,
            )


def _typeset(stroke: Stroke) -> tuple[str, bool]:
    """A name as mathematics if it is a plain one; any other stays text."""
    math, tag = symbol(stroke.label), (f" ({stroke.tag})" if stroke.tag else "")
    if math:
        return f"${math}${tag}", True
    return printable(stroke.label) + tag if stroke.label else stroke.tag, False
