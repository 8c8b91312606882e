"""The jobs that the integrals can do: for one field, and for a boson with matter."""

from collections import Counter, defaultdict
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from feyncount._counting import limits
from feyncount._integrals import scope
from feyncount._request.request import Request
from feyncount._request.selection import Selection, keywords

Cell = tuple[int, int]  # legs and loops
Variant = tuple[frozenset[str], tuple[int, ...]]  # options, and the groups of unlabelled legs
_FEW_LOOPS = 4  # up to these, skeletons are the cheaper way to many unlabelled legs
_STAGE = 0.6  # a long table is first counted to this share of its loops


class Integral(NamedTuple):
    """Many cells at once, by the integrals of one field: for each variant, signs by legs."""

    request: Request
    legs: list[int]
    loops: list[int]
    terms: dict[Variant, dict[int, int]]

    @property
    def cells(self) -> list[Cell]:
        """What it counts."""
        return [(legs, loops) for legs in self.legs for loops in self.loops]

    def run(self) -> dict[Cell, Fraction]:
        """The counts."""
        from feyncount._integrals.count import count_rows  # FLINT loads only here
        from feyncount._integrals.potential import Potential

        request, counts = self.request, dict.fromkeys(self.cells, Fraction(0))
        for (options, unlabelled), signs in self.terms.items():
            potential, top = Potential(request.theory), self.loops[-1]
            labelled = {legs: legs - sum(unlabelled) for legs in signs}
            rows = count_rows(
                potential, [*labelled.values()], top, options, request.weighted, unlabelled
            )
            for legs, sign in signs.items():
                # A weight without labels is that with labels, over their permutations.
                share = prod(map(factorial, _groups(request, legs))) if request.weighted else 1
                for loops in self.loops:
                    counts[legs, loops] += sign * rows[labelled[legs]][loops] / share
        return counts


class MatterIntegral(NamedTuple):
    """Some loop orders of a process at once. `ways` are those to join each set of legs."""

    request: Request
    loops: list[int]
    matter: scope.Matter
    ways: dict[scope.Legs, int]
    terms: dict[frozenset[str], int]
    counted: frozenset[str]

    @property
    def cells(self) -> list[Cell]:
        """What it counts."""
        return [(self.request.legs[0], loops) for loops in self.loops]

    def by_loops(self) -> dict[Cell, dict[int, Fraction]]:
        """The counts, by the closed loops of the `counted` fields."""
        from feyncount._integrals.lines import count_lines  # FLINT loads only here

        request = self.request
        found = {cell: defaultdict[int, Fraction](Fraction) for cell in self.cells}
        for options, sign in self.terms.items() if self.ways else ():
            counts = count_lines(
                self.matter, self.ways, self.loops[-1], options, request.weighted, self.counted
            )
            for legs, ways in self.ways.items():
                for (loops, closed), count in counts[legs].items():
                    if (cell := (request.legs[0], loops)) in found:
                        found[cell][closed] += sign * ways * count
        return {**found}

    def run(self) -> dict[Cell, Fraction]:
        """The counts."""
        return {cell: sum(own.values(), Fraction()) for cell, own in self.by_loops().items()}


def of_one_field(request: Request) -> list[Integral]:
    """The jobs for the rows that qualify."""
    terms: dict[Variant, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    rows, top = list[int](), request.loops[-1]
    for legs in reversed(request.legs):
        if (signed := one_field_terms(request, legs)) is None:
            continue
        rows.append(legs)
        unlabelled = () if request.weighted else _groups(request, legs)
        for options, sign in signed:
            terms[options, unlabelled][legs] += sign
            if not request.effort.force:
                limits.check_integral(
                    request.theory, legs, top, options, request.weighted, sum(unlabelled)
                )
    return [Integral(request, rows, loops, terms) for loops in _stages(request.loops) if rows]


def with_matter(request: Request, counted: frozenset[str] = frozenset()) -> list[MatterIntegral]:
    """The jobs, if the model and the selection qualify."""
    theory, selection, legs = request.theory, request.selection, request.legs[0]
    matter = scope.matter_of(theory)
    if matter is None or selection.required or selection.symmetrize:
        return []
    if selection.bounds != keywords(theory).bounds or any(f.external for f in theory.fields):
        return []
    if theory.by_name[matter.boson].notadpole:  # a charged field is never on a tadpole's bridge
        selection &= Selection(frozenset({"notadpole"}))
    terms = selection.signed_options(legs)
    if not all(options <= scope.MATTER_OPTIONS for options in terms):
        return []
    if not request.effort.force:
        limits.check("legs", legs, limits.MAX_SKELETON_LEGS, f"for {theory.name}")
    ways = Counter[scope.Legs]()
    for subprocess in limits.subprocesses(theory, request.row(legs), 0, request.effort.force):
        own, times = matter.legs(subprocess)
        ways[own] += times
    if not request.effort.force:
        limits.check_matter(matter, max((own.open for own in +ways), default=0), request.loops[-1])
    stages = _stages(request.loops)
    return [MatterIntegral(request, loops, matter, +ways, terms, counted) for loops in stages]


def _stages(loops: list[int]) -> list[list[int]]:
    """The low orders cost next to nothing, and are then there if the count is stopped."""
    low = [n for n in loops if n <= _STAGE * loops[-1]] if loops[-1] > 10 else []
    return [*(_stages(low) if low else []), loops[len(low) :]]


def _groups(request: Request, legs: int) -> tuple[int, ...]:
    """For a theory of one field: the sizes of the groups of legs that may be swapped."""
    outgoing = len(request.process.outgoing) if request.process else 0
    sides = Counter[str | None]()
    for side, size in zip(
        request.selection.unlabelled(1, 1), (legs - outgoing, outgoing), strict=True
    ):
        sides[side] += size
    return tuple(n for side, n in sides.items() if side and n > 1)


def one_field_terms(request: Request, legs: int) -> list[tuple[frozenset[str], int]] | None:
    """The signed options of a row, if the one-field integrals can count it."""
    # One boson has no fermion loops, and one fermion is refused `floop`.
    terms = [(o - {"floop"}, sign) for o, sign in request.selection.signed_options(legs).items()]
    if not request.weighted and (unlabelled := sum(_groups(request, legs))):
        # Each costs the integral a loop order. With two legs, `onshell` does not factorise.
        cheaper = request.loops[-1] <= min(unlabelled // 2, _FEW_LOOPS)
        if cheaper or (legs == 2 and any("onshell" in o and "onepi" not in o for o, _ in terms)):
            return None
    in_scope = all(options <= scope.OPTIONS for options, _ in terms)
    return (
        terms if request.theory.one_field and in_scope and request.selection.only_options else None
    )
