"""The plots of `asymptotics` and `cost`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from feyncount._analysis.growth.asymptotics import MAX_CORRECTED_LOOPS, asymptotics
from feyncount._analysis.growth.estimates import EXACT_LEGS, exact_counts
from feyncount._analysis.recursion.cost import cost_table
from feyncount._counting import limits
from feyncount._counting.arguments import make_request, numbers
from feyncount._model.model import wrap
from feyncount._output import panels
from feyncount._output.canvas import require_matplotlib
from feyncount._output.line_plots import plot
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.request import Effort
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public
def plot_asymptotics(
    model: ModelLike,
    *,
    legs: int | Iterable[int] = 100,
    loops: int | Iterable[int] = 0,
    weighted: bool = False,
    terms: int | None = None,
    force: bool = False,
    timeout: float | None = None,
) -> "Figure":
    """How exact counts approach the leading term and the estimate, and their symmetry factors.

    A few numbers of `legs` stand for all up to the largest.
    """
    require_matplotlib()
    theory, asked, orders = as_theory(model), numbers(legs, "legs"), numbers(loops, "loops")
    if not force:
        limits.check("loops", orders[-1], MAX_CORRECTED_LOOPS, "for a plot of exact counts")
    laws = {
        n: asymptotics(
            wrap(theory), loops=n, weighted=weighted, digits=15, terms=terms, force=force
        )
        for n in orders
    }
    wanted = asked if len(asked) > 5 else range(5, max(30, asked[-1]) + 1)
    shown = [n for n in wanted[:EXACT_LEGS] if n <= EXACT_LEGS] or list(range(5, EXACT_LEGS))
    both = exact_counts(theory, shown, orders, force)
    return plot(
        [
            *panels.approach(theory.name, laws, both[bool(weighted)]),
            panels.symmetry_factors(theory.name, *both),
        ]
    )


@public
def plot_cost(
    model: ModelLike,
    *,
    legs: int | Iterable[int] = 12,
    loops: int | Iterable[int] = 0,
    auxiliary: bool = False,
    force: bool = False,
    timeout: float | None = None,
) -> "Figure":
    """The recursion's steps for each diagram, and the growth of D(N).

    One number of `legs` stands for all up to it, and up to 12 at least.
    """
    require_matplotlib()
    theory, asked = as_theory(model), numbers(legs, "legs")
    if not theory.one_field:
        raise FeyncountError("the plot is against the legs, which needs a model of one field")
    shown = asked if len(asked) > 1 else range(3, max(12, *asked) + 1)
    costs = cost_table(make_request(theory, None, shown, loops, effort=Effort(force)), auxiliary)
    return plot([panels.cost_ratios(theory.name, costs), panels.decompositions()])
