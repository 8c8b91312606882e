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
from feyncount._request.request import Cell, Request
from feyncount._request.selection import Bound, FermionLoops, Selection, Total, keywords

MAX_LINEAR_ORDER = 46  # in place of MAX_ORDER, if every vertex is one boson on a line as in QED


class BosonWithMatter(IntegralMethod):
    """For the options of `scope.MATTER_OPTIONS`, with bounds on or a breakdown by fermion loops."""

    def seconds(self, request: Request, legs: int) -> float | None:
        theory, selection = request.theory, request.selection
        matter = scope.matter_of(theory)
        if matter is None or selection.required or selection.symmetrize:
            return None
        totals = _totals(request)  # the integral has one variable to count with
        if len(totals) > 1 or not all(isinstance(total, FermionLoops) for total in totals):
            return None
        if any(field.external for field in theory.fields):
            return None
        if not all(options <= scope.MATTER_OPTIONS for options in _terms(request, matter)):
            return None
        return integral_seconds(request.loops[-1] + _most_lines(request, matter), legs, 2.45)

    def check(self, request: Request, legs: int) -> None:
        """An open line costs a loop order."""
        theory = request.theory
        limits.check("legs", legs, limits.MAX_SKELETON_LEGS, f"for {theory.name}")
        lines = max((own.open for own in _ways(request)), default=0)
        linear = all(len(v.fields) == 3 and len({*v.fields}) > 1 for v in theory.vertices)
        most = max((MAX_LINEAR_ORDER if linear else MAX_ORDER) - lines, 6)
        limits.check("loops", request.loops[-1], most, f"for {theory.name} with these legs")

    def job(self, request: Request) -> IntegralJob:
        return _MatterJob(request)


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


def _most_lines(request: Request, matter: scope.Matter) -> int:
    legs = (leg for side in request.row(request.legs[0]) for leg in side)
    return sum(leg.fields != (matter.boson,) for leg in legs) // 2


def _terms(request: Request, matter: scope.Matter) -> dict[frozenset[str], int]:
    """The signed options. A charged field is never on a tadpole's bridge."""
    selection = request.selection
    if request.theory.by_name[matter.boson].notadpole:
        selection &= Selection(frozenset({"notadpole"}))
    return selection.signed_options(request.legs[0])


def _ways(request: Request) -> Counter[scope.OpenLegs]:
    """The subprocesses as the integral sees them, each with the ways to join its legs."""
    theory, process, matter = request.theory, request.row(request.legs[0]), _matter(request)
    ways = Counter[scope.OpenLegs]()
    for subprocess in limits.subprocesses(theory, process, 0, request.effort.force):
        legs, times = matter.legs(subprocess)
        ways[legs] += times
    return +ways


class _MatterJob(IntegralJob):
    def run(self) -> dict[Cell, Tally]:
        from feyncount._integrals.lines import count_lines  # FLINT loads here

        request, matter, ways = self.request, _matter(self.request), _ways(self.request)
        total, bounds = next(iter(_totals(request)), None), _bounds(request)
        counted = total.fields if isinstance(total, FermionLoops) else frozenset()
        found: dict[int, Parts] = {loops: defaultdict(int) for loops in request.loops}
        if ways:
            for options, sign in _terms(request, matter).items():
                counts = count_lines(
                    matter, ways, request.loops[-1], options, request.weighted, counted
                )
                for legs, times in ways.items():
                    for (loops, closed), count in counts[legs].items():
                        if loops in found and all(bound.accepts(closed) for bound in bounds):
                            found[loops][Key(sums=(closed,) * len(request.by))] += (
                                sign * times * count
                            )
        return {(request.legs[0], loops): {None: parts} for loops, parts in found.items()}

    def rehearse(self, seconds: float) -> Need:
        from feyncount._counting.forecasts.integrals import rehearse_lines  # FLINT loads here

        def work(loops: int) -> None:
            _MatterJob(self.request._replace(loops=[loops])).run()

        lines = max((legs.open for legs in _ways(self.request)), default=0)
        return rehearse_lines(work, self.request.loops[-1], lines, seconds)
