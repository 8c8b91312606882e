"""What to count, and with what effort."""

from typing import TYPE_CHECKING, NamedTuple

from feyncount._model.theory import Theory
from feyncount._request.process import Process
from feyncount._request.selection import Selection
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError

if TYPE_CHECKING:
    from concurrent.futures import Executor as Executor
else:
    Executor = object  # its import, and even its name in quotes, would slow the start


class Effort(NamedTuple):
    """Whether the limits are lifted, and who works: `jobs` processes or an executor.

    To `verify` a count, it may be done again with `shuffled` skeletons.
    """

    force: bool = False
    jobs: int | None = None
    executor: Executor | None = None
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
    """A table of counts. Without a `process` the theory has one field."""

    theory: Theory
    process: Process | None
    legs: list[int]
    loops: list[int]
    selection: Selection = Selection()
    weighted: bool = False
    effort: Effort = Effort()

    def row(self, legs: int) -> Process:
        """The process of a row of the table."""
        return self.process or Process.of([*self.theory.by_name][:1] * legs)
