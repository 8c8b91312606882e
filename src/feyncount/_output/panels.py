"""The data that the plots show."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import log

from feyncount._analysis.growth.asymptotics import Asymptotics
from feyncount._analysis.recursion.cost import Cost, cost_table
from feyncount._counting.arguments import make_request
from feyncount._output.line_plots import Panel
from feyncount._runtime.wording import plural

Counts = Mapping[tuple[int, int], int | Fraction]
_FLOOR = 1e-12  # the estimates have no more digits


def _loops(number: int) -> str:
    return "tree" if number == 0 else plural(number, "loop")


def approach(name: str, growth: Mapping[int, Asymptotics], exact: Counts) -> list[Panel]:
    """Exact counts over the leading term and, apart from that, how far off the estimate is."""

    def ratios(loops: int, value: Callable[[int], Decimal]) -> dict[int, float]:
        counts = {legs: n for (legs, order), n in exact.items() if order == loops and n}
        found = {legs: n / Fraction(value(legs) or n) for legs, n in counts.items()}
        return {legs: float(r) for legs, r in found.items() if 0 < r < 10**100}

    leading = {_loops(n): ratios(n, law.leading) for n, law in growth.items()}
    errors = {
        _loops(n): {
            k: abs(r - 1) for k, r in ratios(n, law.estimate).items() if abs(r - 1) > _FLOOR
        }
        for n, law in growth.items()
    }
    return [
        Panel(f"{name}: approach to the asymptote", "exact / leading term", leading, 1),
        Panel(
            f"{name}: error of the corrected estimate",
            "|exact / estimate - 1|",
            errors,
            logarithmic=True,
        ),
    ]


def symmetry_factors(name: str, distinct: Counts, weighted: Counts) -> Panel:
    """Weighted over distinct counts."""
    curves: dict[str, dict[int, float]] = {}
    for (legs, loops), count in distinct.items():
        if count:
            curves.setdefault(_loops(loops), {})[legs] = float(weighted[legs, loops] / count)
    return Panel(f"{name}: average symmetry factor", "weighted / distinct", curves, level=1)


def cost_ratios(name: str, costs: Mapping[tuple[int, int], Cost]) -> Panel:
    """Steps of the recursion over diagrams."""
    curves: dict[str, dict[int, float]] = {}
    for (legs, loops), cost in costs.items():
        if cost.ratio and float(cost.ratio):
            label = f"up to {_loops(loops)}" if loops else _loops(loops)
            curves.setdefault(label, {})[legs] = float(cost.ratio)
    return Panel(f"{name}: recursion or diagrams", "steps / diagrams", curves, 1, logarithmic=True)


def decompositions() -> Panel:
    """The paper's plot of how D(N), the tree-level cost of the effective theory, grows."""
    costs = cost_table(make_request("effective", None, range(3, 101), 0), auxiliary=False)
    curve = {n: log(n) / n * (costs[n, 0].steps / costs[n - 1, 0].steps) for n in range(4, 101)}
    return Panel(
        "growth of D(N), the steps of the recursion",
        "(log N / N) D(N) / D(N - 1)",
        {"trees, with a vertex of every degree": curve},
    )
