"""Distances and crossings in the plane, whose points are complex numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[Any]


def nearest_on(points: Points, starts: Points, ends: Points) -> tuple[Points, Points]:
    """From each segment to each point: the shortest vector, and where on the segment it starts.

    The last axis of the results is the segment, and the one before it the point.
    """
    along = (ends - starts)[..., None, :]
    apart = points[..., :, None] - starts[..., None, :]
    where = np.clip((apart * along.conj()).real / (abs(along) ** 2 + 1e-30), 0, 1)
    return apart - where * along, where


def crossing(starts: Points, ends: Points) -> Points:
    """For each pair of segments, whether each has its ends on different sides of the other."""
    along = (ends - starts).conj()[..., :, None]
    first, second = ((p[..., None, :] - starts[..., :, None]) for p in (starts, ends))
    parted = (first * along).imag * (second * along).imag < -1e-14
    return parted & np.swapaxes(parted, -1, -2)  # type: ignore[no-any-return]
