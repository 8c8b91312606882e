"""Run the jobs of a request: warn if they look long, and keep what is finished if they stop."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from time import monotonic

from feyncount._counting import methods
from feyncount._counting.integrals import Cell
from feyncount._counting.methods import Job
from feyncount._counting.results import Count, Part, Table, count_rows, exact, part_rows, split
from feyncount._output.tables.render import render
from feyncount._request.request import Request
from feyncount._runtime.notes import keeping_finished
from feyncount._runtime.progress import Step, watching

_FIRST_LOOK, _LAST_LOOK = 1.0, 6.0  # seconds after which a count may, and must, be forecast
_SLOW_STEP = 30.0  # seconds left of the task in hand that call for a forecast


def table(request: Request) -> Table:
    """The count for each number of legs and of loops."""
    jobs, counts = methods.jobs(request), Table()
    with attended(jobs, lambda: render(count_rows(counts, grid=False), "table") if counts else ""):
        for job in jobs:
            counts.update((cell, exact(n, request.weighted)) for cell, n in job.run().items())
    check(request, counts, jobs)
    return Table(sorted(counts.items()))


def breakdown(request: Request, by: str) -> dict[Cell, list[Part]]:
    """For each number of legs and of loops, the parts that have diagrams."""
    jobs, cells = methods.jobs(request, str(by)), dict[Cell, list[Part]]()
    with attended(jobs, lambda: render(part_rows(cells, by, True), "table") if cells else ""):
        for job in jobs:
            cells |= split(job, by)
    check(request, {cell: sum(p.diagrams for p in parts) for cell, parts in cells.items()}, jobs)
    return dict(sorted(cells.items()))


def check(request: Request, counts: Mapping[Cell, Count], jobs: Sequence[Job]) -> None:
    """Verify what the jobs found, if the request asks for that."""
    if request.effort.verify:
        from feyncount._counting.verify import verify

        verify(request, counts, jobs)


@contextmanager
def attended(jobs: Sequence[Job], finished: Callable[[], str] = str) -> Iterator[None]:
    """Within it, long jobs get a forecast, and stopped ones report what they have `finished`."""
    start, looked = monotonic(), False

    def look(step: Step) -> None:
        nonlocal looked
        spent, left = monotonic() - start, step.seconds_left()
        slow = monotonic() - step.start > _FIRST_LOOK / 2 if left is None else left > _SLOW_STEP
        if not looked and spent > (_FIRST_LOOK if slow else _LAST_LOOK):
            from feyncount._counting.forecasts.report import warn_if_long

            looked = True
            warn_if_long(jobs)

    with keeping_finished(finished), watching(look):
        yield
