"""What a survey returns. An estimate never looks like an exact number."""

from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction

from feyncount._display.cells import Estimate, Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View
from feyncount._runtime.errors import FeyncountError

_TAIL = 0.025  # the chance to miss the true value, on either side
_DIGITS = 4


@dataclass(frozen=True)
class SurveyRow:
    """What one `step` leaves.

    Unless it is `exact`, the `count` is a float: an estimate, with the 95% interval from `low` to
    `high`.
    """

    step: str
    count: int | Fraction | float
    exact: bool = True
    low: float | None = None
    high: float | None = None


def estimate(step: str, total: int | Fraction, kept: int, drawn: int) -> SurveyRow:
    """With Clopper and Pearson's interval, which also holds if few or none were kept."""
    from scipy.special import betaincinv

    low = betaincinv(kept, drawn - kept + 1, _TAIL) if kept else 0.0
    high = betaincinv(kept + 1, drawn - kept, 1 - _TAIL) if kept < drawn else 1.0
    if total > 1e300:
        raise FeyncountError("there are too many diagrams for an estimate; take fewer legs")
    size = float(total)
    return SurveyRow(step, size * (kept / drawn), False, size * float(low), size * float(high))


class Survey(dict[str, SurveyRow], Tabular):
    """A row for each step, by its name. A notebook shows it as a table."""

    def _view(self, style: str) -> View:
        if style in FOR_PROGRAMS:
            return View([*map(_for_programs, self.values())])
        columns = ["step", "count"] + (
            ["95% interval"] if not all(r.exact for r in self.values()) else []
        )
        return View([*map(_for_readers, self.values())], columns)


def _figures(row: SurveyRow) -> list[Estimate]:
    """The estimate and the ends of its interval, which are rounded outwards."""
    values = zip(
        (row.count, row.low, row.high), (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING), strict=True
    )
    return [
        Estimate(Context(_DIGITS, way, MIN_EMIN, MAX_EMAX, traps=[]).create_decimal(repr(value)))
        for value, way in values
    ]


def _for_programs(row: SurveyRow) -> Row:
    count, low, high = (
        _figures(row) if isinstance(row.count, float) else (Result(row.count), None, None)
    )
    return {"step": row.step, "count": count, "exact": row.exact, "low": low, "high": high}


def _for_readers(row: SurveyRow) -> Row:
    if not isinstance(row.count, float):
        return {"step": row.step, "count": Result(row.count), "95% interval": "exact"}
    count, low, high = _figures(row)
    return {"step": row.step, "count": count, "95% interval": f"{low} to {high}"}
