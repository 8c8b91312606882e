"""The steps for the rows of a request with a process, within a limit on the work."""

from collections import Counter
from collections.abc import Sequence

from feyncount._analysis.recursion.field_steps import Recursion, Steps
from feyncount._analysis.recursion.graphs import Graphs, Names
from feyncount._counting import limits
from feyncount._request.request import Cell, Request
from feyncount._runtime.errors import FeyncountError

MAX_SECONDS = 600.0  # rough ones
_ALWAYS = 7, 2  # legs and loops that are never refused for their 1PI graphs
_CHOICE_SECONDS, _PAIR_SECONDS, _SPLIT_SECONDS = 1e-4, 4e-6, 1e-7


class TooMuchWork(FeyncountError):
    """The steps would take longer than is allowed."""


def process_steps(request: Request, most_seconds: float | None) -> dict[Cell, Steps]:
    """For each cell, those of all its subprocesses."""
    theory, loops = request.theory, request.loops[-1]
    if most_seconds is not None:
        choices = request.row(request.legs[-1]).choices()
        if choices * _CHOICE_SECONDS > most_seconds:
            raise _too_much("its subprocesses", most_seconds)
    rows = {n: [s.legs(theory) for s in request.row(n).subprocesses(theory)] for n in request.legs}
    most = Counter[str]()
    for legs in (legs for own in rows.values() for legs in own):
        most |= Counter(legs)
    if not most:
        return {(n, order): Steps() for n in rows for order in request.loops}
    if most_seconds is not None:
        _check(request, rows[request.legs[-1]], most, most_seconds)
    recursion, found = Recursion(request, [*most], Graphs(request, most).count), {}
    for n, subprocesses in rows.items():
        each = [recursion.steps(legs) for legs in subprocesses] or [[Steps()] * (loops + 1)]
        for order in request.loops:
            found[n, order] = Steps(*map(sum, zip(*(own[order] for own in each), strict=True)))
    return found


def _check(
    request: Request, largest: Sequence[Names], most: Counter[str], most_seconds: float
) -> None:
    """First the splits of the subsets; then, in a rehearsal, the counts of 1PI graphs."""
    legs, loops = request.legs[-1], request.loops[-1]
    pairs = sum(
        map(limits.leg_pairs, (Counter(own).values() for own in {(*sorted(s),) for s in largest}))
    )
    seconds = min(pairs, 10**30) * (_PAIR_SECONDS + _SPLIT_SECONDS * legs * loops * (loops + 1))

    def refuse_if_over(more: float, what: str) -> None:
        if seconds + more > most_seconds:
            raise _too_much(what, most_seconds)

    refuse_if_over(0, "the splits of its legs")
    is_small = legs <= _ALWAYS[0] and loops <= _ALWAYS[1] and len(largest) == 1
    if loops and not (is_small and most_seconds >= MAX_SECONDS):
        graphs = Graphs(request, most, rehearsal=True)

        def count(fields: Names, order: int) -> int:
            refuse_if_over(graphs.seconds, "the counts of its 1PI graphs")
            return graphs.count(fields, order)

        recursion = Recursion(request, [*most], count)
        for own in largest:
            recursion.steps(own)


def _too_much(what: str, seconds: float) -> TooMuchWork:
    return TooMuchWork(
        f"this cost is beyond the limit: {what} would take more than about {seconds / 60:.0f} "
        "minutes. Fewer legs, loops or fields are feasible, as with QED==0 or --only; --force "
        "(force=True) lifts the limit"
    )
