"""How long a request will take, and in how much memory, from a rehearsal of its work."""

from collections.abc import Sequence
from dataclasses import dataclass

from feyncount._counting.integrals import Integral, MatterIntegral
from feyncount._counting.methods import Dressing, Job
from feyncount._display.cells import Row
from feyncount._runtime.machine import free_memory
from feyncount._runtime.notes import note
from feyncount._runtime.wording import duration

SECONDS = 1.9  # of rehearsal
LONG = 60.0  # seconds of a count that is worth a warning
_AT_START = 0.9  # seconds of rehearsal for that warning
_BASE_BYTES = 30_000_000


@dataclass(frozen=True)
class Forecast:
    """The `method` that a count would use, and about how many `seconds` and `bytes` it needs.

    Where one integral gives many rows, the last of them has the time of all.
    """

    legs: int
    loops: int
    method: str
    seconds: float
    bytes: int


def forecasts(jobs: Sequence[Job], seconds: float = SECONDS) -> list[Forecast]:
    """A row for each cell. The longest job is rehearsed first, and for longest."""
    integrals = [job for job in jobs if not isinstance(job, Dressing)]
    dressings = [job for job in jobs if isinstance(job, Dressing)]
    share = seconds / (bool(integrals) + bool(dressings))
    needs = _integrals(integrals, share) + _dressings(dressings, share)
    rows, ordered = [], list[Job]([*integrals, *dressings])
    for job, (method, time, memory) in zip(ordered, needs, strict=True):
        last = max(job.cells)
        rows += [
            Forecast(*cell, method, float(f"{time * (cell == last):.2g}"), _round(memory))
            for cell in job.cells
        ]
    return sorted(rows, key=lambda row: (row.legs, row.loops))


def _round(memory: float) -> int:
    return int(float(f"{_BASE_BYTES + memory:.2g}"))


def _integrals(
    jobs: list[Integral | MatterIntegral], seconds: float
) -> list[tuple[str, float, float]]:
    if not jobs:
        return []
    # The earlier stages are far shorter than the last.
    return [("integral", 0.0, 0.0)] * (len(jobs) - 1) + [("integral", *_need(jobs[-1], seconds))]


def _need(job: Integral | MatterIntegral, seconds: float) -> tuple[float, float]:
    from feyncount._counting.forecasts.integrals import by_loops, rehearse

    if isinstance(job, MatterIntegral):
        spent = max((legs.open for legs in job.ways), default=0)
        return by_loops(lambda n: job._replace(loops=[n]).run(), job.loops[-1], spent, seconds)
    time = memory = 0.0
    for (options, unlabelled), signs in job.terms.items():
        own = rehearse(
            job.request.theory,
            max(signs) - sum(unlabelled),
            job.loops[-1],
            options,
            job.request.weighted,
            unlabelled,
            seconds / len(job.terms),
        )
        time, memory = time + own[0], max(memory, own[1])
    return time, memory


def _dressings(jobs: list[Dressing], seconds: float) -> list[tuple[str, float, float]]:
    if not jobs:
        return []
    from feyncount._counting.forecasts.skeletons import rehearse_plans

    needs = rehearse_plans([job.plan for job in jobs], jobs[0].request.effort, seconds)
    return [
        ("skeletons" if job.cell[1] else "trees", *own)
        for job, own in zip(jobs, needs, strict=True)
    ]


def warn_if_long(jobs: Sequence[Job]) -> None:
    """Say how long it will take, and what would be cheaper."""
    rows = forecasts(jobs, _AT_START)
    seconds, memory = sum(row.seconds for row in rows), max(row.bytes for row in rows)
    free = free_memory()
    scarce = free is not None and memory > free
    if seconds > LONG or scarce:
        more = f", more than the {size(free or 0)} that are free" * scarce
        note(
            f"this count looks like {duration(seconds)} and {size(memory)}{more}. "
            f"Cheaper: {', '.join(_cheaper(jobs[-1]))}. Ctrl-C stops it"
        )


def _cheaper(job: Job) -> list[str]:
    request, (legs, loops) = job.request, max(job.cells)
    costly = (request.selection.options | request.selection.duals) & {
        "floop",
        "nosigma",
        "nosnail",
        "bipart",
    }
    hints = [f"no {name} or its dual" for name in sorted(costly)]
    hints += ["a loop fewer"] * (loops > 1) + ["fewer legs"] * (legs > 5)
    if not isinstance(job, Dressing):
        return hints + ["--weighted"] * (not request.weighted and loops > 10) or ["fewer legs"]
    hints += ["no --by"] * bool(job.sums) + ["smaller multiparticles"] * (len(job.subprocesses) > 1)
    hints += ["a tight bound on a coupling order"] * (len(request.theory.orders) > 1)
    hints += ["forbidding fields with '/'"] * (len(request.theory.fields) > 3)
    return hints + ["more cores or --scheduler"] * (loops > 2) or ["fewer legs"]


def size(memory: float) -> str:
    """A rough amount of memory for a reader."""
    return f"{memory / 1e9:,.1f} GB" if memory >= 1e9 else f"{memory / 1e6:.0f} MB"


def forecast_rows(rows: Sequence[Forecast], readable: bool) -> list[Row]:
    """For programs the numbers, and for readers their units too."""
    if not readable:
        return [vars(row) for row in rows]
    return [
        {
            "legs": r.legs,
            "loops": r.loops,
            "method": r.method,
            "time": duration(r.seconds),
            "memory": size(r.bytes),
        }
        for r in rows
    ]
