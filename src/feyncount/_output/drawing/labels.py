"""Where the name and the momentum of each line go, clear of the lines and of each other."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from feyncount._output.drawing.geometry import Points
from feyncount._output.drawing.picture import Picture

ROOM_FOR_MOMENTA = 1.7  # by which a picture grows
_PLACES = (20, 16, 24, 12, 28, 9, 31)  # among a curve's points, the best first
_ARROW = 1.5  # half the length of a momentum's arrow, in half heights of its label


class Label(NamedTuple):
    """The name of a stroke, or its momentum."""

    stroke: int
    is_momentum: bool


class Placed(NamedTuple):
    """The centre of a label, and for a momentum the two ends of its arrow."""

    centre: complex
    tail: complex
    head: complex


def place_labels(
    picture: Picture, curves: list[Points], widths: list[float], sizes: Mapping[Label, complex]
) -> dict[Label, Placed]:
    """`widths` say how far each line's ink reaches, and `sizes` are half the labels' diagonals."""
    ink, reach = np.concatenate(curves), np.repeat(widths, [len(curve) for curve in curves])
    owner = np.repeat(range(len(curves)), [len(curve) for curve in curves])
    choices: dict[Label, tuple[Points, Points]] = {}  # rows of centre, tail and head; their costs
    for label, size in sizes.items():
        own, rank = _choices(picture, label, curves[label.stroke], widths[label.stroke], size)
        gaps = _gap(own[:, :1] - ink, size) - reach
        others = np.where(owner == label.stroke, 9, gaps).min(1) / size.imag
        # A label must not touch ink, and should be nearer to its own line than to another.
        cost = 100 * np.maximum(0.15 - gaps.min(1) / size.imag, 0) + 3 * np.maximum(1.6 - others, 0)
        if label.is_momentum:
            clear = (abs(own[:, 1:, None] - ink) - reach).min((1, 2)) / size.imag
            cost += 50 * np.maximum(0.3 - clear, 0)
        choices[label] = own, cost + 0.4 * rank
    placed: dict[Label, Placed] = {}
    for label in sorted(choices, key=lambda label: -np.median(choices[label][1])) * 3:
        own, cost = choices[label]
        for other, there in placed.items():
            if other != label:
                near = np.minimum(
                    _gap(own[:, 0] - there.centre, sizes[label] + sizes[other]),
                    np.minimum(
                        _gap(own[:, :1] - np.linspace(there.tail, there.head, 3), sizes[label]).min(
                            1
                        ),
                        _gap(np.linspace(own[:, 1], own[:, 2], 3) - there.centre, sizes[other]).min(
                            0
                        ),
                    ),
                )
                cost = cost + 200 * np.maximum(0.3 - near / sizes[label].imag, 0)
        placed[label] = Placed(*map(complex, own[cost.argmin()]))
    return placed


def _choices(
    picture: Picture, label: Label, curve: Points, width: float, size: complex
) -> tuple[Points, Points]:
    """A leg's name goes beyond its end, and all else beside its line. With a rank for each."""
    stroke, ends = picture.strokes[label.stroke], {*picture.incoming, *picture.outgoing}
    if not label.is_momentum and (loose := ends & {stroke.start, stroke.end}):
        side = -1 if loose & {*picture.incoming} else 1
        anchors, along = np.repeat(curve[0 if stroke.start in loose else -1], 3), np.zeros(3)
        normals, rank = side * np.exp(1j * np.array([0, 1, -1])), np.array([0, 1, 1])
    else:
        places = np.repeat(_PLACES, 2)
        along = (slopes := curve[places + 1] - curve[places - 1]) / abs(slopes)
        anchors, rank = curve[places], abs(places - 20) / 4
        normals = along * np.resize([1j, -1j], len(places))
    depth = abs(normals.real) * size.real + abs(normals.imag) * size.imag
    centres = anchors + normals * (depth + width + (1.3 if label.is_momentum else 0.5) * size.imag)
    if not label.is_momentum:
        return np.column_stack([centres] * 3), rank
    middles = anchors + normals * (width + 0.7 * size.imag)
    half = along * _ARROW * stroke.direction * size.imag
    return np.column_stack([centres, middles - half, middles + half]), rank


def _gap(apart: Points, size: complex) -> Points:
    """How far points lie outside a box around 0; negative within it."""
    return np.maximum(abs(apart.real) - size.real, abs(apart.imag) - size.imag)
