"""Count again by another route, and say exactly what that checked."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from feyncount._counting.choice import INTEGRALS, METHODS, costs, jobs_for
from feyncount._counting.methods.base import Job, total_of
from feyncount._counting.methods.integrals import IntegralJob
from feyncount._counting.methods.skeletons import SKELETONS, skeleton_seconds
from feyncount._counting.results import Count
from feyncount._request.request import Cell, Request
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note

_SKELETON_LOOPS, _LOW_LOOPS, _SKELETON_LEGS = 6, 4, 20  # what a check may cost
_DIRECT_LEGS = 80  # up to which a closed form is checked by counting
_PATIENCE = 60.0  # rough seconds that a check by the integral may always take
_SHUFFLED = (
    "a second run of the same method, with the fields, the vertices and the skeletons numbered "
    "backwards, and most networks contracted in another order"
)


def verify(request: Request, counts: Mapping[Cell, Count], jobs: Sequence[Job]) -> None:
    """Check the `counts` that these jobs gave."""
    request = request._replace(by=(), effort=request.effort._replace(force=True))
    by_integral = {cell for job in jobs if isinstance(job, IntegralJob) for cell in job.cells}
    by_formula = {cell for job in jobs if job.method == "formula" for cell in job.cells}
    said: dict[str, list[Cell]] = defaultdict(list)
    beyond = []
    for cell, count in sorted(counts.items()):
        one = request._replace(legs=[cell[0]], loops=[cell[1]])
        has_many_legs = cell[0] > _SKELETON_LEGS and not (request.process and cell[1] <= 2)
        if cell in by_integral and (has_many_legs or cell[1] > _SKELETON_LOOPS):
            beyond.append(cell)
            continue
        if cell in by_integral or (cell in by_formula and _skeletons_are_quick(one)):
            route, others = "skeletons, an independent method", SKELETONS.jobs(one)
            route = route if cell in by_integral else "skeletons, without the closed form"
        elif _integral_is_quick(one):
            route, others = "the integral, an independent method", jobs_for(one, INTEGRALS)
        else:
            route, others = (
                _SHUFFLED,
                jobs_for(_shuffled(one), [m for m in METHODS if m not in INTEGRALS]),
            )
        _compare({cell: count}, others, route)
        said[route].append(cell)
    for route, cells in said.items():
        note(f"verified by {route}: {_named(cells)}")
    if beyond:
        _verify_lower(request, counts, beyond)


def _skeletons_are_quick(request: Request) -> bool:
    (legs,) = request.legs
    return legs <= _DIRECT_LEGS and skeleton_seconds(request, legs) < _PATIENCE / 10


def _integral_is_quick(request: Request) -> bool:
    """Whether an integral applies, and would not take far longer than the count did."""
    (legs,) = request.legs
    patience = max(_PATIENCE, 10 * skeleton_seconds(request, legs))
    return any(seconds < patience for seconds in costs(request, legs, INTEGRALS).values())


def _verify_lower(request: Request, counts: Mapping[Cell, Count], beyond: list[Cell]) -> None:
    """Repeat the integral with the small cases in it, and check those."""
    legs, top = max(cell[0] for cell in beyond), max(cell[1] for cell in beyond)
    few = legs if legs <= _SKELETON_LEGS else max(_SKELETON_LEGS - legs % 2, request.fixed_legs)
    low = [*range(min(top, _LOW_LOOPS if few <= _SKELETON_LEGS else 2) + 1)]
    wide = request._replace(legs=sorted({*request.legs, few}), loops=sorted({*request.loops, *low}))
    method = next(method for method in INTEGRALS if method.seconds(wide, legs))
    wide = wide._replace(legs=[n for n in wide.legs if costs(wide, n, [method])])
    found = _totals([method.job(wide)])
    for cell in beyond:
        if found[cell] != counts[cell]:
            raise _failure(cell, counts[cell], found[cell], "a second run")
    _compare(found, SKELETONS.jobs(request._replace(legs=[few], loops=low)), "skeletons")
    note(
        f"not verified, since no second method reaches so far: {_named(beyond)}. A second run gave "
        f"the same, and its counts for {few} legs up to {low[-1]} loops agree with skeletons"
    )


def _shuffled(request: Request) -> Request:
    theory = request.theory
    return request._replace(
        theory=replace(theory, fields=theory.fields[::-1], vertices=theory.vertices[::-1]),
        effort=request.effort._replace(shuffled=True),
    )


def _totals(jobs: Iterable[Job]) -> dict[Cell, Count]:
    return {cell: total_of(tally) for job in jobs for cell, tally in job.run().items()}


def _compare(counts: Mapping[Cell, Count], jobs: Iterable[Job], route: str) -> None:
    for cell, count in _totals(jobs).items():
        if count != counts[cell]:
            raise _failure(cell, counts[cell], count, route)


def _failure(cell: Cell, first: Count, second: Count, route: str) -> FeyncountError:
    return FeyncountError(
        f"verification failed for {_named([cell])}: the count is {first}, but {second} by {route}. "
        "This is a bug in feyncount; trust neither number, and please report it"
    )


def _named(cells: list[Cell]) -> str:
    legs, loops = (sorted({cell[n] for cell in cells}) for n in (0, 1))
    if len(cells) < len(legs) * len(loops):
        return "; ".join(_named([cell for cell in cells if cell[0] == n]) for n in legs)
    return f"legs = {_span(legs)}, loops = {_span(loops)}"


def _span(numbers: list[int]) -> str:
    whole = len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    return f"{numbers[0]}..{numbers[-1]}" if whole else ",".join(map(str, numbers))
