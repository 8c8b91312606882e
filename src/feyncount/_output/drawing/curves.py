"""The curve of each stroke: parallel lines bow apart, and self-loops open where there is room."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from feyncount._output.drawing.geometry import Points, crossing
from feyncount._output.drawing.layout import positions
from feyncount._output.drawing.picture import Picture

_T = np.linspace(0, 1, 41)
_COARSE = [0, 3, 7, 11, 15, 19, 23, 27, 31, 36, 40]  # not the middle, where symmetric lines cross


class Drawn(NamedTuple):
    """The points of a picture, and a polygon for each stroke from its start to its end."""

    points: Points
    curves: list[Points]


def lay_out(picture: Picture) -> Drawn:
    """Curves are made flatter until they cross no more often than straight lines would."""
    points, tips = positions(picture)
    least = crossings(_curves(picture, points, tips, 0.02))
    for step in range(12):
        curves = _curves(picture, points, tips, 0.8**step)
        if crossings(curves) <= least:
            break
    return Drawn(points, curves)


def crossings(curves: list[Points]) -> int:
    """How many pairs of curves cross."""
    coarse = np.array([curve[_COARSE] for curve in curves])
    met = crossing(coarse[:, :-1].ravel(), coarse[:, 1:].ravel())
    pairs = met.reshape(len(curves), -1, len(curves), coarse.shape[1] - 1).any((1, 3))
    return int(np.triu(pairs, 1).sum())


def _curves(picture: Picture, points: Points, tips: dict[int, complex], bow: float) -> list[Points]:
    bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
    for n, (a, b, *_) in enumerate(picture.strokes):
        bundles[(a, -1 - n) if a == b else (min(a, b), max(a, b))].append(n)
    leaving: dict[int, list[tuple[complex, bool]]] = defaultdict(list)  # and whether it bulges
    for (a, b), strokes in bundles.items():
        far, fat = tips[strokes[0]] if b < 0 else points[b], b < 0 or len(strokes) > 1
        leaving[a].append((far - points[a], fat))
        leaving[b].append((points[a] - far, fat))

    def room(vertex: int, direction: complex, side: int) -> float:
        """The angle by which a line may swing to one side."""
        gaps = (
            (side * np.angle(other / direction) % (2 * np.pi), fat)
            for other, fat in leaving[vertex]
        )
        angles = (
            gap * (0.43 if fat else 0.62) + max(gap - 2.5, 0)
            for gap, fat in gaps
            if 1e-9 < gap < 6.28318
        )
        return bow * min([np.pi / 2, *angles])

    curves: dict[int, Points] = {}
    for (a, b), strokes in bundles.items():
        along = (tips[strokes[0]] if b < 0 else points[b]) - points[a]
        if b < 0:  # a circle where there is room, and else a petal
            half, turn = min(room(a, along, 1), room(a, along, -1)), 2 * _T - 1
            curves[strokes[0]] = points[a] + along * np.cos(np.pi / 2 * turn) * np.exp(
                1j * half * turn
            )
            continue
        left, right = (min(room(a, along, side), room(b, -along, -side)) for side in (1, -1))
        angles = [*np.linspace(left, -right, len(strokes))] if len(strokes) > 1 else [0.0]
        is_fermion = [picture.strokes[n].style in ("plain", "dotted") for n in strokes]
        if len(strokes) == 2 and sum(is_fermion) == 1:  # it goes straight on, and the boson outside
            outward = ((points[a] - points.mean()) / along).imag + 1e-6 * along.real
            is_left = left > right + 0.2 or (left > right - 0.2 and outward > 0)
            angles = [0 if own else left if is_left else -right for own in is_fermion]
        for n, angle in zip(strokes, angles, strict=True):
            arc = points[a] + along * _arc(angle)
            curves[n] = arc if picture.strokes[n].start == a else arc[::-1]
    return [curves[n] for n in range(len(curves))]


def _arc(angle: float) -> Points:
    """The arc of a circle from 0 to 1 that starts at this angle."""
    if abs(angle) < 1e-6:
        return _T + 0j
    return np.expm1(-2j * angle * _T) / np.expm1(-2j * angle)  # type: ignore[no-any-return]
