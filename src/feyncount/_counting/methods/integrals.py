"""What the two methods that go by an integral have in common."""

from abc import abstractmethod
from math import exp, sqrt

from feyncount._counting.methods.base import Job, Method
from feyncount._request.request import Request

MAX_ORDER = 24  # the loops, together with whatever else costs the integral a loop order
_LOADING = 0.06  # seconds for FLINT
_STAGE = 0.6  # a long table is first counted to this share of its loops


def integral_seconds(order: int, legs: int, steepness: float) -> float:
    """The work grows like the number of partitions of the order, and slowly with the legs."""
    cycles = 2e-4 * exp(steepness * sqrt(min(order, 10**4)))
    return _LOADING + cycles * (1 + min(legs, 10**6) / 50)


def _stages(loops: list[int]) -> list[list[int]]:
    """The low orders cost next to nothing, and are then there if the count is stopped."""
    low = [n for n in loops if n <= _STAGE * loops[-1]] if loops[-1] > 10 else []
    return [*(_stages(low) if low else []), loops[len(low) :]]


class IntegralJob(Job):
    """All rows of a request at some of its loop orders."""

    method = "integral"

    def __init__(self, request: Request) -> None:
        super().__init__(request, [(n, loops) for n in request.legs for loops in request.loops])

    def cheaper(self) -> list[str]:
        return ["--weighted"] if self.request.loops[-1] > 10 and not self.request.weighted else []


class IntegralMethod(Method):
    """One integral gives all loop orders up to the last."""

    @abstractmethod
    def job(self, request: Request) -> IntegralJob:
        """The single job for a whole request."""

    def jobs(self, request: Request) -> list[Job]:
        return [self.job(request._replace(loops=loops)) for loops in _stages(request.loops)]
