"""Count any number of like legs from a closed form, which other methods give the first rows of."""

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from feyncount._counting import limits
from feyncount._counting.forecasts.need import Need, in_turn, rehearse_all
from feyncount._counting.methods.base import Job, Method, Tally
from feyncount._request.request import Cell, Effort, Request
from feyncount._runtime.errors import FeyncountError

if TYPE_CHECKING:
    from feyncount._counting.closed_forms import ClosedForm, JobsFor

_FEW_LEGS = 16  # up to these, hardly any closed form needs fewer
_LOADING = 0.06  # seconds for FLINT


def series_seconds(legs: int, degree: int) -> float:
    """To expand a function: there are as many terms as legs, each with about as many digits."""
    return float(_LOADING + 2e-7 * min(legs, 10**9) ** 2.2 * (degree + 1) ** 0.5 / 5)


class _Shape:
    """A request at one loop order, equal to those that differ only in later rows and the effort."""

    def __init__(self, request: Request, loops: int) -> None:
        self.request = request._replace(legs=request.legs[:1], loops=[loops], effort=Effort())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shape) and self.request == other.request

    def __hash__(self) -> int:
        return hash(self.request.theory)


@lru_cache(maxsize=8)
def _form(shape: _Shape) -> "ClosedForm | None":
    """It is asked for once for each row."""
    from feyncount._counting.closed_forms import ClosedForm  # FLINT loads here

    try:
        return ClosedForm(shape.request, shape.request.loops[0])
    except FeyncountError:
        return None


class ByClosedForm(Method):
    """One job for each loop order."""

    def __init__(self, jobs_for: "JobsFor", seconds_for: Callable[[Request], float]) -> None:
        """With the jobs that the other methods have for a request, and their rough seconds."""
        self.jobs_for, self.seconds_for = jobs_for, seconds_for

    def seconds(self, request: Request, legs: int) -> float | None:
        form = _form(_Shape(request, request.loops[-1])) if request.legs[-1] > _FEW_LEGS else None
        if form is None or legs <= form.fewest:
            return None
        return sum(
            self.seconds_for(rows) + series_seconds(legs, known.degree)
            for _, rows, known in form.pieces
        )

    def check(self, request: Request, legs: int) -> None:
        limits.check("legs", legs, limits.MAX_LEGS, "from a closed form")
        if legs == request.legs[-1]:
            _ClosedJob(request, request.loops[-1], self).first_jobs()

    def jobs(self, request: Request) -> list[Job]:
        return [_ClosedJob(request, loops, self) for loops in request.loops]

    def gives_fewer_legs(self, request: Request) -> bool:
        return True


class _ClosedJob(Job):
    method = "formula"

    def __init__(self, request: Request, loops: int, method: ByClosedForm) -> None:
        from feyncount._counting.closed_forms import ClosedForm  # FLINT loads here

        super().__init__(request, [(legs, loops) for legs in request.legs])
        self._form, self._method = ClosedForm(request, loops), method

    def first_jobs(self) -> list[Job]:
        """Those of the first rows."""
        return [job for own in self._form.jobs(self._method.jobs_for) for job in own]

    def run(self) -> dict[Cell, Tally]:
        found: dict[Cell, Tally] = {cell: {None: {}} for cell in self.cells}
        for key, functions in self._form.functions(self._method.jobs_for).items():
            counts = self._form.counts(functions, self.request.legs)
            for cell, count in zip(self.cells, counts, strict=True):
                found[cell][None][key] = count
        return found

    def rehearse(self, seconds: float) -> Need:
        def size(job: Job) -> float:
            return self._method.seconds_for(job.request)

        legs = self.request.legs[-1]
        needs = rehearse_all(self.first_jobs(), size, lambda job, time: job.rehearse(time), seconds)
        series = sum(series_seconds(legs, piece.outline.degree) for piece in self._form.pieces)
        return in_turn([*needs, Need(series, 30 * legs**2)])

    def cheaper(self) -> list[str]:
        return self.first_jobs()[-1].cheaper() if self._form.pieces else []
