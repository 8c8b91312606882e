"""The plots of counts, of `asymptotics` and of `cost`."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from feyncount._analysis.growth.asymptotics import (
    MAX_CORRECTED_LOOPS,
    Asymptotics,
    laws_for,
)
from feyncount._analysis.growth.estimates import EXACT_LEGS, exact_counts
from feyncount._analysis.recursion.cost import Costs, costs_of
from feyncount._counting import limits
from feyncount._counting.arguments import Choices, Definitions, make_request, numbers
from feyncount._model.model import wrap
from feyncount._output import panels
from feyncount._output.canvas import require_matplotlib
from feyncount._output.line_plots import plot
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.request import Effort, Request
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Default(int):
    """A number that can be told from an equal one which a user gives."""


_DIGITS, _USUAL_LEGS = 15, _Default(12)


@public
def plot_asymptotics(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | Iterable[int] = 100,
    loops: int | Iterable[int] = 0,
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    symmetrize: str | None = None,
    counterterms: bool = False,
    weighted: bool = False,
    terms: int | None = None,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> "Figure":
    """How exact counts approach the leading term and the estimate, and their symmetry factors.

    A few numbers of `legs` stand for all up to the largest.
    """
    require_matplotlib()
    model, asked, orders = wrap(as_theory(model)), numbers(legs, "legs"), numbers(loops, "loops")
    given = (
        Choices(options, where, define, symmetrize, counterterms, weighted, only).kept()._asdict()
    )
    del given["by"]
    laws = laws_for(
        model, process, orders, terms=terms, force=force, jobs=jobs, executor=executor, **given
    )
    return plot_laws(laws, asked, force)


def plot_laws(laws: Mapping[int, Asymptotics], legs: list[int], force: bool) -> "Figure":
    """The same for the law of each loop order."""
    first = next(iter(laws.values()))
    if first._is_paper and not force:
        limits.check("loops", max(laws), MAX_CORRECTED_LOOPS, "for a plot of exact counts")
    fewest = max(5, first._subject.fixed + 1)
    wanted = legs if len(legs) > 5 else range(fewest, max(fewest + 25, legs[-1]) + 1)
    shown = [n for n in wanted[:EXACT_LEGS] if n <= EXACT_LEGS] or list(range(fewest, EXACT_LEGS))
    both, finer = (
        exact_counts(laws, shown),
        {n: law._with_digits(_DIGITS) for n, law in laws.items()},
    )
    own = [*panels.approach(finer, both[first._weighted]), panels.symmetry_factors(*both)]
    return plot(own, first._name)


@public
def plot_cost(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | Iterable[int] = _USUAL_LEGS,
    loops: int | Iterable[int] = 0,
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    auxiliary: bool = False,
    force: bool = False,
    timeout: float | None = None,
) -> "Figure":
    """The recursion's steps for each diagram, against the legs.

    A `process` needs a range, as in "g g > t t~ 0..20g". For a model of one field, one number of
    `legs` stands for all up to it, and up to 12 at least.
    """
    require_matplotlib()
    rows = None if process is not None and legs is _USUAL_LEGS else legs
    choices = Choices(define=define, only=only)
    request = plotted(make_request(model, process, rows, loops, choices, Effort(force), "range"))
    return plot_costs(request, process, costs_of(request, auxiliary))


def plotted(request: Request) -> Request:
    """The rows of a request's plot of the cost."""
    if len(request.legs) > 1:
        return request
    if not request.theory.one_field:
        raise FeyncountError(
            "the plot is against the legs, which needs a model of one field or a range in the "
            "process, as in 'g g > t t~ 0..20g'"
        )
    return request._replace(process=None, legs=[*range(3, max(_USUAL_LEGS, *request.legs) + 1)])


def plot_costs(request: Request, process: str | None, costs: Costs) -> "Figure":
    """Beside the ratio: for a process both of its sides, and else the paper's D(N)."""
    if request.process is None:
        return plot([panels.cost_ratios(costs), panels.decompositions()], request.theory.name)
    title = f"{request.theory.name}, {process}"
    return plot([panels.cost_ratios(costs), panels.steps_and_diagrams(costs)], title)
