"""Is the Caravaglios-Moretti recursion cheaper than the diagrams?"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from feyncount._analysis.recursion.field_steps import Steps
from feyncount._analysis.recursion.graphs import without_barred_vertices
from feyncount._analysis.recursion.processes import MAX_SECONDS, TooMuchWork, process_steps
from feyncount._analysis.recursion.steps import closed_form, steps
from feyncount._counting import limits, run
from feyncount._counting.arguments import Choices, Definitions, make_request
from feyncount._counting.methods.one_field import MAX_NOSNAIL_LOOPS
from feyncount._counting.zeros import note_reasons
from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View
from feyncount._integrals.potential import Potential
from feyncount._readers.load import ModelLike
from feyncount._request.process import Process, Repeat
from feyncount._request.request import Cell, Effort, Request
from feyncount._request.selection import AMPUTATED, ONEPI
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public

MAX_LEGS = 1000
_HORIZON = 300  # the legs up to which a win of the recursion is looked for
_LOOKING = 3.0  # rough seconds that a process may take for that

Cells = dict[tuple[int, int], int]


@dataclass(frozen=True)
class Cost(Tabular):
    """The recursion's `steps` and the amputated `diagrams`, each of all orders up to the loops.

    `needed` are the steps whose current reaches the amplitude. For a model of one field and for a
    range of legs, the recursion takes fewer steps from `wins_from` legs on. For one field at tree
    level, `closed_form` may give the steps as a function of the legs N. Otherwise they are None.
    """

    steps: int
    diagrams: int
    wins_from: int | None = None
    closed_form: str | None = None
    needed: int | None = field(default=None, compare=False)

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
            "needed": None if self.needed is None else Result(self.needed),
        }

    def _view(self, style: str) -> View:
        return View([{"steps": Result(self.steps), **self._figures(style)}])


class Costs(dict[Cell, Cost], Tabular):
    """The cost for each pair (legs, loops). A notebook shows it as a table."""

    def _view(self, style: str) -> View:
        rows = [
            {"legs": legs, "loops": loops, "cost": Result(own.steps), **own._figures(style)}
            | {"closed_form": own.closed_form}
            for (legs, loops), own in self.items()
        ]
        columns = ["legs", "loops", "cost", "diagrams", "ratio", "wins_from"]
        if style in FOR_PROGRAMS:
            return View(rows, [*columns, "closed_form", "needed"])
        if not any(own.wins_from for own in self.values()):
            columns.remove("wins_from")
        if any(own.needed != own.steps for own in self.values()):
            columns.insert(3, "needed")
        form = rows[0]["closed_form"] if rows else None
        return View(rows, columns, footer=[f"tree-level cost = {form}"] if form else [])


@public
def cost(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | None = None,
    loops: int = 0,
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    auxiliary: bool = False,
    force: bool = False,
    timeout: float | None = None,
) -> Cost:
    """The cost of an amplitude by recursion, beside its number of diagrams.

    `auxiliary` splits the quartic vertex into cubic ones, at tree level. `only` and `define` are as
    for `count`.

    >>> result = cost("gluon", legs=6, loops=1)
    >>> result.steps, result.diagrams, result.wins_from
    (2715, 6020, 5)
    """
    legs = None if legs is None else whole_number(legs, "legs")
    choices = Choices(define=define, only=only)
    request = make_request(
        model, process, legs, whole_number(loops, "loops"), choices, Effort(force)
    )
    (result,) = explained_costs(request, auxiliary).values()
    return result


@public
def cost_table(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | Iterable[int] | None = None,
    loops: int | Iterable[int] = 0,
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    auxiliary: bool = False,
    force: bool = False,
    timeout: float | None = None,
) -> Costs:
    """Like `cost`, for ranges of legs and loops: the cost for each pair (legs, loops).

    >>> costs = cost_table("qcd", "g g > q q~ 0..4g")
    >>> costs[8, 0].steps, costs[8, 0].diagrams, costs[8, 0].wins_from
    (1316, 15495, 6)
    """
    choices = Choices(define=define, only=only)
    return explained_costs(
        make_request(model, process, legs, loops, choices, Effort(force), "range"), auxiliary
    )


def explained_costs(request: Request, auxiliary: bool) -> Costs:
    """The `costs_of` a request, with notes on what is 0."""
    costs = costs_of(request, auxiliary)
    note_reasons(request, {cell: own.diagrams for cell, own in costs.items()})
    if request.legs[0] < 3:
        note("with fewer than three legs the recursion has no steps")
    return costs


def costs_of(request: Request, auxiliary: bool) -> Costs:
    """The cost for each number of legs and of loops."""
    if request.theory.has_counterterms:
        raise FeyncountError("cost does not take counterterms; leave out --loop-order")
    if request.selection.named_legs():
        raise FeyncountError("cost takes no s-channels; give the process without them")
    request = without_barred_vertices(request)
    theory = request.theory
    one_field = theory.one_field and request.selection.only_options
    if auxiliary and not (one_field and request.loops == [0] and 4 in theory.degrees_up_to(4)):
        raise FeyncountError(
            "the auxiliary field is for tree amplitudes of one field with a quartic vertex, "
            "such as gluon at 0 loops; leave it out"
        )
    if not request.effort.force:
        limits.check("legs", request.legs[-1], MAX_LEGS, "for a cost")
        limits.check("loops", request.loops[-1], MAX_NOSNAIL_LOOPS, "for a cost")
    return _one_field(request, auxiliary) if one_field else _several_fields(request)


def _diagrams(request: Request, legs: list[int]) -> Cells:
    """The amputated diagrams of all orders up to each."""
    orders = list(range(request.loops[-1] + 1))
    selection = request.selection & AMPUTATED
    counts = run.table(request._replace(legs=legs, loops=orders, selection=selection))
    return {(n, top): int(sum(counts[n, order] for order in range(top + 1))) for n, top in counts}


def _several_fields(request: Request) -> Costs:
    found = process_steps(request, None if request.effort.force else MAX_SECONDS)
    diagrams, wins = _diagrams(request, request.legs), dict[int, int | None]()
    if request.repeat:
        whole = _from_no_repeats(request)

        def table(horizon: int) -> tuple[dict[Cell, Steps], Cells]:
            rest = whole._replace(
                legs=[
                    n
                    for n in range(whole.legs[0], horizon + 1)
                    if (n, request.loops[0]) not in found
                ]
            )
            if rest.legs:
                found.update(
                    process_steps(rest, _LOOKING if rest.legs[-1] > request.legs[-1] else None)
                )
                diagrams.update(_diagrams(rest, rest.legs))
            return found, diagrams

        wins = _search(request, table, request.legs[-1])
    return _costs(request, found, diagrams, wins)


def _from_no_repeats(request: Request) -> Request:
    """The same range, as if it began with 0 legs."""
    assert request.process and request.repeat
    (leg, outgoing, place), sides = request.repeat, [*request.process]
    start = place
    while start and sides[outgoing][start - 1] == leg:
        start -= 1
    sides[outgoing] = sides[outgoing][:start] + sides[outgoing][place:]
    process = Process(*sides)
    return request._replace(
        process=process, legs=[process.size], repeat=Repeat(leg, outgoing, start)
    )


def _one_field(request: Request, auxiliary: bool) -> Costs:
    request, top = request._replace(process=None, repeat=None), request.loops[-1]
    found: dict[Cell, Steps] = {}
    diagrams: Cells = {}

    def table(horizon: int) -> tuple[dict[Cell, Steps], Cells]:
        legs = list(range(3, horizon + 1))
        diagrams.update(_diagrams(request, sorted({*legs, *request.legs})))
        onepi = request._replace(legs=legs, loops=list(range(top + 1)), selection=ONEPI)
        vertices = {cell: int(n) for cell, n in run.table(onepi).items()}
        found.update(steps(request.theory, vertices, horizon, top, auxiliary))
        return found, diagrams

    degrees = (len(vertex.fields) for vertex in request.theory.vertices)
    wins = _search(
        request, table, max(request.legs[-1], 16, min(2 * max(degrees, default=0), _HORIZON))
    )
    return _costs(request, found, diagrams, wins, closed_form(Potential(request.theory), auxiliary))


def _costs(
    request: Request,
    found: Mapping[Cell, Steps],
    diagrams: Cells,
    wins: Mapping[int, int | None],
    form: str | None = None,
) -> Costs:
    return Costs(
        (
            (n, k),
            Cost(
                found[n, k].total,
                diagrams[n, k],
                wins.get(k),
                None if k else form,
                found[n, k].needed,
            ),
        )
        for n in request.legs
        for k in request.loops
    )


def _search(
    request: Request, table: Callable[[int], tuple[Mapping[Cell, Steps], Cells]], horizon: int
) -> dict[int, int | None]:
    """Look at more and more legs, until the recursion is seen to stay ahead or that gets dear."""
    wins: dict[int, int | None] = {}
    with suppress(TooMuchWork):
        while True:
            runs = _final_runs(*table(horizon), request.loops)
            wins = {
                k: first if first and 2 * first <= horizon else None for k, first in runs.items()
            }
            if (all(wins.values()) and (wins or request.repeat)) or horizon >= _HORIZON:
                break
            wanted = max(2 * (first or horizon) for first in runs.values())
            horizon = min(wanted if request.repeat else 2 * horizon, _HORIZON)
    return wins


def _final_runs(
    found: Mapping[Cell, Steps], diagrams: Cells, orders: list[int]
) -> dict[int, int | None]:
    """For each loop order with diagrams, the legs from which the recursion wins in all rows."""
    first: dict[int, int | None] = {k: None for (_, k), n in diagrams.items() if n and k in orders}
    for (legs, loops), own in sorted(found.items()):
        if legs >= 3 and loops in first and diagrams[legs, loops]:
            first[loops] = (first[loops] or legs) if own.total < diagrams[legs, loops] else None
    return first
