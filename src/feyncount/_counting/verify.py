"""Count again by another route, and say exactly what that checked."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from feyncount._counting import methods
from feyncount._counting.integrals import Cell, of_one_field, with_matter
from feyncount._counting.methods import Dressing, Job
from feyncount._counting.results import Count
from feyncount._request.request import Request
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note

_SKELETON_LOOPS, _LOW_LOOPS, _SKELETON_LEGS = 6, 4, 20  # what a check may cost
_SHUFFLED = (
    "a second run of the same method, with the fields, the vertices and the skeletons numbered "
    "backwards, and most networks contracted in another order"
)


def verify(request: Request, counts: Mapping[Cell, Count], jobs: Sequence[Job]) -> None:
    """Check the `counts` that these jobs gave."""
    by_skeletons = {job.cell for job in jobs if isinstance(job, Dressing)}
    said: dict[str, list[Cell]] = defaultdict(list)
    for cell, count in sorted(counts.items()):
        one = request._replace(legs=[cell[0]], loops=[cell[1]])
        if cell in by_skeletons and (others := _integrals(one)):
            route = "the integral, an independent method"
        elif cell in by_skeletons:
            route, others = _SHUFFLED, _skeletons(_shuffled(one))
        elif cell[1] <= _SKELETON_LOOPS and cell[0] <= _SKELETON_LEGS:
            route, others = "skeletons, an independent method", _skeletons(one)
        else:
            said[""].append(cell)
            continue
        _compare({cell: count}, others, route)
        said[route].append(cell)
    beyond = said.pop("", [])
    for route, cells in said.items():
        note(f"verified by {route}: {_named(cells)}")
    if beyond:
        _verify_lower(request, counts, beyond)


def _verify_lower(request: Request, counts: Mapping[Cell, Count], beyond: list[Cell]) -> None:
    """Repeat the integral with the small cases in it, and check those."""
    legs, top = max(cell[0] for cell in beyond), max(cell[1] for cell in beyond)
    few = legs if request.process or legs <= _SKELETON_LEGS else _SKELETON_LEGS - legs % 2
    low = [*range(min(top, _LOW_LOOPS if few <= _SKELETON_LEGS else 2) + 1)]
    wide = request._replace(legs=sorted({*request.legs, few}), loops=sorted({*request.loops, *low}))
    job = _integrals(wide)[-1]
    assert not isinstance(job, Dressing)
    found = job._replace(loops=wide.loops).run()
    for cell in beyond:
        if found[cell] != counts[cell]:
            raise _failure(cell, counts[cell], found[cell], "a second run")
    _compare(found, _skeletons(request._replace(legs=[few], loops=low)), "skeletons")
    note(
        f"not verified, since no second method reaches so far: {_named(beyond)}. A second run gave "
        f"the same, and its counts for {few} legs up to {low[-1]} loops agree with skeletons"
    )


def _unlimited(request: Request) -> Request:
    return request._replace(effort=request.effort._replace(force=True))


def _integrals(request: Request) -> list[Job]:
    return [*of_one_field(_unlimited(request)), *with_matter(_unlimited(request))]


def _skeletons(request: Request) -> list[Job]:
    return [*methods.dressings(_unlimited(request), request.legs)]


def _shuffled(request: Request) -> Request:
    theory = request.theory
    return request._replace(
        theory=theory._replace(fields=theory.fields[::-1], vertices=theory.vertices[::-1]),
        effort=request.effort._replace(shuffled=True),
    )


def _compare(counts: Mapping[Cell, Count], jobs: Iterable[Job], route: str) -> None:
    for cell, count in (pair for job in jobs for pair in job.run().items()):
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
