"""The forecast that users see: on request, or as a warning when a count turns out to be long."""

from collections.abc import Sequence
from dataclasses import dataclass

from feyncount._counting.choice import jobs_for, rough_seconds
from feyncount._counting.forecasts.need import Need, in_turn, rehearse_all
from feyncount._counting.methods.base import Job
from feyncount._display.cells import Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View
from feyncount._request.request import Request
from feyncount._runtime import machine
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.wording import amount, duration, plural

SECONDS = 1.9  # of rehearsal
LONG = 60.0  # seconds of a count that is worth a warning
_AT_START = 0.9  # seconds of rehearsal for that warning
_BASE_BYTES = 30_000_000
_USUAL = 3.0  # the factor within which a forecast is right, unless it says that it is unsure
_DEAR_OPTIONS = frozenset({"floop", "nosigma", "nosnail", "bipart"})


@dataclass(frozen=True)
class Forecast:
    """The `method` that a count would use, and about how many `seconds` and `bytes` it needs.

    Both may be off by the `factor`, either way. That is 3 unless the forecast is `unsure`. Where
    one integral gives many rows, the last of them has the time of all.
    """

    legs: int
    loops: int
    method: str
    seconds: float
    bytes: int
    factor: float = _USUAL

    @property
    def unsure(self) -> bool:
        """Whether the rehearsal saw too little of the work."""
        return self.factor > _USUAL

    @property
    def seconds_range(self) -> tuple[float, float]:
        """The least and the most that are likely."""
        return _rounded(self.seconds / self.factor), _rounded(self.seconds * self.factor)

    @property
    def bytes_range(self) -> tuple[int, int]:
        """The least and the most that are likely."""
        least = max(self.bytes / self.factor, min(self.bytes, _BASE_BYTES))
        return int(_rounded(least)), int(_rounded(self.bytes * self.factor))


class Forecasts(list[Forecast], Tabular):
    """A forecast for each pair of legs and loops. A notebook shows them as a table."""

    def _view(self, style: str) -> View:
        return View([*map(_figures if style in FOR_PROGRAMS else _words, self)])


def _figures(row: Forecast) -> Row:
    names = ("legs", "loops", "method", "seconds", "bytes", "unsure")
    ranges = {"seconds": row.seconds_range, "bytes": row.bytes_range}
    figures = {name: getattr(row, name) for name in names}
    for name, (low, high) in ranges.items():
        figures |= {f"{name}_low": low, f"{name}_high": high}
    return figures


def _words(row: Forecast) -> Row:
    time, memory = _in_words(row)
    return {
        "legs": row.legs,
        "loops": row.loops,
        "method": row.method,
        "time": time,
        "memory": memory,
    }


def _in_words(row: Forecast) -> tuple[str, str]:
    """The time and the memory, as ranges if they are unsure."""
    if not row.unsure:
        return duration(row.seconds), amount(row.bytes)
    return " to ".join(map(duration, row.seconds_range)), " to ".join(map(amount, row.bytes_range))


def _rounded(number: float) -> float:
    return float(f"{min(number, 1e300):.2g}")


def _row(job: Job, cell: tuple[int, int], need: Need) -> Forecast:
    memory, factor = int(_rounded(_BASE_BYTES + need.memory)), _rounded(max(need.doubt, _USUAL))
    return Forecast(*cell, job.method, _rounded(need.seconds), memory, factor)


def _rehearsed(jobs: Sequence[Job], seconds: float) -> list[Need]:
    def size(job: Job) -> float:
        legs, loops = max(job.cells)
        return rough_seconds(job.request._replace(legs=[legs], loops=[loops]))

    return rehearse_all(jobs, size, lambda job, time: job.rehearse(time), seconds)


def forecast_for(request: Request) -> Forecasts:
    """A row for each cell, and a note for each that is unsure."""
    if request.effort.verify:
        raise FeyncountError("a forecast (--dry-run) has no count to verify; leave one of them out")
    jobs, rows = jobs_for(request), []
    for job, need in zip(jobs, _rehearsed(jobs, SECONDS), strict=True):
        last = max(job.cells)
        rows += [
            _row(job, cell, need if cell == last else Need(0, need.memory)) for cell in job.cells
        ]
    if unsure := [row for row in rows if row.unsure]:
        worst = max(unsure, key=lambda row: row.seconds)
        time, memory = _in_words(worst)
        note(
            f"the forecast for {plural(worst.loops, 'loop')} is unsure, since a short rehearsal "
            f"sees too little of this count: expect {time}, and {memory}"
        )
    return Forecasts(sorted(rows, key=lambda row: (row.legs, row.loops)))


def warn_if_long(jobs: Sequence[Job]) -> None:
    """Say how long it will take, and what would be cheaper."""
    whole = _row(jobs[-1], max(jobs[-1].cells), in_turn(_rehearsed(jobs, _AT_START)))
    free = machine.free_memory()
    scarce = free is not None and whole.bytes > free
    if whole.seconds > LONG or scarce:
        time, memory = _in_words(whole)
        note(
            f"this count looks like {time} and {memory}"
            + (f", more than the {amount(free or 0)} that are free" if scarce else "")
            + (" (the forecast is unsure)" if whole.unsure else "")
            + f". Cheaper: {', '.join(_cheaper(jobs[-1]))}. Ctrl-C stops it"
        )


def _cheaper(job: Job) -> list[str]:
    selection, (legs, loops) = job.request.selection, max(job.cells)
    dear = (selection.options | selection.duals) & _DEAR_OPTIONS
    hints = [f"no {name} or its dual" for name in sorted(dear)]
    if loops > 1:
        hints.append("a loop fewer")
    if legs > 5:
        hints.append("fewer legs")
    return hints + job.cheaper() or ["fewer legs"]
