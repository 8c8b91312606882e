"""Forecast an integral by timing the same integral at growing fractions of its size."""

from collections.abc import Callable, Mapping
from functools import partial
from math import exp, sqrt
from time import monotonic

from feyncount._counting.forecasts.need import Need, in_turn
from feyncount._integrals.count import by_integral
from feyncount._integrals.moments import weighted_series
from feyncount._integrals.potential import Potential
from feyncount._integrals.scope import by_moments
from feyncount._model.theory import Theory
from feyncount._request.conservation import degrees_fit
from feyncount._runtime.stopwatch import exponent, timed

# The memory grows with the work: bytes for a second of it.
_BYTES_A_SECOND = {"cycles": 20e6, "series": 60e6, "moments": 4e6, "matter": 6e6}
_SHARES = [0.8**step for step in range(30, -1, -1)]  # of the real size, rising to all of it

Points = list[tuple[float, float]]  # sizes and seconds


def _climb(rungs: Mapping[float, Callable[[], object]], until: float) -> Points:
    """Time the work of one size after another, while there is time."""
    points: Points = []
    for size, work in rungs.items():
        time, whole = timed(work, until)
        if whole or not points:
            points.append((size, time))
        if not whole or monotonic() + 1.5 * time > until:
            break
    return points


def _extended(points: Points, order: int) -> float:
    """The work grows like the partitions of the order, whose exponent rises with its root."""
    reached, time = points[-1]
    return time * exp(min(2.2 * exponent(points, 2, 16) * (sqrt(order / reached) - 1), 60))


def _doubt(seconds: float, points: Points) -> float:
    """It grows with the factor by which a time was extrapolated."""
    return float(max(seconds / max(points[-1][1], 0.1), 1) ** 0.2)


def rehearse_lines(work: Callable[[int], object], loops: int, lines: int, seconds: float) -> Need:
    """For a boson with matter: `work` counts to so many loops. Each open line costs one more."""
    orders = sorted({max(1, round(share * loops)) for share in _SHARES})
    points = _climb({n + lines + 1: partial(work, n) for n in orders}, monotonic() + seconds)
    time = _extended(points, loops + lines + 1)
    return Need(time, _BYTES_A_SECOND["matter"] * time**0.7, _doubt(time, points))


def rehearse_row(
    theory: Theory,
    legs: int,
    loops: int,
    options: frozenset[str],
    weighted: bool,
    unlabelled: tuple[int, ...],
    seconds: float,
) -> Need:
    """For one field: first the loops grow with few legs, and then the legs with few loops."""
    end, potential, spent = monotonic() + seconds, Potential(theory), sum(unlabelled)
    if by_moments(legs, loops, options, weighted, theory.has_counterterms):
        return _moments(potential, legs, loops, options, end)

    def work(n: int, order: int) -> None:
        by_integral(potential, [n], order, options, weighted, unlabelled)

    many, few = legs > max(3 * loops, 50), min(legs, max(3 * loops + 1, 50))
    steps = {max(round(share * loops), min(loops, 2)) for share in _SHARES} | {*range(loops, 1, -2)}
    fits = degrees_fit(theory, few + spent, loops)  # an order without diagrams is far quicker
    orders = [n for n in sorted(steps) if degrees_fit(theory, few + spent, n) == fits]
    rungs = {n + spent + 1.0: partial(work, few, n) for n in orders}
    points = _climb(rungs, end - 0.6 * seconds if many else end)
    time = _extended(points, loops + spent + 1)
    need = Need(time, _BYTES_A_SECOND["cycles"] * time, _doubt(time, points))
    if not many:
        return need
    order = max((int(size) - spent - 1 for size, took in points if took < 0.02), default=0)
    sizes = {round(share * legs): share for share in _SHARES if share * legs >= few}
    points = _climb({share: partial(work, n, order) for n, share in sizes.items()}, end)
    share, took = points[-1]
    time = took / share ** exponent(points, 2, 2.6) * ((loops + 1) / (order + 1)) ** 1.5
    return in_turn([need, Need(time, _BYTES_A_SECOND["series"] * time**0.85, _doubt(time, points))])


def _moments(
    potential: Potential, legs: int, loops: int, options: frozenset[str], end: float
) -> Need:
    """The legs and the loops grow together."""
    sizes = {
        (min(legs, max(4, round(share * legs))), round(share * loops)): share
        for share in _SHARES
        if share * loops > 2
    }
    rungs = {s: partial(weighted_series, potential, *size, options) for size, s in sizes.items()}
    points = _climb(rungs, end)
    share, took = points[-1]
    time = took / share ** exponent(points, 2, 7)
    return Need(time, _BYTES_A_SECOND["moments"] * time**0.8, _doubt(time, points))
