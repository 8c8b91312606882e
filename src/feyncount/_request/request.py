"""What to count, and with what effort."""

from typing import Any, NamedTuple

from feyncount._model.theory import Theory
from feyncount._request.momentum_names import MomentumNames
from feyncount._request.options import for_whole_diagrams
from feyncount._request.process import Process, Repeat
from feyncount._request.selection import Selection, Total
from feyncount._request.splits import Split
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError

Cell = tuple[int, int]  # of a table: a number of legs, and of loops


class Effort(NamedTuple):
    """Whether the limits are lifted, and who works: `jobs` processes or an executor.

    To `verify` a count, it may be done again with `shuffled` skeletons.
    """

    force: bool = False
    jobs: int | None = None
    executor: Any = None
    verify: bool = False
    shuffled: bool = False

    def check(self) -> None:
        """Refuse what makes no sense."""
        if self.jobs is not None and whole_number(self.jobs, "jobs") < 1:
            raise FeyncountError("jobs must be 1 or more")
        if self.jobs is not None and self.executor is not None:
            raise FeyncountError("give jobs or an executor, not both")
        if self.executor is not None and (
            isinstance(self.executor, type) or not hasattr(self.executor, "submit")
        ):
            raise FeyncountError("the executor must be a concurrent.futures.Executor")


class Request(NamedTuple):
    """A table of counts, perhaps broken down. Without a `process` the theory has one field.

    With a `repeat`, the process is filled up with that leg to the number of legs of each row.
    """

    theory: Theory
    process: Process | None
    legs: list[int]
    loops: list[int]
    selection: Selection = Selection()
    weighted: bool = False
    effort: Effort = Effort()
    by: tuple[Split, ...] = ()
    repeat: Repeat | None = None
    momenta: MomentumNames = MomentumNames()

    @property
    def fixed_legs(self) -> int:
        """The number of legs before any are repeated."""
        return self.process.size if self.process else 0

    def row(self, legs: int) -> Process:
        """The process of a row of the table."""
        if self.process is None:
            return Process.of([*self.theory.by_name][:1] * legs)
        if self.repeat is None:
            return self.process
        return self.repeat.added(self.process, legs - self.process.size)

    def at(self, legs: int) -> "Request":
        """The request for one row."""
        if self.repeat is None:
            return self._replace(legs=[legs])
        process = self.row(legs)
        selection = for_whole_diagrams(self.selection, self.theory, process)
        return self._replace(process=process, legs=[legs], selection=selection, repeat=None)

    def sums(self, cell: Cell) -> list[Total]:
        """The totals that the breakdown of a cell has to track."""
        return [total for split in self.by for total in split.sums(self.theory, *cell).values()]
