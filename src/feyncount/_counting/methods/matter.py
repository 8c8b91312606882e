"""Count a boson with charged matter, such as QED or QCD, by the integral."""

from collections import Counter, defaultdict

from feyncount._counting import limits
from feyncount._counting.forecasts.need import Need
from feyncount._counting.methods.base import Tally
from feyncount._counting.methods.integrals import (
    MAX_ORDER,
    IntegralJob,
    IntegralMethod,
    integral_seconds,
)
from feyncount._integrals import scope
from feyncount._plans.plan import Key, Parts
from feyncount._request.process import Process
from feyncount._request.request import Cell, Request
from feyncount._request.selection import Bound, FermionLoops, Selection, Total, keywords

MAX_LINEAR_ORDER = 46  # in place of MAX_ORDER, if every vertex is one boson on a line as in QED


class BosonWithMatter(IntegralMethod):
    """For the options of `scope.MATTER_OPTIONS`, with bounds on or a breakdown by fermion loops."""

    def seconds(self, request: Request, legs: int) -> float | None:
        theory, selection = request.theory, request.selection
        matter = scope.matter_of(theory)
        if matter is None or selection.required or selection.whole or selection.symmetrize:
            return None
        totals = _totals(request)  # the integral has one variable to count with
        if len(totals) > 1 or not all(isinstance(total, FermionLoops) for total in totals):
            return None
        if any(field.external for field in theory.fields) or theory.physics.never:
            return None
        if not all(options <= scope.MATTER_OPTIONS for options in _terms(request, legs)):
            return None
        return integral_seconds(
            request.loops[-1] + _most_lines(request.row(legs), matter), legs, 2.45
        )

    def check(self, request: Request, legs: int) -> None:
        """An open line costs a loop order."""
        theory = request.theory
        limits.check("legs", legs, limits.MAX_SKELETON_LEGS, f"for {theory.name}")
        lines = max((own.open for own in _ways(request, legs)), default=0)
        linear = all(len(v.fields) == 3 and len({*v.fields}) > 1 for v in theory.vertices)
        most = max((MAX_LINEAR_ORDER if linear else MAX_ORDER) - lines, 6)
        limits.check("loops", request.loops[-1], most, f"for {theory.name} with these legs")

    def job(self, request: Request) -> IntegralJob:
        return _MatterJob(request)

    def gives_fewer_legs(self, request: Request) -> bool:
        return True


def _matter(request: Request) -> scope.Matter:
    matter = scope.matter_of(request.theory)
    assert matter is not None
    return matter


def _bounds(request: Request) -> list[Bound]:
    """The user's; `_terms` sees to those of the model's keywords."""
    return [b for b in request.selection.bounds if b not in keywords(request.theory).bounds]


def _totals(request: Request) -> set[Total | None]:
    """What is bounded, and what the breakdown is by."""
    return {bound.total for bound in _bounds(request)} | {split.total for split in request.by}


def _most_lines(process: Process, matter: scope.Matter) -> int:
    return sum(leg.fields != (matter.boson,) for side in process for leg in side) // 2


def _terms(request: Request, legs: int) -> dict[frozenset[str], int]:
    """The signed options. A charged field is never on a tadpole's bridge."""
    selection = request.selection
    if request.theory.by_name[_matter(request).boson].notadpole:
        selection &= Selection(frozenset({"notadpole"}))
    return selection.signed_options(legs)


def _ways(request: Request, legs: int) -> Counter[scope.OpenLegs]:
    """The subprocesses as the integral sees them, each with the ways to join its legs."""
    theory, process, matter = request.theory, request.row(legs), _matter(request)
    ways = Counter[scope.OpenLegs]()
    for subprocess in limits.subprocesses(theory, process, 0, request.effort.force):
        joined, times = matter.legs(subprocess)
        ways[joined] += times
    return +ways


class _MatterJob(IntegralJob):
    def run(self) -> dict[Cell, Tally]:
        from feyncount._integrals.lines import count_lines  # FLINT loads here

        request, matter = self.request, _matter(self.request)
        total, bounds = next(iter(_totals(request)), None), _bounds(request)
        counted = total.fields if isinstance(total, FermionLoops) else frozenset()
        found: dict[Cell, Parts] = {cell: defaultdict(int) for cell in self.cells}
        for options, wanted in self._wanted().items():
            counts = count_lines(
                matter, wanted, request.loops[-1], options, request.weighted, counted
            )
            for own, times in wanted.items():
                for (loops, closed), count in counts[own].items():
                    parts = found.get((own.bosons + 2 * own.open, loops))
                    if parts is not None and all(bound.accepts(closed) for bound in bounds):
                        parts[Key(sums=(closed,) * len(request.by))] += times * count
        return {cell: {None: parts} for cell, parts in found.items()}

    def _wanted(self) -> dict[frozenset[str], dict[scope.OpenLegs, int]]:
        """The integrals to be done, each with the legs that it has to give and their factors."""
        wanted: dict[frozenset[str], dict[scope.OpenLegs, int]] = defaultdict(dict)
        for legs in self.request.legs:
            for own, times in _ways(self.request, legs).items():
                for options, sign in _terms(self.request, legs).items():
                    wanted[options][own] = sign * times
        return wanted

    def rehearse(self, seconds: float) -> Need:
        from feyncount._counting.forecasts.integrals import rehearse_lines  # FLINT loads here

        def work(loops: int) -> None:
            _MatterJob(self.request._replace(loops=[loops])).run()

        lines = max((own.open for own in _ways(self.request, self.request.legs[-1])), default=0)
        return rehearse_lines(work, self.request.loops[-1], lines, seconds)
