"""Estimates for a table of legs and loops, beside the exact counts where those are quick."""

from fractions import Fraction

from feyncount._analysis.growth.asymptotics import Asymptotics
from feyncount._counting.results import Table
from feyncount._counting.run import plain_table
from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, View, Viewable
from feyncount._model.theory import Theory

EXACT_LEGS = 500
_EXACT_LOOPS = 8
_SHOWN_CORRECTIONS = 3
_FOR_READERS = ("legs", "loops", "estimate", "leading", "exact", "symmetry_factor")


def exact_counts(theory: Theory, legs: list[int], loops: list[int], force: bool) -> list[Table]:
    """The distinct and the weighted counts."""
    if not legs or not loops:
        return [Table(), Table()]
    return [plain_table(theory, legs, loops, "", weighted, force) for weighted in (False, True)]


class Estimates(Viewable):
    """From the law of each loop order."""

    def __init__(
        self,
        theory: Theory,
        laws: dict[int, Asymptotics],
        legs: list[int],
        weighted: bool,
        force: bool,
    ) -> None:
        few = [n for n in legs if n <= EXACT_LEGS], [n for n in laws if n <= _EXACT_LOOPS]
        self._distinct, self._weights = exact_counts(theory, *few, force)
        self._laws, self._exact = laws, self._weights if weighted else self._distinct
        self._rows = [self._row(n, loops) for n in legs for loops in laws]

    def _row(self, legs: int, loops: int) -> Row:
        law, distinct = self._laws[loops], self._distinct.get((legs, loops))
        results = {
            "estimate": law.estimate(legs),
            "leading": law.leading(legs),
            "exact": self._exact.get((legs, loops)),
            "symmetry_factor": Fraction(self._weights[legs, loops], distinct) if distinct else None,
            "phi_c": law.phi_c,
            "x_c": law.x_c,
            "C": law.C,
            "w": law.w,
        }
        return {
            "legs": legs,
            "loops": loops,
            **{name: None if value is None else Result(value) for name, value in results.items()},
            "corrections": [Result(c) for c in law.corrections],
        }

    def _view(self, style: str) -> View:
        if style in FOR_PROGRAMS:
            return View(self._rows)
        rounded = [
            {
                name: cell.rounded(12) if isinstance(cell, Result) else cell
                for name, cell in row.items()
            }
            for row in self._rows
        ]
        return View(rounded, _FOR_READERS, _constants(self._laws))


def _constants(laws: dict[int, Asymptotics]) -> list[str]:
    """What does not depend on the legs."""
    first = next(iter(laws.values()))
    lines = [f"{name} = {getattr(first, name)}" for name in ("phi_c", "x_c", "C")]
    if first.period > 1:
        lines.append(f"only N = 2 - 2L (mod {first.period}) legs occur")
    for loops, law in laws.items():
        if law.w is not None:
            lines.append(f"w_{loops} = {Result(law.w)}")
        terms = [
            f" {'-' if c < 0 else '+'} {c.copy_abs():.6g}/N^{j / 2:g}"
            for j, c in enumerate(law.corrections[:_SHOWN_CORRECTIONS], 1)
            if c
        ]
        if terms:
            lines.append(f"L = {loops}: count/leading = 1{''.join(terms)} + ...")
    return lines
