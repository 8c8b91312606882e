"""What every method offers to the choice among them, and what every job can do."""

from abc import ABC, abstractmethod
from fractions import Fraction

from feyncount._counting.forecasts.need import Need
from feyncount._plans.plan import Parts
from feyncount._request.process import Subprocess
from feyncount._request.request import Cell, Request

# The diagrams of a cell, by subprocess; a method that does not tell those apart has None.
Tally = dict[Subprocess | None, Parts]


def total_of(tally: Tally) -> Fraction:
    """All parts of all subprocesses together."""
    return Fraction(sum(sum(parts.values()) for parts in tally.values()))


class Job(ABC):
    """Some cells of a request that are counted in one go."""

    method: str  # its name in a forecast

    def __init__(self, request: Request, cells: list[Cell]) -> None:
        self.request, self.cells = request, cells

    @abstractmethod
    def run(self) -> dict[Cell, Tally]:
        """The diagrams of its cells."""

    @abstractmethod
    def rehearse(self, seconds: float) -> Need:
        """What `run` would need, found within about so many seconds."""

    @abstractmethod
    def cheaper(self) -> list[str]:
        """Changes of the request that would make it quicker."""

    def is_empty(self) -> bool:
        """Whether it is plain without any work that there are no diagrams."""
        return False


class Method(ABC):
    """A way to count one row of a request: one number of legs, at all its loop orders."""

    @abstractmethod
    def seconds(self, request: Request, legs: int) -> float | None:
        """A rough cost, the same on every machine; None if the row is not of its kind."""

    @abstractmethod
    def check(self, request: Request, legs: int) -> None:
        """Refuse a row that is beyond its limits."""

    @abstractmethod
    def jobs(self, request: Request) -> list[Job]:
        """The jobs for all rows of a request, short ones first."""

    def gives_fewer_legs(self, request: Request) -> bool:
        """Whether the rows with fewer legs come free with one that it counts."""
        return False
