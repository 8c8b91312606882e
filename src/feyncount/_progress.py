"""Long computations say how far they are; the command line listens."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


def report(task: str, done: int, total: int) -> None:
    """Tell the listener, if there is one, that `done` of `total` steps are over."""
    listen = listener.get()
    if listen is not None:
        listen(task, done, total)
