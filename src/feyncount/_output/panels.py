"""The data that the plots show."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import log

from feyncount._analysis.growth.asymptotics import Asymptotics
from feyncount._analysis.recursion.cost import Cost, costs_of
from feyncount._counting.arguments import make_request
from feyncount._counting.results import Count
from feyncount._output.line_plots import Panel, loop_order, sizes

Counts = Mapping[tuple[int, int], int | Fraction]
_FLOOR = 1e-12  # the estimates have no more digits


def approach(growth: Mapping[int, Asymptotics], exact: Counts) -> list[Panel]:
    """Exact counts over the leading term and, apart from that, how far off the estimate is."""

    def ratios(loops: int, value: Callable[[int], Decimal]) -> dict[int, float]:
        counts = {legs: n for (legs, order), n in exact.items() if order == loops and n}
        found = {legs: n / Fraction(value(legs) or n) for legs, n in counts.items()}
        return {legs: float(r) for legs, r in found.items() if 0 < r < 10**100}

    leading = {loop_order(n): ratios(n, law.leading) for n, law in growth.items()}
    errors = {
        loop_order(n): {
            k: abs(r - 1) for k, r in ratios(n, law.estimate).items() if abs(r - 1) > _FLOOR
        }
        for n, law in growth.items()
    }
    is_wide = any(ratio > 10 for own in leading.values() for ratio in own.values())
    return [
        Panel("approach to the asymptote", "exact / leading term", leading, 1, is_wide),
        Panel(
            "error of the corrected estimate",
            "|exact / estimate - 1|",
            errors,
            logarithmic=True,
            if_empty=f"below {_FLOOR:g} throughout",
        ),
    ]


def symmetry_factors(distinct: Counts, weighted: Counts) -> Panel:
    """Weighted over distinct counts."""
    curves: dict[str, dict[int, float]] = {}
    for (legs, loops), count in distinct.items():
        if count:
            curves.setdefault(loop_order(loops), {})[legs] = float(weighted[legs, loops] / count)
    return Panel("average symmetry factor", "weighted / distinct", curves, level=1)


def cost_ratios(costs: Mapping[tuple[int, int], Cost]) -> Panel:
    """Steps of the recursion over diagrams."""
    curves: dict[str, dict[int, float]] = {}
    for (legs, loops), cost in costs.items():
        if cost.ratio and float(cost.ratio):
            curves.setdefault(_up_to(loops), {})[legs] = float(cost.ratio)
    return Panel("recursion or diagrams", "steps / diagrams", curves, 1, logarithmic=True)


def steps_and_diagrams(costs: Mapping[tuple[int, int], Cost]) -> Panel:
    """The two sides of that ratio."""
    curves: dict[str, dict[int, Count]] = {}
    for (legs, loops), cost in costs.items():
        for name, number in (("diagrams", cost.diagrams), ("steps", cost.steps)):
            curves.setdefault(f"{name}, {_up_to(loops)}", {})[legs] = number
    return sizes("steps and amputated diagrams", "number", curves)._replace(paired=True)


def _up_to(loops: int) -> str:
    return f"up to {loop_order(loops)}" if loops else loop_order(loops)


def decompositions() -> Panel:
    """The paper's plot of how D(N), the tree-level cost of the effective theory, grows."""
    costs = costs_of(make_request("effective", None, range(3, 101), 0), auxiliary=False)
    curve = {n: log(n) / n * (costs[n, 0].steps / costs[n - 1, 0].steps) for n in range(4, 101)}
    return Panel(
        "growth of D(N), the steps of the recursion",
        "(log N / N) D(N) / D(N - 1)",
        {"trees, with a vertex of every degree": curve},
    )
