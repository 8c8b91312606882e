"""Count one neutral field by the integral: a whole table at once."""

from collections import Counter, defaultdict
from fractions import Fraction
from math import factorial, prod

from feyncount._counting import limits
from feyncount._counting.forecasts.need import Need, in_turn, rehearse_all
from feyncount._counting.methods.base import Tally
from feyncount._counting.methods.integrals import (
    MAX_ORDER,
    IntegralJob,
    IntegralMethod,
    integral_seconds,
)
from feyncount._integrals import scope
from feyncount._plans.plan import Key
from feyncount._request.request import Cell, Request

MAX_NOSNAIL_LOOPS = 14
_MAX_PROPAGATORS = 75  # vertices of a high degree make few, and so reach beyond the usual loops

Variant = tuple[frozenset[str], tuple[int, ...]]  # options, and the groups of unlabelled legs

_STEEPNESS = 2.1  # of `integral_seconds`


class OneField(IntegralMethod):
    """For the options of `scope.OPTIONS`, without statements or a breakdown."""

    def seconds(self, request: Request, legs: int) -> float | None:
        if request.by or not (request.theory.one_field and request.selection.only_options):
            return None
        unlabelled = sum(_unlabelled(request, legs))
        for options, _ in _terms(request, legs):
            # With two unlabelled legs, `onshell` does not factorise.
            entangled = unlabelled == legs == 2 and "onshell" in options and "onepi" not in options
            if entangled or not options <= scope.OPTIONS:
                return None
        return integral_seconds(request.loops[-1] + unlabelled, legs, _STEEPNESS)

    def check(self, request: Request, legs: int) -> None:
        theory, loops = request.theory, request.loops[-1]
        limits.check("legs", legs, limits.MAX_LEGS, f"for {theory.name}")
        for options, _ in _terms(request, legs):
            if scope.by_moments(legs, loops, options, request.weighted, theory.has_counterterms):
                limits.check("loops", loops, 300, "for a weighted count")
                limits.check("legs", legs, 50 if "onepi" in options else 200, "beyond 20 loops")
            else:
                within = f"for {theory.name} with {legs:,} legs and this selection"
                limits.check("loops", loops, _most_loops(request, legs, options), within)

    def job(self, request: Request) -> IntegralJob:
        return _OneFieldJob(request)

    def gives_fewer_legs(self, request: Request) -> bool:
        return request.weighted or not request.selection.symmetrize


def _most_loops(request: Request, legs: int, options: frozenset[str]) -> int:
    theory, unlabelled = request.theory, sum(_unlabelled(request, legs))
    if "nosnail" in options:
        most = MAX_NOSNAIL_LOOPS
    elif legs > 10:
        most = 20 if request.weighted else 15
    elif limits.largest_degree(theory) > 6:
        most = 24
    else:  # a graph of vertices of degree k has k (loops + legs - 1)/(k - 2) lines at most
        k = min(theory.degrees_up_to(6), default=3)
        most = max(30, _MAX_PROPAGATORS * (k - 2) // k + 1 - legs)
    return min(most, MAX_ORDER - unlabelled) if unlabelled or theory.has_counterterms else most


def _terms(request: Request, legs: int) -> list[tuple[frozenset[str], int]]:
    """The signed options. One boson has no fermion loops, and one fermion is refused `floop`."""
    return [(o - {"floop"}, sign) for o, sign in request.selection.signed_options(legs).items()]


def _groups(request: Request, legs: int) -> tuple[int, ...]:
    """The sizes of the groups of legs that may be swapped."""
    if not request.selection.symmetrize:
        return ()
    outgoing = len(request.row(legs).outgoing) if request.process else 0
    sizes = Counter[str | None]()
    sides = request.selection.unlabelled(1, 1)
    for side, size in zip(sides, (legs - outgoing, outgoing), strict=True):
        sizes[side] += size
    return tuple(n for side, n in sizes.items() if side and n > 1)


def _unlabelled(request: Request, legs: int) -> tuple[int, ...]:
    """The groups that the integral must know of. A weight is just divided by their permutations."""
    return () if request.weighted else _groups(request, legs)


class _OneFieldJob(IntegralJob):
    def _variants(self) -> dict[Variant, Counter[int]]:
        """The integrals to be done, each with its sign in each row."""
        signs: dict[Variant, Counter[int]] = defaultdict(Counter)
        for legs in self.request.legs:
            for options, sign in _terms(self.request, legs):
                signs[options, _unlabelled(self.request, legs)][legs] += sign
        return signs

    def run(self) -> dict[Cell, Tally]:
        from feyncount._integrals.count import count_rows  # FLINT loads here
        from feyncount._integrals.potential import Potential

        request, counts = self.request, dict.fromkeys(self.cells, Fraction(0))
        potential, top = Potential(request.theory), request.loops[-1]
        for (options, unlabelled), signs in self._variants().items():
            labelled = {legs: legs - sum(unlabelled) for legs in signs}
            rows = count_rows(
                potential, [*labelled.values()], top, options, request.weighted, unlabelled
            )
            for legs, sign in signs.items():
                share = prod(map(factorial, _groups(request, legs))) if request.weighted else 1
                for loops in request.loops:
                    counts[legs, loops] += sign * rows[labelled[legs]][loops] / share
        return {cell: {None: {Key(): count}} for cell, count in counts.items()}

    def rehearse(self, seconds: float) -> Need:
        from feyncount._counting.forecasts.integrals import rehearse_row  # FLINT loads here

        theory, weighted, loops = self.request.theory, self.request.weighted, self.request.loops[-1]

        def rehearse(variant: tuple[Variant, int], time: float) -> Need:
            (options, unlabelled), legs = variant
            labelled = legs - sum(unlabelled)
            return rehearse_row(theory, labelled, loops, options, weighted, unlabelled, time)

        def size(variant: tuple[Variant, int]) -> float:
            (_, unlabelled), legs = variant
            return integral_seconds(loops + sum(unlabelled), legs, _STEEPNESS)

        variants = [(variant, max(signs)) for variant, signs in self._variants().items()]
        return in_turn(rehearse_all(variants, size, rehearse, seconds))
