"""Forecast an integral by timing the same integral at growing fractions of its size."""

from collections.abc import Callable, Mapping
from functools import partial
from math import exp, sqrt
from time import monotonic

from feyncount._integrals.count import by_integral
from feyncount._integrals.moments import weighted_series
from feyncount._integrals.potential import Potential
from feyncount._integrals.scope import by_moments
from feyncount._model.theory import Theory
from feyncount._request.conservation import degrees_fit
from feyncount._runtime.stopwatch import exponent, timed

_BYTES_A_SECOND = {
    "cycles": 20e6,
    "series": 60e6,
    "moments": 4e6,
    "matter": 6e6,
}  # as memory grows with the work


Points = list[tuple[float, float]]  # sizes and seconds


def _climb(rungs: Mapping[float, Callable[[], object]], until: float) -> Points:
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


def by_loops(
    work: Callable[[int], object], loops: int, spent: int, seconds: float
) -> tuple[float, float]:
    """The seconds and the bytes of an integral to so many loops, and `spent` orders more."""
    work(0)  # FLINT loads
    orders = sorted({max(1, round(0.8**step * loops)) for step in range(20)})
    points = _climb({n + spent + 1: partial(work, n) for n in orders}, monotonic() + seconds)
    time = _extended(points, loops + spent + 1)
    return time, _BYTES_A_SECOND["matter"] * time**0.7


def rehearse(
    theory: Theory,
    legs: int,
    loops: int,
    options: frozenset[str],
    weighted: bool,
    unlabelled: tuple[int, ...],
    seconds: float,
) -> tuple[float, float]:
    """The seconds and the bytes of one row."""
    end, potential = monotonic() + seconds, Potential(theory)
    kind = (
        "moments"
        if by_moments(legs, loops, options, weighted, theory.has_counterterms)
        else "cycles"
    )

    def work(n: int, order: int) -> None:
        if kind == "moments":
            weighted_series(potential, n, order, options)
        else:
            by_integral(potential, [n], order, options, weighted, unlabelled)

    def climb(rungs: dict[tuple[int, int], float], until: float) -> Points:
        return _climb({share: partial(work, *rung) for rung, share in rungs.items()}, until)

    shares = [0.8**step for step in range(30, -1, -1)]
    if kind == "moments":
        rungs = {
            (min(legs, max(4, round(s * legs))), round(s * loops)): s
            for s in shares
            if s * loops > 2
        }
        points = climb(rungs, end)
        time = points[-1][1] / points[-1][0] ** exponent(points, 2, 7)
        return time, _BYTES_A_SECOND[kind] * time**0.8
    spent = sum(unlabelled)
    many, few = legs > max(3 * loops, 50), min(legs, max(3 * loops + 1, 50))
    steps = sorted({max(round(s * loops), min(loops, 2)) for s in shares} | {*range(loops, 1, -2)})
    orders = [
        n
        for n in steps
        if n == loops
        or degrees_fit(theory, few + spent, n) == degrees_fit(theory, few + spent, loops)
    ]
    points = climb({(few, n): n + spent + 1 for n in orders}, end - 0.6 * seconds * many)
    time = _extended(points, loops + spent + 1)
    memory = _BYTES_A_SECOND[kind] * time
    if many:
        order = next(
            n for n in [0, *orders][::-1] if n == 0 or dict(points).get(n + spent + 1, 9) < 0.02
        )
        points = climb({(round(s * legs), order): s for s in shares if s * legs >= few}, end)
        series = (
            points[-1][1]
            / points[-1][0] ** exponent(points, 2, 2.6)
            * ((loops + 1) / (order + 1)) ** 1.5
        )
        time, memory = time + series, max(memory, _BYTES_A_SECOND["series"] * series**0.85)
    return time, memory
