"""What `count_feynarts` returns."""

from dataclasses import dataclass

from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View

LEVELS = ("generic", "classes", "particles")


@dataclass(frozen=True)
class InsertionCount:
    """The totals of the InsertFields on a `line`. A level is None if it could not be counted.

    If the call could not be worked out at all, `problem` says why. `loops` includes the order of
    counterterms, and is None for topologies of several orders.
    """

    line: int
    model: str | None = None
    process: str | None = None
    loops: int | None = None
    generic: int | None = None
    classes: int | None = None
    particles: int | None = None
    problem: str | None = None


class InsertionCounts(list[InsertionCount], Tabular):
    """A row for each InsertFields of a script. A notebook shows them as a table."""

    def _view(self, style: str) -> View:
        rows: list[Row] = [
            {
                name: Result(n) if name in LEVELS and n is not None else n
                for name, n in vars(row).items()
            }
            for row in self
        ]
        return View(
            rows, None if style in FOR_PROGRAMS else ["line", "model", "process", "loops", *LEVELS]
        )
