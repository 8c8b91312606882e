"""A Dask cluster as an executor."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from typing import Any

from feyncount._cli.terminal import notice
from feyncount._errors import FeyncountError, quote

_CONNECT_SECONDS = 4
_WORKER_SECONDS = 600  # a batch system may take a while to start them


class _Cluster(Executor):
    """Waits for a worker before the first task, and remembers whether there was any.

    It hands out Dask's own futures. Those of `Client.get_executor` can fail if a worker dies just
    after its result was fetched.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self.used = False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if not self.used and not self._client.nthreads():
            notice("the scheduler has no workers yet; waiting for 'dask worker ADDRESS'")
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        self.used = True
        future: Future[Any] = self._client.submit(fn, *args, pure=False, **kwargs)
        return future


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """An executor on the cluster of this scheduler. Dask repeats the tasks of a lost worker."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise FeyncountError(
            "--scheduler needs the Dask extra; run 'pip install \".[dask]\"' in feyncount's "
            "folder, or 'pip install distributed'"
        ) from None
    logging.disable()  # Dask logs every retry, some with tracebacks
    try:
        if not address.strip():
            raise ValueError(address)  # Dask would start a cluster of its own
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError, AssertionError):
        raise FeyncountError(
            f"cannot reach a Dask scheduler at {quote(address)}; check that 'dask scheduler' runs "
            "there, and give the address that it prints, as in tcp://127.0.0.1:8786"
        ) from None
    with client:
        cluster = _Cluster(client)
        try:
            yield cluster
        except (CancelledError, CommClosedError, KilledWorker, TimeoutError, ImportError) as error:
            raise FeyncountError(
                f"the cluster at {quote(address)} did not finish ({type(error).__name__}); check "
                "that the scheduler runs, and that it and its workers have this feyncount"
            ) from None
        if not cluster.used:
            notice("this count has no skeletons to share out, so it ran here")
