"""Wait for the tasks of a user's executor, which may be a Dask client."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import Any

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.progress import tick

WORKER_SECONDS = 600  # a batch system may take a while to start a worker
_POLL, _CHECK = 0.01, 2.0  # seconds between looks at the tasks, and at a cluster's workers


def finished(
    executor: Any, tasks: Sequence[Callable[[], Any]]
) -> Generator[tuple[int, Any], None, None]:
    """The number and the result of each task as it ends. The last, and largest, start first."""
    is_dask = hasattr(executor, "nthreads")
    waiting: dict[int, Any] = {}
    try:
        for number in reversed(range(len(tasks))):
            waiting[number] = executor.submit(tasks[number], **({"pure": False} if is_dask else {}))
        checked = staffed = time.monotonic()
        while waiting:
            for number in [number for number, future in waiting.items() if future.done()]:
                yield number, waiting.pop(number).result()
            tick()
            time.sleep(_POLL if waiting else 0)
            if is_dask and waiting and (now := time.monotonic()) > checked + _CHECK:
                if executor.nthreads():
                    staffed = now
                elif staffed == checked:
                    note(
                        f"the scheduler has no workers; waiting up to {WORKER_SECONDS // 60} "
                        "minutes for 'dask worker ADDRESS'"
                    )
                elif now > staffed + WORKER_SECONDS:
                    raise FeyncountError("the cluster has no workers; start some, and count again")
                checked = now
    except Exception as error:
        if not is_dask or isinstance(error, FeyncountError):
            raise
        raise FeyncountError(
            f"the cluster did not finish ({type(error).__name__}); check that its scheduler "
            "still runs, and that it and its workers have this version of feyncount"
        ) from None
    finally:
        if is_dask and waiting and getattr(executor, "status", None) == "running":
            with suppress(Exception):  # it may be gone; keep the first error
                executor.cancel(list(waiting.values()))
        if not (is_dask):
            for future in waiting.values():
                future.cancel()
