"""Run the jobs of a request: warn if they look long, and keep what is finished if they stop."""

from collections.abc import Iterable, Mapping, Sequence
from time import monotonic

from feyncount._counting.arguments import Choices, make_request
from feyncount._counting.choice import jobs_for
from feyncount._counting.forecasts.report import warn_if_long
from feyncount._counting.methods.base import Job, Tally, total_of
from feyncount._counting.parts import parts_of
from feyncount._counting.results import Breakdowns, Table, exact
from feyncount._counting.verify import verify
from feyncount._counting.zeros import explain_zeros
from feyncount._display.views import as_text
from feyncount._model.theory import Theory
from feyncount._request.request import Cell, Effort, Request
from feyncount._runtime.notes import keeping_finished
from feyncount._runtime.progress import Step, Watcher, watching

_FIRST_LOOK, _LAST_LOOK = 1.0, 6.0  # seconds after which a count may, and must, be forecast
_SLOW_STEP = 30.0  # seconds left of the task in hand that call for a forecast


def table(request: Request, explain: bool = False) -> Table:
    """The count for each number of legs and of loops. With `explain`, a 0 gets notes."""
    return _table(request, tallies(request, jobs_for(request), explain))


def breakdowns(request: Request) -> Breakdowns:
    """The same in parts."""
    return _breakdowns(request, tallies(request, jobs_for(request), explain=True))


def _table(request: Request, found: Mapping[Cell, Tally]) -> Table:
    return Table((cell, exact(total_of(found[cell]), request.weighted)) for cell in sorted(found))


def _breakdowns(request: Request, found: Mapping[Cell, Tally]) -> Breakdowns:
    cells = {cell: parts_of(request, cell, found[cell]) for cell in sorted(found)}
    return Breakdowns([split.name for split in request.by], cells)


def tallies(request: Request, jobs: Sequence[Job], explain: bool = False) -> dict[Cell, Tally]:
    """What the jobs find, verified if the request asks for that."""
    found: dict[Cell, Tally] = {}

    def finished() -> str:
        result = _breakdowns(request, found) if request.by else _table(request, found)
        return as_text(result, "table") if found else ""

    with keeping_finished(finished):
        with watching(_warning(jobs)):
            for job in jobs:
                found.update(job.run())
        if request.effort.verify:
            verify(request, _table(request, found), jobs)
        if explain:
            explain_zeros(request, _table(request, found))
    return found


def _warning(jobs: Sequence[Job]) -> Watcher:
    """A watcher that makes a forecast, once, when the work turns out to be slow."""
    start, looked = monotonic(), False

    def look(step: Step) -> None:
        nonlocal looked
        spent, left = monotonic() - start, step.seconds_left()
        slow = monotonic() - step.start > _FIRST_LOOK / 2 if left is None else left > _SLOW_STEP
        if not looked and spent > (_FIRST_LOOK if slow else _LAST_LOOK):
            looked = True
            warn_if_long(jobs)

    return look


def plain_table(
    model: Theory | str,
    legs: int | Iterable[int],
    loops: int | Iterable[int],
    options: str = "",
    weighted: bool = False,
    force: bool = False,
) -> Table:
    """The counts of one field, for the analyses that are built on them."""
    choices = Choices(options=options, weighted=weighted)
    return table(make_request(model, None, legs, loops, choices, Effort(force)))
