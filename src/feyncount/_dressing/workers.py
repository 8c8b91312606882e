"""Share the skeletons out: to this process, to more cores, or to the user's executor."""

import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from feyncount._counting.request import Effort
from feyncount._dressing.burnside import dress
from feyncount._dressing.factors import Factors
from feyncount._dressing.problem import Problem
from feyncount._progress import report
from feyncount._skeletons.graph import Skeleton

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Dressed = dict[int, Fraction]

_TRIAL = 0.25  # seconds of work here, from which the rest is estimated
_WORTHWHILE = 1.0  # seconds of work left that pay for starting processes
_BATCHES = 256
_SINGLE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_local = threading.local()


def dress_all(problem: Problem, skeletons: Sequence[Skeleton], effort: Effort) -> Iterator[Dressed]:
    """The result for each skeleton, in order."""
    for done, result in enumerate(_results(problem, skeletons, effort), 1):
        report(f"{problem.loops} loops", done, len(skeletons))
        yield result


def _results(problem: Problem, skeletons: Sequence[Skeleton], effort: Effort) -> Iterator[Dressed]:
    if effort.executor is not None:
        with _submitted(effort.executor, problem, _batches(skeletons)) as futures:
            for future in futures:
                yield from future.result()
        return
    factors, jobs, start = Factors(problem), effort.jobs, time.monotonic()
    for done, skeleton in enumerate(skeletons):
        spent, left = time.monotonic() - start, len(skeletons) - done
        if jobs != 1 and spent > _TRIAL and left > 1 and spent * left > _WORTHWHILE * done:
            from loky import cpu_count

            jobs = min(jobs or cpu_count(), left)
            if jobs > 1:
                yield from _with_helpers(factors, skeletons[done:], jobs - 1)
                return
        yield dress(factors, skeleton)


def _with_helpers(
    factors: Factors, skeletons: Sequence[Skeleton], helpers: int
) -> Iterator[Dressed]:
    """New processes work from the far end of the list, while this one goes on from the near end.

    loky's processes never import the user's script, so it needs no `__main__` guard.
    """
    from loky import ProcessPoolExecutor

    batches = _batches(skeletons)
    pool = ProcessPoolExecutor(helpers, initializer=_ignore_interrupt, env=_SINGLE_THREAD)
    try:
        with _submitted(pool, factors.problem, batches) as futures:
            for batch, future in zip(batches, futures, strict=True):
                if future.cancel() or not future.done():
                    yield from (dress(factors, skeleton) for skeleton in batch)
                else:
                    yield from future.result()
    finally:
        pool.shutdown(kill_workers=True)


def _batches(skeletons: Sequence[Skeleton]) -> list[Sequence[Skeleton]]:
    size = len(skeletons) // _BATCHES + 1
    return [skeletons[start : start + size] for start in range(0, len(skeletons), size)]


@contextmanager
def _submitted(
    executor: "Executor", problem: Problem, batches: list[Sequence[Skeleton]]
) -> Iterator[list["Future[list[Dressed]]"]]:
    """Submit the batches, the last and largest first, and withdraw what is left at the end."""
    futures = [executor.submit(partial(_dress_batch, problem, part)) for part in batches[::-1]]
    try:
        yield futures[::-1]
    finally:
        for future in futures:
            future.cancel()


def _dress_batch(problem: Problem, skeletons: Sequence[Skeleton]) -> list[Dressed]:
    """Runs in a worker, which keeps its contractions from one batch of a problem to the next."""
    factors = getattr(_local, "factors", None)
    if factors is None or factors.problem != problem:
        factors = _local.factors = Factors(problem)
    return [dress(factors, skeleton) for skeleton in skeletons]


def _ignore_interrupt() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
