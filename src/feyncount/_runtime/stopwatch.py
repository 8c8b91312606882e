"""Time a piece of real work, and stop it when the time for that is over."""

from collections.abc import Callable
from math import log
from time import monotonic

from feyncount._runtime.progress import Step, watching


class _Over(Exception):
    pass


def timed(work: Callable[[], object], end: float) -> tuple[float, bool]:
    """The seconds that it ran, and whether it finished before the clock showed `end`."""

    def watch(_: Step) -> None:
        if monotonic() > end:
            raise _Over

    start = monotonic()
    try:
        with watching(watch, alone=True):
            work()
    except _Over:
        return monotonic() - start, False
    return monotonic() - start, True


def exponent(points: list[tuple[float, float]], least: float, most: float) -> float:
    """The power of the size with which the time rises at the end of a list of (size, time)."""
    size, time = points[-1]
    earlier = [point for point in points[:-1] if point[1] * 5 < time] or points[:1]
    small, short = earlier[-1]
    if small >= size or min(short, time) <= 0:
        return (least + most) / 2
    return min(max(log(time / short) / log(size / small), least), most)
