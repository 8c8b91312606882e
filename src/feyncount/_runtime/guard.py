"""What watches over every long call: its time-out, the memory, and a notebook's progress bar."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

from feyncount._runtime import machine
from feyncount._runtime.errors import FeyncountError, OutOfMemory, Timeout
from feyncount._runtime.progress import Step, Watcher, is_watched, watching
from feyncount._runtime.wording import duration, quote

RESERVE = 200 << 20  # bytes that are left to the machine
PATIENCE = 1.0  # seconds before a progress bar appears


@contextmanager
def guarded(timeout: float | None = None) -> Iterator[None]:
    """Stop after `timeout` seconds, or before the memory runs out."""
    watchers = [] if timeout is None else [deadline(timeout)]
    with ExitStack() as stack:
        if not is_watched():
            watchers.append(_MemoryWatch())
            if _in_notebook():
                watchers.append(stack.enter_context(_notebook_bar()))
        stack.enter_context(watching(*watchers))
        try:
            yield
        except MemoryError as error:
            raise error if isinstance(error, OutOfMemory) else OutOfMemory() from None


def deadline(seconds: float) -> Watcher:
    """A watcher that ends the work after so long."""
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
        raise FeyncountError(f"a timeout is a number of seconds above 0, not {quote(seconds)}")
    end = monotonic() + min(seconds, 1e12)

    def watch(_: Step) -> None:
        if monotonic() > end:
            raise Timeout(
                f"stopped at the timeout of {seconds:g} s; allow more, or ask for less. "
                "'count --dry-run' (forecast) says how long a process needs"
            )

    return watch


def require_memory(size: int = 0) -> None:
    """Stop unless so many bytes can be had."""
    free = machine.free_memory()
    if free is not None and free < size + RESERVE:
        raise OutOfMemory()


def give_way() -> None:
    """Make this process stop well before others do, when memory gets scarce."""
    global RESERVE
    RESERVE += (machine.free_memory() or 0) // 5


class _MemoryWatch:
    def __init__(self) -> None:
        self._due = monotonic() + PATIENCE

    def __call__(self, _: Step) -> None:
        if monotonic() > self._due:
            self._due = monotonic() + 0.1
            require_memory()


def describe(step: Step) -> str:
    """How far a task is, and the time that it has left."""
    left = step.seconds_left()
    done = f"{step.done:,}/{step.total:,}" if step.total else ""
    return done if left is None else f"{done}, {duration(left)} left"


def _in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")


@contextmanager
def _notebook_bar() -> Iterator[Watcher]:
    from IPython.display import display

    due, handle = monotonic() + PATIENCE, None

    def show(step: Step) -> None:
        nonlocal due, handle
        if monotonic() > due:
            due, text = monotonic() + 0.25, describe(step)
            size = f' value="{step.done}" max="{step.total}"' if step.total else ""
            data = {
                "text/html": f"{step.task} <progress{size}></progress> {text}",
                "text/plain": f"{step.task} {text}",
            }
            if handle is None:
                handle = display(data, raw=True, display_id=True)
            else:
                handle.update(data, raw=True)

    try:
        yield show
    finally:
        if handle is not None:
            handle.update({"text/html": "", "text/plain": ""}, raw=True)
