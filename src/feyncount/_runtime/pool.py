"""Helper processes on this machine.

Each is a fresh interpreter that never imports the user's script, so that needs no `__main__` guard
and may be a notebook. Work and results travel through two pipes of its own: the standard streams
are open to any code that a site runs at start-up. A helper ends when its pipe closes, which happens
however the command ends, even by SIGKILL.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any

from feyncount._runtime.guard import give_way, guarded
from feyncount._runtime.machine import collect_rarely

Call = Callable[[Callable[[], Any]], Any]  # runs a task in a helper; raises if that has ended

_START = (
    "import sys; sys.path[:] = sys.argv[3:]; from feyncount._runtime.pool import serve; "
    "serve(*map(int, sys.argv[1:3]))"
)


@contextmanager
def helpers(number: int, work: Callable[[Call], None]) -> Iterator[None]:
    """Run `work` in a thread for each of so many new processes, and end them at the end."""
    started: list[subprocess.Popen[bytes]] = []
    try:
        with suppress(OSError):  # fewer helpers cost only time
            for _ in range(number if sys.executable else 0):
                started.append(_start(work))
        yield
    finally:
        for process in started:
            process.kill()
        for process in started:
            process.wait()


def _start(work: Callable[[Call], None]) -> "subprocess.Popen[bytes]":
    (their_tasks, tasks), (results, their_results) = os.pipe(), os.pipe()
    threading.Thread(target=_attend, args=[work, tasks, results], daemon=True).start()
    try:
        ends, handing = _inherited(their_tasks, their_results)
        return subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, [*ends, *sys.path])],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,  # what fails there is repeated here, and then said
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            **handing,
        )
    finally:
        os.close(their_tasks)
        os.close(their_results)


def _inherited(*ends: int) -> tuple[list[int], dict[str, Any]]:
    """The numbers by which a child knows these pipes, and the arguments that pass them on."""
    if sys.platform == "win32":
        import msvcrt

        handles = [msvcrt.get_osfhandle(end) for end in ends]
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        startup = subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles})
        return handles, {"startupinfo": startup}
    return [*ends], {"pass_fds": ends}


def _attend(work: Callable[[Call], None], tasks: int, results: int) -> None:
    """This end of the pipes. A helper that has ended shows as an error of either."""
    with suppress(OSError), open(tasks, "wb") as outward, open(results, "rb") as inward:

        def call(task: Callable[[], Any]) -> Any:
            pickle.dump(task, outward)
            outward.flush()
            return pickle.load(inward)

        work(call)


def serve(tasks: int, results: int) -> None:
    """The life of a helper, given its ends of the pipes."""
    if sys.platform == "win32":
        import msvcrt

        tasks, results = msvcrt.open_osfhandle(tasks, 0), msvcrt.open_osfhandle(results, 0)
    give_way()
    collect_rarely()
    waiting: SimpleQueue[Callable[[], Any]] = SimpleQueue()

    def listen() -> None:
        try:
            with open(tasks, "rb", closefd=False) as inward:
                while True:
                    waiting.put(pickle.load(inward))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        with guarded(), open(results, "wb") as outward:
            while True:
                pickle.dump(waiting.get()(), outward)
                outward.flush()
    finally:
        os._exit(1)
