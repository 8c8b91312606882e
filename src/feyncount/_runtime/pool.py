"""Helper processes on this machine.

Each is a fresh interpreter that never imports the user's script, so that needs no `__main__` guard
and may be a notebook. It reads its work from a pipe, and ends when the pipe closes: that happens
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

Call = Callable[[Callable[[], Any]], Any]  # runs a task in a helper; raises if that has ended
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; from feyncount._runtime.pool import serve; serve()"
)


@contextmanager
def helpers(number: int, work: Callable[[Call], None]) -> Iterator[None]:
    """Run `work` in a thread for each of so many new processes, and end them at the end."""
    started: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []
    try:
        with suppress(OSError):  # fewer helpers cost only time
            for _ in range(number if sys.executable else 0):
                process = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,  # what fails there is repeated here, and then said
                    env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                )
                thread = threading.Thread(target=work, args=[_caller(process)], daemon=True)
                thread.start()
                started.append((process, thread))
        yield
    finally:
        for process, _ in started:
            process.kill()
        for process, thread in started:
            thread.join()
            with suppress(OSError):  # a pipe with unsent bytes
                process.communicate()


def _caller(process: "subprocess.Popen[bytes]") -> Call:
    def call(task: Callable[[], Any]) -> Any:
        assert process.stdin and process.stdout
        pickle.dump(task, process.stdin)
        process.stdin.flush()
        return pickle.load(process.stdout)

    return call


def serve() -> None:
    """The life of a helper."""
    import gc

    gc.set_threshold(200_000)
    give_way()
    tasks: SimpleQueue[Callable[[], Any]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        with guarded():
            while True:
                pickle.dump(tasks.get()(), sys.stdout.buffer)
                sys.stdout.buffer.flush()
    finally:
        os._exit(1)
