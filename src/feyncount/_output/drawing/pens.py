"""The ink of a stroke along its curve. All sizes are in inches."""

import numpy as np

from feyncount._output.drawing.geometry import Points
from feyncount._output.drawing.picture import Style

_WAVE, _COIL = 0.105, 0.075  # periods
_HEIGHT = {"wavy": 0.026, "curly": 0.036, "double": 0.012}
_ARROW = 0.055


def half_width(style: Style) -> float:
    """How far the ink reaches from the curve."""
    return _HEIGHT.get(style, 0.01)


def _along(curve: Points, shares: Points) -> tuple[Points, Points]:
    """The points at shares of the curve's length, and its direction there."""
    lengths = np.concatenate([[0], abs(np.diff(curve)).cumsum()])
    slopes = np.gradient(curve)
    points, directions = (
        np.interp(shares * lengths[-1], lengths, values) for values in (curve, slopes)
    )
    return points, directions / abs(directions)


def ink(curve: Points, style: Style) -> list[Points]:
    """The polygons to draw."""
    if style not in _HEIGHT:
        return [curve]
    length, height = abs(np.diff(curve)).sum(), _HEIGHT[style]
    halves = (
        2 * max(round(length / _COIL), 2) + 1
        if style == "curly"
        else max(round(2 * length / _WAVE), 3)
    )
    shares = np.linspace(0, 1, 10 * halves + 1)
    phase = np.pi * halves * shares
    if style == "curly":  # the pen runs ahead and back, so that it makes loops
        lead = 0.8 * height / length
        shares = shares * (1 - 2 * lead) + lead * (1 - np.cos(phase))
    points, directions = _along(curve, shares)
    normal = 1j * directions * height
    if style == "double":
        return [points + normal, points - normal]
    return [points + normal * np.sin(phase)]


def arrow_head(curve: Points, style: Style, others: Points) -> Points:
    """A triangle that stands out from the ink: half way along, unless `others` pass there."""
    places, directions = _along(curve, np.array([0.5, 0.3, 0.7]))
    best = abs(places[:, None] - others).min(1, initial=1.5 * _ARROW).argmax()
    middle, direction = places[best], directions[best]
    corners: Points = np.array([1, -0.7 + 0.6j, -0.7 - 0.6j]) * (_ARROW + _HEIGHT.get(style, 0))
    return middle + direction * corners  # type: ignore[no-any-return]


def open_arrow(tail: complex, head: complex) -> list[Points]:
    """The shaft and the barbs of a momentum's arrow."""
    barbs = head + (tail - head) * np.array([0.25 + 0.13j, 0, 0.25 - 0.13j])
    return [np.array([tail, head]), barbs] if tail != head else []
