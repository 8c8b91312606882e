"""Is the Caravaglios-Moretti recursion cheaper than the diagrams?"""

from dataclasses import dataclass
from fractions import Fraction

from feyncount._analysis.recursion.field_steps import field_steps
from feyncount._analysis.recursion.steps import closed_form, steps
from feyncount._counting import limits, run
from feyncount._counting.arguments import make_request
from feyncount._counting.methods.one_field import MAX_NOSNAIL_LOOPS
from feyncount._counting.zeros import note_reasons
from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View, Viewable
from feyncount._integrals.potential import Potential
from feyncount._readers.load import ModelLike
from feyncount._request.request import Cell, Effort, Request
from feyncount._request.selection import AMPUTATED, ONEPI
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public

MAX_LEGS = 1000
MAX_LOOPS_FIELDS = 2
MAX_LEGS_FIELDS = 7
_HORIZON = 300  # the legs up to which a win of the recursion is looked for

Cells = dict[tuple[int, int], int]


@dataclass(frozen=True)
class Cost(Tabular):
    """The recursion's `steps` and the amputated `diagrams`, each of all orders up to the loops.

    For a model of one field, the recursion takes fewer steps from `wins_from` legs on, and at tree
    level `closed_form` may give the steps as a function of the legs N. Otherwise they are None.
    """

    steps: int
    diagrams: int
    wins_from: int | None = None
    closed_form: str | None = None

    @property
    def ratio(self) -> Fraction | None:
        """Steps for each diagram; None without diagrams or, as below three legs, steps."""
        return Fraction(self.steps, self.diagrams) if self.diagrams and self.steps else None

    def _figures(self, style: str) -> Row:
        ratio = None if self.ratio is None else Result(self.ratio)
        return {
            "diagrams": Result(self.diagrams),
            "ratio": ratio.rounded(4) if ratio and style not in FOR_PROGRAMS else ratio,
            "wins_from": self.wins_from,
        }

    def _view(self, style: str) -> View:
        return View([{"steps": Result(self.steps), **self._figures(style)}])


class Costs(dict[Cell, Cost], Viewable):
    """The cost for each number of legs and of loops. Only one field has `wins_from`."""

    def __init__(self, costs: dict[Cell, Cost], one_field: bool) -> None:
        super().__init__(costs)
        self._one_field = one_field

    def _view(self, style: str) -> View:
        rows = [
            {"legs": legs, "loops": loops, "cost": Result(own.steps)}
            | {**own._figures(style), "closed_form": own.closed_form}
            for (legs, loops), own in self.items()
        ]
        if style in FOR_PROGRAMS:
            return View(rows)
        columns, form = [*rows[0]][: 6 if self._one_field else 5], rows[0]["closed_form"]
        return View(rows, columns, footer=[f"tree-level cost = {form}"] if form else [])


@public
def cost(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | None = None,
    loops: int = 0,
    auxiliary: bool = False,
    force: bool = False,
    timeout: float | None = None,
) -> Cost:
    """The cost of an amplitude by recursion, beside its number of diagrams.

    `auxiliary` splits the quartic vertex into cubic ones, at tree level.

    >>> result = cost("gluon", legs=6, loops=1)
    >>> result.steps, result.diagrams, result.wins_from
    (2715, 6020, 5)
    """
    legs = None if legs is None else whole_number(legs, "legs")
    request = make_request(model, process, legs, whole_number(loops, "loops"), effort=Effort(force))
    (result,) = explained_costs(request, auxiliary).values()
    return result


def explained_costs(request: Request, auxiliary: bool) -> Costs:
    """The `cost_table`, with notes on what is 0."""
    costs = cost_table(request, auxiliary)
    note_reasons(request, {cell: own.diagrams for cell, own in costs.items()})
    if request.legs[0] < 3:
        note("with fewer than three legs the recursion has no steps")
    return Costs(costs, request.theory.one_field)


def cost_table(request: Request, auxiliary: bool) -> dict[Cell, Cost]:
    """The cost for each number of legs and of loops."""
    theory = request.theory
    if theory.has_counterterms:
        raise FeyncountError("cost does not take counterterms; leave out --loop-order")
    one_field = theory.one_field and request.selection.only_options
    if auxiliary and not (one_field and request.loops == [0] and 4 in theory.degrees_up_to(4)):
        raise FeyncountError(
            "the auxiliary field is for tree amplitudes of one field with a quartic vertex, "
            "such as gluon at 0 loops; leave it out"
        )
    return _one_field(request, auxiliary) if one_field else _several_fields(request)


def _diagrams(request: Request, legs: list[int]) -> Cells:
    """The amputated diagrams of all orders up to each."""
    orders = list(range(request.loops[-1] + 1))
    selection = request.selection & AMPUTATED
    counts = run.table(request._replace(legs=legs, loops=orders, selection=selection))
    return {(n, top): int(sum(counts[n, order] for order in range(top + 1))) for n, top in counts}


def _check(request: Request, most_legs: int, most_loops: int, scope: str) -> None:
    if not request.effort.force:
        limits.check("legs", request.legs[-1], most_legs, scope)
        limits.check("loops", request.loops[-1], most_loops, scope)


def _several_fields(request: Request) -> dict[Cell, Cost]:
    if request.loops[-1]:
        _check(
            request, MAX_LEGS_FIELDS, MAX_LOOPS_FIELDS, "for a cost with loops and several fields"
        )
    legs = request.legs[-1]
    if len(request.legs) > 1:
        raise FeyncountError("with a field marked external or notadpole, give one number of legs")
    single = request.row(legs).only()
    if single is None or request.selection.named_legs():
        raise FeyncountError("cost takes no multiparticles or s-channels; give one plain process")
    diagrams, fields = _diagrams(request, [legs]), list(single.legs(request.theory))
    return {
        (legs, loops): Cost(field_steps(request, fields, loops), diagrams[legs, loops])
        for loops in request.loops
    }


def _one_field(request: Request, auxiliary: bool) -> dict[Cell, Cost]:
    _check(request, MAX_LEGS, MAX_NOSNAIL_LOOPS, "for a cost")
    request, top = request._replace(process=None), request.loops[-1]
    degrees = (len(vertex.fields) for vertex in request.theory.vertices)
    horizon = max(request.legs[-1], 16, min(2 * max(degrees, default=0), _HORIZON))
    while True:  # until the recursion is seen to stay ahead
        legs = list(range(3, horizon + 1))
        diagrams = _diagrams(request, sorted({*legs, *request.legs}))
        onepi = request._replace(legs=legs, loops=list(range(top + 1)), selection=ONEPI)
        vertices = {cell: int(n) for cell, n in run.table(onepi).items()}
        costs = steps(request.theory, vertices, horizon, top, auxiliary)
        wins = {loops: _wins_from(costs, diagrams, legs, loops) for loops in request.loops}
        if all(wins.values()) or horizon >= _HORIZON:
            break
        horizon = min(2 * horizon, _HORIZON)
    form = closed_form(Potential(request.theory), auxiliary)
    return {
        (n, loops): Cost(costs[n, loops], diagrams[n, loops], wins[loops], None if loops else form)
        for n in request.legs
        for loops in request.loops
    }


def _wins_from(costs: Cells, diagrams: Cells, legs: list[int], loops: int) -> int | None:
    """The start of the final run of wins, if that lies in the first half of the legs."""
    first = None
    for n in reversed(legs):
        if diagrams[n, loops]:
            if costs[n, loops] >= diagrams[n, loops]:
                break
            first = n
    return first if first and 2 * first <= legs[-1] else None
