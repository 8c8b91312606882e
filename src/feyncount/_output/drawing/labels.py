"""Where the name of each line goes, clear of the lines and of the other names."""

import numpy as np

from feyncount._output.drawing.geometry import Points
from feyncount._output.drawing.picture import Picture

_PLACES = (20, 16, 24, 12, 28, 9, 31)  # among a curve's points, the best first


def place_labels(
    picture: Picture, curves: list[Points], widths: list[float], sizes: list[complex]
) -> dict[int, complex]:
    """The centre of each label by its stroke.

    `widths` say how far each line's ink reaches, and `sizes` are half the labels' diagonals.
    """
    ink, reach = np.concatenate(curves), np.repeat(widths, [len(curve) for curve in curves])
    owner = np.repeat(range(len(curves)), [len(curve) for curve in curves])
    ends = {*picture.incoming, *picture.outgoing}
    choices: dict[int, tuple[Points, Points]] = {}
    for n, (stroke, curve, size) in enumerate(zip(picture.strokes, curves, sizes, strict=True)):
        if not (stroke.label or stroke.tag):
            continue
        if loose := ends & {stroke.start, stroke.end}:
            side = -1 if loose & {*picture.incoming} else 1
            anchors = np.repeat(curve[0 if stroke.start in loose else -1], 3)
            normals, rank = side * np.exp(1j * np.array([0, 1, -1])), np.array([0, 1, 1])
        else:
            places = np.repeat(_PLACES, 2)
            slopes = (curve[places + 1] - curve[places - 1]) * np.resize([1j, -1j], len(places))
            anchors, normals, rank = curve[places], slopes / abs(slopes), abs(places - 20) / 4
        depth = abs(normals.real) * size.real + abs(normals.imag) * size.imag
        centres = anchors + normals * (depth + widths[n] + 0.5 * size.imag)
        gaps = _gap(centres[:, None] - ink, size) - reach
        others = np.where(owner == n, 9, gaps).min(1) / size.imag
        # A label must not touch ink, and should be nearer to its own line than to another.
        cost = 100 * np.maximum(0.15 - gaps.min(1) / size.imag, 0) + 3 * np.maximum(1.6 - others, 0)
        choices[n] = centres, cost + 0.4 * rank
    placed: dict[int, complex] = {}
    for n in sorted(choices, key=lambda n: -np.median(choices[n][1])) * 3:
        centres, cost = choices[n]
        for m, other in placed.items():
            if m != n:
                near = _gap(centres - other, sizes[n] + sizes[m]) / sizes[n].imag
                cost = cost + 200 * np.maximum(0.3 - near, 0)
        placed[n] = complex(centres[cost.argmin()])
    return placed


def _gap(apart: Points, size: complex) -> Points:
    """How far points lie outside a box around 0; negative within it."""
    return np.maximum(abs(apart.real) - size.real, abs(apart.imag) - size.imag)
