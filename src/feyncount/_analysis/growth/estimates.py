"""Estimates for a table of legs and loops, beside the exact counts where those are quick."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from feyncount._analysis.growth.asymptotics import Asymptotics
from feyncount._counting.results import Table
from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, View, Viewable
from feyncount._runtime.wording import some_of

EXACT_LEGS = 500
_EXACT_LOOPS = 8
_SHOWN_CORRECTIONS = 3
_FOR_READERS = ("legs", "loops", "estimate", "leading", "exact", "symmetry_factor")


def exact_counts(laws: Mapping[int, Asymptotics], legs: list[int]) -> list[Table]:
    """The distinct and the weighted counts, for the law of each loop order."""
    return [
        Table(
            ((n, loops), count)
            for loops, law in laws.items()
            for n, count in zip(legs, law._counts(legs, weighted), strict=True)
        )
        for weighted in (False, True)
    ]


class Estimates(Viewable):
    """From the law of each loop order."""

    def __init__(self, laws: dict[int, Asymptotics], legs: list[int]) -> None:
        quick = {n: law for n, law in laws.items() if n <= _EXACT_LOOPS or not law._is_paper}
        estimates = {(n, k): law.estimate(n) for n in legs for k, law in laws.items()}
        self._distinct, self._weights = exact_counts(quick, [n for n in legs if n <= EXACT_LEGS])
        self._laws = laws
        self._rows = [self._row(*cell, estimate) for cell, estimate in estimates.items()]

    def _row(self, legs: int, loops: int, estimate: Decimal) -> Row:
        law, distinct = self._laws[loops], self._distinct.get((legs, loops))
        results = {
            "estimate": estimate,
            "leading": law.leading(legs),
            "exact": self._weights.get((legs, loops)) if law._weighted else distinct,
            "symmetry_factor": Fraction(self._weights[legs, loops], distinct) if distinct else None,
        }
        return {
            "legs": legs,
            "loops": loops,
            **{name: None if value is None else Result(value) for name, value in results.items()},
            **law._figures(),
            "corrections": [Result(c) for c in law.corrections],
        }

    def _view(self, style: str) -> View:
        is_paper = next(iter(self._laws.values()))._is_paper
        if style in FOR_PROGRAMS:
            return View(self._rows, [*_FOR_READERS, "phi_c", "x_c", "C", "w"] if is_paper else None)
        rounded = [
            {
                name: cell.rounded(12) if isinstance(cell, Result) else cell
                for name, cell in row.items()
            }
            for row in self._rows
        ]
        return View(rounded, _FOR_READERS, (_constants if is_paper else _laws)(self._laws))


def _constants(laws: dict[int, Asymptotics]) -> list[str]:
    """What does not depend on the legs, in the paper's terms."""
    first = next(iter(laws.values()))
    lines = [f"{name} = {getattr(first, name)}" for name in ("phi_c", "x_c", "C")]
    if first.period > 1:
        lines.append(f"only N = 2 - 2L (mod {first.period}) legs occur")
    for loops, law in laws.items():
        if law.w is not None:
            lines.append(f"w_{loops} = {Result(law.w)}")
        lines += [f"L = {loops}: {line}" for line in _corrections(law, "N")]
    return lines


def _laws(laws: dict[int, Asymptotics]) -> list[str]:
    """The same for a process, where each loop order may have another singularity."""
    fixed = next(iter(laws.values()))._subject.fixed
    lines = [f"leading = constant * n! * n^power / x_c^n, with n = legs - {fixed}"]
    for loops, law in laws.items():
        cause = "trees" if law.ruled_by == "branch point" else "lines"
        lines.append(
            f"L = {loops}: x_c = {law.x_c}, power = {law.power}, constant = {law.constant}"
        )
        own = [f"a {law.ruled_by} rules, from the {cause} of {some_of(law.fields, 12)}"]
        if law.period > 1:
            own.append(f"only one number of legs in {law.period} has diagrams")
        if len(law._as_near()) > 1:
            own.append("other singularities are as near, and add terms that oscillate with n")
        lines += [f"  {line}" for line in own + _corrections(law, "n")]
    return lines


def _corrections(law: Asymptotics, legs: str) -> list[str]:
    terms = [
        f" {'-' if c < 0 else '+'} {c.copy_abs():.6g}/{legs}^{j / 2:g}"
        for j, c in enumerate(law.corrections[:_SHOWN_CORRECTIONS], 1)
        if c
    ]
    return [f"count/leading = 1{''.join(terms)} + ..."] if terms else []
