"""Count trees with options on whole diagrams, without listing: only colour needs that."""

from time import monotonic

from feyncount._counting import limits
from feyncount._counting.forecasts.need import Need
from feyncount._counting.methods.base import Job, Method, Tally
from feyncount._counting.methods.skeletons import SKELETONS, SkeletonJob, subprocesses_of
from feyncount._dressing.ordered import ordered_trees
from feyncount._dressing.problem import Problem
from feyncount._plans.plan import Parts
from feyncount._plans.solve import Solution
from feyncount._request.process import Subprocess
from feyncount._request.request import Cell, Request
from feyncount._request.selection import WHOLE
from feyncount._runtime.stopwatch import timed

MAX_LEGS = 1000


class OrderedTrees(Method):
    """Every tree is planar, and has no loop that could vanish. `ordered` goes by intervals."""

    def seconds(self, request: Request, legs: int) -> float | None:
        whole = request.selection.whole
        return (
            0.0
            if request.loops == [0] and whole and not {"nocolourzero", "blobs"} & {*whole}
            else None
        )

    def check(self, request: Request, legs: int) -> None:
        if not request.selection.whole.get("ordered"):
            return SKELETONS.check(request, legs)
        limits.check("legs", legs, MAX_LEGS, "for ordered trees")
        limits.check(
            "possible subprocesses", request.row(legs).choices(), limits.MAX_CHOICES, "here"
        )
        return None

    def jobs(self, request: Request) -> list[Job]:
        return [_TreeJob(request.at(legs), legs) for legs in request.legs]


class _TreeJob(Job):
    method = "trees"

    def __init__(self, request: Request, legs: int) -> None:
        super().__init__(request, [(legs, 0)])
        others = request._replace(selection=request.selection.without_whole())
        self._all = SkeletonJob(others, (legs, 0), subprocesses_of(request, legs))

    def run(self) -> dict[Cell, Tally]:
        selection, cell = self.request.selection, self._all.cell
        if (selection.duals & WHOLE) - ({"ordered"} - selection.options):
            return {cell: {}}
        if "ordered" not in selection.whole:
            return self._all.run()
        tally: Tally = {s: self._ordered(s) for s in self._all.subprocesses}
        if "ordered" in selection.duals:
            every = self._all.run()[cell]
            tally = {
                s: {k: n - tally[s].get(k, 0) for k, n in own.items()} for s, own in every.items()
            }
        return {cell: tally}

    def _ordered(self, subprocess: Subprocess) -> Parts:
        plan = SkeletonJob(self._all.request, self._all.cell, [subprocess]).plan()
        if plan is None:
            return {}
        legs = [*zip(subprocess.legs(self.request.theory), plan.roles.of_leg, strict=True)]

        def solve(problem: Problem) -> Solution:
            terms = ordered_trees(problem, [(problem.names.index(f), role) for f, role in legs])
            return {problem.targets[0]: [(None, *term) for term in terms.items()]}

        return plan.count(solve)[0]

    def rehearse(self, seconds: float) -> Need:
        if not self.request.selection.whole.get("ordered"):
            return self._all.rehearse(seconds)
        spent, whole = timed(self.run, monotonic() + seconds)
        return Need(spent) if whole else Need(10 * spent, doubt=10)

    def cheaper(self) -> list[str]:
        return self._all.cheaper()
