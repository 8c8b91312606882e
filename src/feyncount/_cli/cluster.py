"""A Dask cluster as an executor."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote

_CONNECT_SECONDS = 4


class _Cluster:
    """Remembers whether there was any task.

    It hands out Dask's own futures. Those of `Client.get_executor` can fail if a worker dies just
    after its result was fetched.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self.used = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._client, name)

    def submit(self, task: Callable[[], Any], **settings: Any) -> Any:
        self.used = True
        return self._client.submit(task, **settings)


@contextmanager
def connect(address: str, quiet: bool = False) -> Iterator[Any]:
    """An executor on the cluster of this scheduler. Dask repeats the tasks of a lost worker."""
    try:
        import logging

        from distributed import Client
    except ImportError:
        raise FeyncountError(
            "--scheduler needs the Dask extra; run 'pip install \".[dask]\"' in feyncount's "
            "folder, or 'pip install distributed'"
        ) from None
    warnings.filterwarnings("ignore", module="distributed")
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
    cluster = _Cluster(client)
    try:
        yield cluster
    finally:
        with suppress(Exception):  # the scheduler may be gone
            client.close(timeout=_CONNECT_SECONDS)
    if not (cluster.used or quiet):
        note("this count has no skeletons to share out, so it ran here")
