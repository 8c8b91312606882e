"""Helper processes on this machine.

They are loky's, which never import the user's script: it needs no `__main__` guard, on any
platform, and may be a notebook.
"""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import TypeVar

import loky

T = TypeVar("T")


def usable_cores(jobs: int | None) -> int:
    """How many processes may work. A daemon, such as a worker of a pool, cannot start any."""
    return 1 if multiprocessing.current_process().daemon else jobs or loky.cpu_count()


@contextmanager
def helpers(number: int, start: Callable[[Executor], T]) -> Iterator[T]:
    """Let `start` submit work to new processes, and kill them at the end.

    Ctrl-C must reach only the main thread, or each helper would print a traceback. So they are
    started from a thread that blocks the signal, which they inherit.
    """

    def launch() -> T:
        pool = loky.ProcessPoolExecutor(
            number,
            initializer=signal.signal,
            initargs=(signal.SIGINT, signal.SIG_IGN),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )
        stack.callback(pool.shutdown, kill_workers=True)
        if hasattr(signal, "pthread_sigmask"):
            resource_tracker.ensure_running()  # its start would unblock the signal again
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        return start(pool)

    with ExitStack() as stack:
        with ThreadPoolExecutor(1) as thread:
            started = thread.submit(launch).result()
        yield started
