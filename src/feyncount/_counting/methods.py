"""Choose the method for each row of a table: the jobs that make it up."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from feyncount._counting import limits
from feyncount._counting.integrals import (
    Cell,
    Integral,
    MatterIntegral,
    of_one_field,
    one_field_terms,
    with_matter,
)
from feyncount._model.names import field_name
from feyncount._model.theory import Theory
from feyncount._plans.plan import Parts, Plan
from feyncount._plans.solve import solve
from feyncount._request.conservation import degrees_fit, why_zero
from feyncount._request.process import Subprocess
from feyncount._request.request import Request
from feyncount._request.selection import (
    DegreeCount,
    FermionLoops,
    OrderSum,
    Total,
    check_fermion_lines,
)
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

FERMION_LOOPS = "fermion-loops"
BREAKDOWNS = ("skeleton", "order", "degrees", "process", "counterterms", FERMION_LOOPS)
# For a boson with matter, skeletons take a fraction of a second up to these loops and legs.
_FEW_LOOPS, _FEW_LEGS = 4, 8


class Dressing(NamedTuple):
    """One cell by skeletons, with the `sums` that it is broken down by."""

    request: Request
    cell: Cell
    subprocesses: list[Subprocess]
    sums: dict[str, Total]

    @property
    def cells(self) -> list[Cell]:
        """What it counts."""
        return [self.cell]

    def plan(self) -> Plan | None:
        """The work, or None if there are plainly no diagrams."""
        request, (legs, loops) = self.request, self.cell
        theory = request.theory
        if not self.subprocesses or not degrees_fit(theory, legs, loops):
            return None
        if loops > 3 and why_zero(theory, request.row(legs), loops):  # saves a long wait
            return None
        by = [*self.sums.values()]
        return Plan(theory, self.subprocesses, loops, request.selection, request.weighted, by)

    def parts(self) -> list[Parts]:
        """The diagrams of each subprocess."""
        plan = self.plan()
        if plan is None:
            return [{}] * len(self.subprocesses)
        return plan.count(partial(solve, effort=self.request.effort))

    def run(self) -> dict[Cell, Fraction]:
        """The count."""
        return {self.cell: total_of(self.parts())}


def total_of(subprocesses: list[Parts]) -> Fraction:
    """All parts of all subprocesses together."""
    return Fraction(sum(sum(own.values()) for own in subprocesses))


Job = Integral | MatterIntegral | Dressing


def jobs(request: Request, by: str | None = None) -> list[Job]:
    """The jobs of a table or a breakdown, short ones first, if all are within the limits."""
    counted = _counted(request.theory, by)
    if by is None or counted:
        few = _FEW_LOOPS if request.legs[-1] <= _FEW_LEGS else min(_FEW_LOOPS, 2)
        if request.effort.executor is not None:  # only skeletons can be shared out
            few = limits.skeleton_loops(limits.largest_degree(request.theory))
        if request.loops[-1] > few and (found := with_matter(request, counted)):
            return [*found]
    integrals = [] if by is not None else of_one_field(request)
    rest = [n for n in request.legs if not integrals or n not in integrals[0].legs]
    return [*integrals, *dressings(request, rest, by, counted)]


def _counted(theory: Theory, by: str | None) -> frozenset[str]:
    """The fields of "fermion-loops:t,b". Without names they are all fermions but the ghosts."""
    kind, _, names = str(by).partition(":")
    if kind != FERMION_LOOPS:
        return frozenset()
    check_fermion_lines(theory, "a count of fermion loops")
    fields = [theory.by_name[field_name(name, theory)] for name in names.replace(",", " ").split()]
    fields = fields or [f for f in theory.fields if f.fermion and not theory.is_ghost(f.name)]
    if not fields or not all(field.fermion for field in fields):
        raise FeyncountError(
            f"{FERMION_LOOPS} takes only fermions, and needs one that is no ghost or is named, as "
            f"in '{FERMION_LOOPS}:t,b'; 'feyncount model' shows which fields are fermions"
        )
    return frozenset(field.name for field in fields)


def far_cheaper_whole(request: Request) -> bool:
    """Whether the integrals give the total at once, where a breakdown would take long."""
    legs, loops = request.legs[-1], request.loops[-1]
    if loops > 5 and with_matter(request):
        return True
    if one_field_terms(request, legs) is None:
        return False
    return loops > 5 or legs > 50 or limits.degree_parts(request.theory, legs, loops) > 200


def dressings(
    request: Request,
    legs: Sequence[int],
    by: str | None = None,
    counted: frozenset[str] = frozenset(),
) -> list[Dressing]:
    """The jobs that count these rows by skeletons, whole or for a breakdown."""
    theory, force, top = request.theory, request.effort.force, request.loops[-1]
    if by not in (None, *BREAKDOWNS) and not counted:
        raise FeyncountError(f"cannot break down by {quote(by)}; {nearest(str(by), BREAKDOWNS)}")
    if by == "order" and not theory.orders:
        raise FeyncountError(f"{theory.name} has no coupling orders; break it down by degrees")
    if by == "order" and theory.makes_counterterms:
        raise FeyncountError(
            "the counterterms that are made have no coupling orders; use --by counterterms"
        )
    if by == "counterterms" and not theory.has_counterterms:
        raise FeyncountError(
            f"{theory.name} has no counterterms; add --counterterms or --loop-order"
        )
    if legs and top and request.selection.symmetrize and not (force or request.weighted):
        limits.check("legs", legs[-1], limits.MAX_UNLABELLED, "without labels, with loops")
    if legs and not force and request.process is None:  # before a long list of legs is made
        limits.check_skeletons(theory, dict.fromkeys(theory.by_name, legs[-1]), top)
    rows = {n: limits.subprocesses(theory, request.row(n), top, force) for n in legs}
    if by == "degrees" and not force:
        most = limits.degree_parts(theory, legs[-1], top)
        limits.check("sets of degrees", most, limits.MAX_PARTS, "in a breakdown, with fewer legs")

    def sums(n: int, loops: int) -> dict[str, Total]:
        if counted:
            return {FERMION_LOOPS: FermionLoops(counted)}
        if by == "degrees":
            return {str(k): DegreeCount(k) for k in theory.degrees_up_to(2 * loops + n)}
        return {name: OrderSum(((name, 1),)) for name in theory.orders if by == "order"}

    return [Dressing(request, (n, k), rows[n], sums(n, k)) for k in request.loops for n in legs]
