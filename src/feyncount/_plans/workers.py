"""Share the skeletons out: to this process, to more cores, or to the user's executor."""

import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing
from fractions import Fraction
from functools import cache, partial
from typing import Any

from feyncount._dressing.burnside import dress
from feyncount._dressing.factors import Factors
from feyncount._dressing.problem import Problem
from feyncount._request.request import Effort
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.progress import report
from feyncount._skeletons.graph import Skeleton
from feyncount._tensors.ring import Monomial

Dressed = dict[Monomial, Fraction]

_TRIAL = 0.25  # seconds of work here, from which the rest is estimated
_WORTHWHILE = 1.0  # seconds of work left that pay for starting processes
_BATCHES = 256


def dress_all(problem: Problem, skeletons: Sequence[Skeleton], effort: Effort) -> list[Dressed]:
    """The result for each skeleton, in order."""
    work = _Work(problem, skeletons)
    if effort.executor is None:
        factors = Factors(problem)
        with closing(factors.memo):
            work.do_here(factors, effort.jobs)
    else:
        work.hand_to(effort.executor)
    return [work.results[place] for place in range(len(skeletons))]


def processes(jobs: int | None) -> int:
    """How many may work on this machine."""
    from feyncount._runtime.machine import cores

    return jobs or cores()


class _Work:
    """Batches of skeletons. Helpers take them from the far end, and this process from the near."""

    def __init__(self, problem: Problem, skeletons: Sequence[Skeleton]) -> None:
        self._problem, self._skeletons = problem, skeletons
        size, places = len(skeletons) // _BATCHES + 1, range(len(skeletons))
        self._batches = deque(places[start : start + size] for start in places[::size])
        self.results: dict[int, Dressed] = {}

    def _report(self) -> None:
        loops = self._problem.loops
        report(f"{loops} loop{'s' * (loops > 1)}", len(self.results), len(self._skeletons))

    def _task(self, batch: range) -> Callable[[], list[Dressed]]:
        import pickle

        work = pickle.dumps((self._problem, self._skeletons[batch.start : batch.stop]))
        return partial(dress_batch, _version(), work)

    def hand_to(self, executor: Any) -> None:
        """Let an executor do it all."""
        from feyncount._runtime.executors import finished

        self._report()
        with closing(finished(executor, [*map(self._task, self._batches)])) as results:
            for number, found in results:
                self.results.update(zip(self._batches[number], found, strict=True))
                self._report()

    def do_here(self, factors: Factors, jobs: int | None) -> None:
        """Start helpers once the work so far shows that they pay."""
        start = time.monotonic()
        while self._batches:
            spent, done = time.monotonic() - start, len(self.results)
            left = len(self._skeletons) - done
            if jobs != 1 and spent > _TRIAL and left > 1 and spent * left > _WORTHWHILE * done:
                from feyncount._runtime.pool import helpers

                with helpers(min(processes(jobs), len(self._batches)) - 1, self._help):
                    while len(self.results) < len(self._skeletons):
                        self._do_one(factors)
            else:
                self._do_one(factors)

    def _do_one(self, factors: Factors) -> None:
        self._report()
        try:
            batch = self._batches.popleft()
        except IndexError:  # the helpers have the rest
            time.sleep(0.005)
            return
        for place in batch:
            self.results[place] = dress(factors, self._skeletons[place])
            self._report()

    def _help(self, call: Callable[..., Any]) -> None:
        """A helper that dies costs time but no result: its batch goes back."""
        while self._batches:
            try:
                batch = self._batches.pop()
            except IndexError:
                return
            try:
                self.results.update(zip(batch, call(self._task(batch)), strict=True))
            except Exception:
                self._batches.append(batch)
                return


def _version() -> str:
    return str(sys.modules["feyncount"].__version__)


@cache
def _worker() -> Any:
    import threading

    return threading.local()


def dress_batch(version: str, work: bytes) -> list[Dressed]:
    """Runs in a worker, which keeps its contractions from one batch of a problem to the next.

    Its name and arguments stay as they are, so that any two versions can tell that they differ.
    """
    import pickle

    if version != _version():
        raise FeyncountError(
            f"a worker has feyncount {_version()}, but this is {version}; install one version "
            "everywhere"
        )
    problem, skeletons = pickle.loads(work)
    worker = _worker()
    factors = getattr(worker, "factors", None)
    if factors is None or factors.problem != problem:
        if factors is not None:
            factors.memo.close()
        factors = worker.factors = Factors(problem)
    return [dress(factors, skeleton) for skeleton in skeletons]
