"""Long computations say how far they are, and so give watchers a chance to show it or stop them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import NamedTuple, TypeVar

T = TypeVar("T")
_INTERVAL = 0.02  # seconds between two calls of the watchers


class Step(NamedTuple):
    """The task in hand, when it began, and how many of its steps are over."""

    task: str
    start: float
    done: int
    total: int

    def seconds_left(self) -> float | None:
        """At the pace so far; None before there is one."""
        spent = monotonic() - self.start
        return spent * (self.total - self.done) / self.done if self.done and spent > 0.2 else None


Watcher = Callable[[Step], None]


class _Watch:
    def __init__(self, watchers: tuple[Watcher, ...]) -> None:
        self.watchers, self.due = watchers, 0.0
        self.step = Step("working", monotonic(), 0, 0)


_current: ContextVar[_Watch | None] = ContextVar("watch", default=None)


def is_watched() -> bool:
    """Whether this is within `watching`."""
    return _current.get() is not None


@contextmanager
def watching(*watchers: Watcher, alone: bool = False) -> Iterator[None]:
    """Call these now and then, beside the present watchers unless `alone`. They may raise."""
    outer = _current.get()
    token = _current.set(_Watch(watchers if alone or outer is None else outer.watchers + watchers))
    try:
        yield
    finally:
        _current.reset(token)


def tick() -> None:
    """A point at which the work can stop."""
    watch = _current.get()
    if watch is not None and (now := monotonic()) >= watch.due:
        watch.due = now + _INTERVAL
        for watcher in watch.watchers:
            watcher(watch.step)


def report(task: str, done: int, total: int) -> None:
    """Say that `done` of `total` steps are over."""
    watch = _current.get()
    if watch is not None:
        old = watch.step
        same = (old.task, old.total) == (task, total) and old.done <= done
        watch.step = Step(task, old.start if same else monotonic(), done, total)
        tick()


def counted(task: str, items: Sequence[T]) -> Iterator[T]:
    """The items, with a report before each."""
    for done, item in enumerate(items):
        report(task, done, len(items))
        yield item
