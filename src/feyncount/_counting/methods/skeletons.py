"""Count by skeletons: any model, with any selection that needs no list of the diagrams."""

from bisect import bisect_left
from collections import Counter
from functools import partial
from math import sqrt

from feyncount._counting import limits
from feyncount._counting.forecasts.need import Need
from feyncount._counting.methods.base import Job, Method, Tally
from feyncount._dressing.beyond import MANY
from feyncount._model.theory import Theory
from feyncount._plans.plan import Plan
from feyncount._plans.ranges import FEWEST_LEGS, RangePlan
from feyncount._plans.solve import solve
from feyncount._request.conservation import degrees_fit, why_never
from feyncount._request.process import Subprocess
from feyncount._request.repeats import has_labels, stripped
from feyncount._request.request import Cell, Request
from feyncount._request.splits import Split

MAX_UNLABELLED = 30
MAX_PARTS = 3000  # of a breakdown by degrees
_LOADING = 0.08  # seconds for NumPy, which the smallest counts do without


def skeleton_seconds(request: Request, legs: int) -> float:
    """A fit to timings: the skeletons multiply with each loop, and the tensors grow slowly."""
    theory, process, loops = (
        request.theory,
        request.process and request.row(legs),
        min(request.loops[-1], 100),
    )
    alike = [legs] if process is None else Counter(process.incoming + process.outgoing).values()
    degree = min(limits.largest_degree(theory), 2 * loops + legs)
    size: float = (
        min(limits.leg_pairs(alike), 10**100)
        * (len(theory.vertices) + 10)
        * max(degree - 3, 1) ** 2
    )
    size *= sqrt(min(process.choices(), 10**20)) if process else 1  # few choices have diagrams
    work = 8e-5 * 3.5**loops * size**0.6
    return float(work + (_LOADING if loops > 2 or (loops and legs > 5) else 0))


class BySkeletons(Method):
    """One job for each loop order and row, or for all rows that differ in like legs."""

    def seconds(self, request: Request, legs: int) -> float | None:
        return None if request.selection.whole else skeleton_seconds(request, legs)

    def check(self, request: Request, legs: int) -> None:
        theory, loops = request.theory, request.loops[-1]
        if loops and request.selection.symmetrize and not request.weighted:
            sides = request.selection.unlabelled(*map(len, request.row(legs)))
            limits.check(
                "legs", sum(map(bool, sides)), MAX_UNLABELLED, "without labels, with loops"
            )
        if request.process is None:
            limits.check_skeletons(theory, dict.fromkeys(theory.by_name, legs), loops)
        else:
            limits.subprocesses(theory, request.row(legs), loops, force=False)
        if Split("degrees") in request.by:
            most = degree_parts(theory, legs, loops)
            limits.check("sets of degrees", most, MAX_PARTS, "in a breakdown, with fewer legs")

    def jobs(self, request: Request) -> list[Job]:
        ranged = _together(request)
        alone = [request.at(n) for n in request.legs if not (ranged and n >= ranged.legs[0])]
        rows = [(own, subprocesses_of(own, own.legs[0])) for own in alone]
        jobs: list[Job] = []
        for loops in request.loops:
            jobs += [SkeletonJob(own, (own.legs[0], loops), found) for own, found in rows]
            jobs += [_RangeJob(request._replace(legs=ranged.legs), ranged, loops)] if ranged else []
        return jobs

    def gives_fewer_legs(self, request: Request) -> bool:
        return request.repeat is not None and _together(request) is not None


def _together(request: Request) -> Request | None:
    """The rows that one ring can hold, `stripped`; their repeated legs need labels."""
    bare = stripped(request) if len(request.legs) > 1 else None
    if bare is None or not (request.weighted or has_labels(bare)):
        return None
    fewest = max(FEWEST_LEGS, bare.fixed_legs + MANY)
    rows = request.legs[bisect_left(request.legs, fewest) :]
    return bare._replace(legs=rows) if len(rows) > 1 else None


def subprocesses_of(request: Request, legs: int) -> list[Subprocess]:
    """Those of a row that is within the limits."""
    process = request.row(legs)
    found = process.subprocesses(request.theory)
    request.selection.check_links(process, found)
    return found


def degree_parts(theory: Theory, legs: int, loops: int) -> int:
    """How many lines a breakdown by vertex degrees can have."""
    ways = [1] + [0] * max(0, 2 * loops + legs - 2)
    for degree in theory.sizes_up_to(2 * loops + legs):
        for total in range(degree - 2, len(ways)):
            ways[total] += ways[total - degree + 2]
    return ways[-1]


class SkeletonJob(Job):
    """One cell."""

    def __init__(self, request: Request, cell: Cell, subprocesses: list[Subprocess]) -> None:
        super().__init__(request, [cell])
        self.cell, self.subprocesses = cell, subprocesses
        self.method = "skeletons" if cell[1] else "trees"

    def plan(self) -> Plan | None:
        """The work, or None if there are plainly no diagrams."""
        request, theory, (legs, loops) = self.request, self.request.theory, self.cell
        if not self.subprocesses or not degrees_fit(theory, legs, loops):
            return None
        if loops > 3 and why_never(theory, request.row(legs)):  # saves a long wait
            return None
        sums = request.sums(self.cell)
        return Plan(theory, self.subprocesses, loops, request.selection, request.weighted, sums)

    def is_empty(self) -> bool:
        plan = self.plan()
        return plan is None or not any(plan.terms())

    def run(self) -> dict[Cell, Tally]:
        if (plan := self.plan()) is None:
            return {self.cell: {}}
        parts = plan.count(partial(solve, effort=self.request.effort))
        return {self.cell: dict(zip(self.subprocesses, parts, strict=True))}

    def rehearse(self, seconds: float) -> Need:
        from feyncount._counting.forecasts.skeletons import rehearse_plan  # NumPy loads here

        plan = self.plan()
        return Need() if plan is None else rehearse_plan(plan, self.request.effort, seconds)

    def cheaper(self) -> list[str]:
        request = self.request
        applies = {
            "no --by": bool(request.sums(self.cell)),
            "smaller multiparticles": len(self.subprocesses) > 1,
            "a tight bound on a coupling order": len(request.theory.orders) > 1,
            "forbidding fields with '/'": len(request.theory.fields) > 3,
            "more cores or --scheduler": self.cell[1] > 2,
        }
        return [hint for hint, holds in applies.items() if holds]


class _RangeJob(SkeletonJob):
    """One loop order of several rows. `bare` is the request, `stripped`."""

    def __init__(self, request: Request, bare: Request, loops: int) -> None:
        super().__init__(request, (request.legs[-1], loops), subprocesses_of(bare, bare.legs[-1]))
        self.cells, self._bare = [(legs, loops) for legs in request.legs], bare

    def plan(self) -> RangePlan | None:
        bare, loops = self._bare, self.cell[1]
        assert bare.repeat
        if not self.subprocesses:
            return None
        place = bare.repeat.place + (
            len(self.subprocesses[0].incoming) if bare.repeat.outgoing else 0
        )
        rows = {cell[0]: bare.sums(cell) for cell in self.cells}
        return RangePlan(
            bare.theory, self.subprocesses, loops, bare.selection, bare.weighted, rows, place
        )

    def run(self) -> dict[Cell, Tally]:
        if (plan := self.plan()) is None:
            return {cell: {} for cell in self.cells}
        found = plan.count_rows(partial(solve, effort=self.request.effort))
        return {
            (legs, loops): dict(zip(subprocesses_of(self.request, legs), found[legs], strict=True))
            for legs, loops in self.cells
        }


SKELETONS = BySkeletons()
