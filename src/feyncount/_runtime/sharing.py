"""Share a list of like tasks out: to this process, to more cores, or to the user's executor."""

import os
import pickle
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from time import monotonic, sleep
from typing import Any, Protocol

from feyncount._runtime import machine
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.executors import finished
from feyncount._runtime.progress import report

WORTHWHILE = 1.0  # seconds of work left that pay for starting processes
_TRIAL = 0.25  # seconds of work here, from which the rest is estimated
_PATIENCE = 5  # with a helper's last batch, in units of the time that the rest of the work took
_BATCHES = 256
_IDLE = 2.0  # seconds without a batch, after which a worker takes the count to be over


class Tool(Protocol):
    """Does one task at a time, and remembers what the tasks have in common until it is closed."""

    def __call__(self, task: Any, /) -> Any: ...

    def close(self) -> None: ...


def share_out(
    title: str, new_tool: Callable[[], Tool], tasks: Sequence[Any], jobs: int | None, executor: Any
) -> list[Any]:
    """The result of each task, in order. Each process or thread that takes part makes one tool."""
    work = _Work(title, new_tool, tasks)
    if executor is None:
        with closing(new_tool()) as tool:
            work.do_here(tool, jobs)
    else:
        work.hand_to(executor)
    return [work.results[place] for place in range(len(tasks))]


class _Work:
    """Batches of tasks. Helpers take them from the far end, and this process from the near."""

    def __init__(self, title: str, new_tool: Callable[[], Tool], tasks: Sequence[Any]) -> None:
        self._title, self._new_tool, self._tasks = title, new_tool, tasks
        self._name = os.urandom(16)  # by which a worker knows its tool for this work
        size, places = len(tasks) // _BATCHES + 1, range(len(tasks))
        self._batches = deque(places[start : start + size] for start in places[::size])
        self._away: set[range] = set()  # the batches that helpers are working on
        self.results: dict[int, Any] = {}

    def _report(self) -> None:
        report(self._title, len(self.results), len(self._tasks))

    def _packed(self, batch: range) -> Callable[[], tuple[int, list[Any]]]:
        work = self._name, self._new_tool, self._tasks[batch.start : batch.stop]
        return partial(do_batch, _version(), pickle.dumps(work))

    def hand_to(self, executor: Any) -> None:
        """Let an executor do it all, and then ask its workers to drop their tools."""
        self._report()
        elsewhere = set()
        try:
            with closing(finished(executor, [*map(self._packed, self._batches)])) as results:
                for number, (process, found) in results:
                    self.results.update(zip(self._batches[number], found, strict=True))
                    elsewhere |= {process} - {os.getpid()}
                    self._report()
        finally:
            release(self._name)
        with suppress(FeyncountError):  # the results are in, whatever becomes of the cluster
            list(finished(executor, [partial(release, self._name)] * (2 * len(elsewhere))))

    def do_here(self, tool: Tool, jobs: int | None) -> None:
        """Start helpers once the work so far shows that they pay."""
        start = monotonic()
        while self._batches:
            spent, done = monotonic() - start, len(self.results)
            left = len(self._tasks) - done
            if jobs != 1 and spent > _TRIAL and left > 1 and spent * left > WORTHWHILE * done:
                break
            self._do(tool, self._batches.popleft())
        if self._batches:
            from feyncount._runtime.pool import helpers  # `subprocess` is slow to load

            with helpers(min(jobs or machine.cores(), len(self._batches)) - 1, self._help):
                while batch := _take(self._batches.popleft):
                    self._do(tool, batch)
                # A helper may be stuck: wait only for a while, and then do its batch here.
                deadline = monotonic() + _PATIENCE * (monotonic() - start)
                while self._away and monotonic() < deadline:
                    self._report()
                    sleep(0.005)
                self._do(tool, range(len(self._tasks)))

    def _do(self, tool: Tool, batch: range) -> None:
        for place in batch:
            if place not in self.results:
                self._report()
                self.results[place] = tool(self._tasks[place])

    def _help(self, call: Callable[..., Any]) -> None:
        with suppress(Exception):  # the helper has ended
            call(_version)  # it gets no batch before it is ready
            while batch := _take(self._batches.pop):
                self._away.add(batch)
                try:
                    self.results.update(zip(batch, call(self._packed(batch))[1], strict=True))
                finally:
                    self._away.remove(batch)


def _take(pop: Callable[[], range]) -> range | None:
    """A batch, unless another thread has just taken the last."""
    try:
        return pop()
    except IndexError:
        return None


def _version() -> str:
    return str(sys.modules["feyncount"].__version__)


# In a worker: the tools that are between two batches, by work and thread, each with its alarm.
_resting: dict[tuple[bytes, int], tuple[Tool, threading.Timer]] = {}


def do_batch(version: str, work: bytes) -> tuple[int, list[Any]]:
    """Runs in a worker: its process number, and the results. It keeps its tool for the next batch.

    Its name and arguments stay as they are, so that any two versions can tell that they differ.
    """
    if version != _version():
        raise FeyncountError(
            f"a worker has feyncount {_version()}, but this is {version}; install one version "
            "everywhere"
        )
    name, new_tool, tasks = pickle.loads(work)
    key = name, threading.get_ident()
    tool = _wake(key) or new_tool()
    try:
        return os.getpid(), [tool(task) for task in tasks]
    finally:
        alarm = threading.Timer(_IDLE, _drop, [key])  # no executor says which worker gets a task
        alarm.daemon = True
        _resting[key] = tool, alarm
        alarm.start()


def _wake(key: tuple[bytes, int]) -> Tool | None:
    tool, alarm = _resting.pop(key, (None, None))
    if alarm is not None:
        alarm.cancel()
    return tool


def _drop(key: tuple[bytes, int]) -> None:
    if tool := _wake(key):
        tool.close()


def release(name: bytes) -> None:
    """Free the memory that this process holds for some work."""
    for key in list(_resting):
        if key[0] == name:
            _drop(key)
