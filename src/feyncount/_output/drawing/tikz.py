"""A picture for TikZ-Feynman. Every point has its place, so that LuaTeX is not needed."""

from collections.abc import Iterator

import numpy as np

from feyncount._output.drawing import pens
from feyncount._output.drawing.curves import lay_out
from feyncount._output.drawing.geometry import Points
from feyncount._output.drawing.labels import ROOM_FOR_MOMENTA, Label, place_labels
from feyncount._output.drawing.layout import arranged
from feyncount._output.drawing.picture import Picture, Stroke
from feyncount._output.tables.latex import text
from feyncount._output.tables.symbols import momentum_symbol, symbol

_UNIT, _INCH = 1.7, 2.54  # centimetres
_STYLES = {
    "plain": ("plain", "fermion"),
    "wavy": ("photon", "charged boson"),
    "curly": ("gluon", "gluon, with arrow=0.5"),
    "dashed": ("scalar", "charged scalar"),
    "dotted": ("ghost", "ghost, with arrow=0.5"),
    "double": ("plain, double", "fermion, double"),
}


def _at(point: complex) -> str:
    return f"({point.real:z.2f}, {point.imag:z.2f})"


def _label(stroke: Stroke) -> str:
    math = symbol(stroke.label)
    name = f"${math}$" if math else text(stroke.label)
    return f"{name} ({stroke.tag})".strip() if stroke.tag else name


def _bend(curve: Points) -> str:
    """The keys that make an edge follow an arc of up to half a circle."""
    chord, first, last = curve[-1] - curve[0], curve[1] - curve[0], curve[-2] - curve[-1]
    angle = abs(np.angle(first / chord))
    if angle < 0.02:
        return ""
    looseness = 1 / (3 * np.cos(angle / 2) ** 2) / 0.3915
    out, back = np.angle([first, last], deg=True)
    return f", out={out:.0f}, in={back:.0f}, looseness={looseness:.2f}"


def _labels(picture: Picture, curves: list[Points]) -> Iterator[str]:
    strokes, sizes = picture.strokes, {}
    for n, own in enumerate(strokes):
        if own.label or own.tag:
            tag = 0.22 + 0.08 * len(own.tag) if own.tag else 0
            sizes[Label(n, False)] = complex(0.08 + 0.08 * len(own.label) + tag, 0.2)
        if own.momentum:
            sizes[Label(n, True)] = complex(0.04 + 0.085 * len(own.momentum), 0.17)
    widths = [_INCH * max(pens.half_width(s.style), 0.03 * s.arrow) for s in strokes]
    for (n, is_momentum), at in sorted(place_labels(picture, curves, widths, sizes).items()):
        if is_momentum:
            if strokes[n].direction:
                yield rf"\draw [->] {_at(at.tail)} -- {_at(at.head)};"
            math = momentum_symbol(strokes[n].momentum)
            yield rf"\node at {_at(at.centre)} {{\footnotesize ${math}$}};"
        else:
            yield rf"\node at {_at(at.centre)} {{{_label(strokes[n])}}};"


@np.errstate(all="ignore")  # whatever the user has set
def tikz(picture: Picture) -> str:
    """A `tikzpicture`."""
    picture = arranged(picture)
    drawn, strokes = lay_out(picture), picture.strokes
    unit = _UNIT * (ROOM_FOR_MOMENTA if strokes[0].momentum else 1)
    points, curves = drawn.points * unit, [curve * unit for curve in drawn.curves]
    ends, places, edges = {*picture.incoming, *picture.outgoing}, [], []
    for n, point in enumerate(points):
        kind = "[crossed dot] " if n in picture.crosses else "" if n in ends else "[dot] "
        places.append(rf"\vertex {kind}(v{n}) at {_at(point)}{' {}' if kind else ''};")
    for n, (stroke, curve) in enumerate(zip(strokes, curves, strict=True)):
        pieces = [(f"v{stroke.start}", f"v{stroke.end}", curve)]
        if stroke.start == stroke.end:  # two arcs, which meet at the tip
            half = len(curve) // 2
            places.append(rf"\vertex (tip{n}) at {_at(curve[half])};")
            pieces = [
                (pieces[0][0], f"tip{n}", curve[: half + 1]),
                (f"tip{n}", pieces[0][0], curve[half:]),
            ]
        for start, end, part in pieces:
            edges.append(
                f"  ({start}) -- [{_STYLES[stroke.style][stroke.arrow]}{_bend(part)}] ({end}),"
            )
    labels = [*_labels(picture, curves)]
    body = "".join(f"  {line}\n" for line in [*places, r"\diagram* {", *edges, "};", *labels])
    return "\\begin{tikzpicture}\\begin{feynman}\n" + body + "\\end{feynman}\\end{tikzpicture}\n"
