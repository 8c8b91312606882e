"""Say why a count is 0, and what would have diagrams."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from feyncount._counting.choice import jobs_for, rough_seconds
from feyncount._counting.methods.base import Job, total_of
from feyncount._counting.methods.skeletons import SKELETONS
from feyncount._counting.results import Count
from feyncount._request.conservation import why_never, why_zero
from feyncount._request.request import Cell, Effort, Request
from feyncount._request.selection import DUALS, OrderSum, Selection, keywords
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import collected, note
from feyncount._runtime.wording import plural

_CHEAP = 1.0  # rough seconds that a count for a hint may cost
_TRIES = 3  # loop orders that are really counted
_FURTHER = 8  # loop orders beyond the request's that are looked at
_FEW_LEGS = 30


def note_reasons(request: Request, counts: Mapping[Cell, Count]) -> None:
    """Give each kind of general reason for a 0 once."""
    zeros = [cell for cell, count in sorted(counts.items()) if not count]
    said = set()
    for legs, loops in zeros[: 50 if request.repeat else 1000]:
        reason = why_zero(request.theory, request.row(legs), loops)
        if reason and reason[:20] not in said:
            said.add(reason[:20])
            where = f" for legs = {legs}, loops = {loops}" if len(counts) > 1 else ""
            note(f"no diagrams{where}{' (and others)' if len(zeros) > 1 else ''}: {reason}")


def explain_zeros(request: Request, counts: Mapping[Cell, Count]) -> None:
    """Give the general reasons, and hints for the first row that is 0 throughout."""
    note_reasons(request, counts)
    empty = [n for n in request.legs if not any(counts[n, loops] for loops in request.loops)]
    if empty:
        where = f" for legs = {empty[0]}" if len(request.legs) > 1 else ""
        for hint in hints(request.at(empty[0])):
            note(f"no diagrams{where}: {hint}")


def hints(request: Request) -> list[str]:
    """For one row without diagrams: another loop order and wider selections that have some."""
    (legs,) = request.legs
    if legs > _FEW_LEGS or why_never(request.theory, request.row(legs)):
        return []
    request, found = request._replace(by=(), weighted=False, effort=Effort(jobs=1)), list[str]()
    with collected(), suppress(FeyncountError):  # a limit or the time-out ends only the search
        found += _lowest_order(request)
        last = request._replace(loops=request.loops[-1:])
        for dropped, selection in _wider(request):
            wider = last._replace(selection=selection)
            if rough_seconds(wider) < _CHEAP and (count := _count(jobs_for(wider))):
                found.append(
                    f"without {dropped} it has {plural(count, 'diagram')} at "
                    f"{plural(last.loops[0], 'loop')}"
                )
    return sorted(found, key=lambda hint: not hint.startswith("without the option"))


def _count(jobs: Sequence[Job]) -> int:
    return int(sum(total_of(tally) for job in jobs for tally in job.run().values()))


def _lowest_order(request: Request) -> Iterator[str]:
    """The lowest loop order that has diagrams, or the lowest that may if it is dear to count."""
    tries = _TRIES
    for loops in range(min(request.loops[-1], _FURTHER) + _FURTHER):
        other = request._replace(loops=[loops])
        plain = other._replace(selection=other.selection.without_whole())
        if loops in request.loops or all(job.is_empty() for job in SKELETONS.jobs(plain)):
            continue
        flag = f"--loops {loops} (loops={loops})"
        if not tries or rough_seconds(other) > _CHEAP:
            if tries == _TRIES and loops > request.loops[-1]:
                yield f"this selection allows none below {plural(loops, 'loop')}; try {flag}"
            return
        tries -= 1
        if count := _count(jobs_for(other)):
            start = f"at {plural(loops, 'loop')}" if loops else "at tree level"
            yield (
                f"with this selection the process starts {start}, where it has "
                f"{plural(count, 'diagram')}; use {flag}"
            )
            return


def _wider(request: Request) -> Iterator[tuple[str, Selection]]:
    """The selections that lack one of the user's demands, each with the words for that."""
    own, fixed = request.selection, keywords(request.theory).bounds
    for name in sorted(own.options):
        yield f"the option {name}", own._replace(options=own.options - {name})
    for dual, name in DUALS.items():
        if name in own.duals:
            yield f"the option {dual}", own._replace(duals=own.duals - {name})
    orders = tuple(b for b in own.bounds if isinstance(b.total, OrderSum))
    others = tuple(b for b in own.bounds if b not in orders + fixed)
    if orders:
        yield "the bounds on coupling orders", own._replace(bounds=fixed + others)
    if others:
        yield "the statements and forbidden fields", own._replace(bounds=fixed + orders)
    if own.required:
        yield "the required s-channels", own._replace(required=())
