"""Messages and the progress bar, on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from feyncount._display.cells import printable
from feyncount._runtime.guard import PATIENCE, describe
from feyncount._runtime.progress import Step, watching

if TYPE_CHECKING:
    from rich.progress import Progress


def notice(message: str, kind: str = "note") -> None:
    """A message for the user, of one line unless it is a note with a table."""
    first, *table = message.split("\n  ") if kind == "note" else [message]
    print("\n  ".join(map(printable, [f"feyncount: {kind}: {first}", *table])), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show a bar on a terminal once the work has taken a while, and remove it at the end."""
    if not sys.stderr.isatty():
        yield
        return
    bar = _Bar()
    timer = threading.Timer(PATIENCE, bar.show)
    timer.start()
    try:
        with watching(bar.update):
            yield
    finally:
        timer.cancel()
        timer.join()
        bar.hide()


class _Bar:
    """Shown by a timer, or by a report if FLINT keeps the timer's thread waiting."""

    def __init__(self) -> None:
        self._due = time.monotonic() + PATIENCE
        self._lock = threading.Lock()
        self._step = Step("working", 0, 0, 0)
        self._progress: Progress | None = None

    def update(self, step: Step) -> None:
        self._step = step
        if time.monotonic() > self._due:
            self.show()

    def show(self) -> None:
        with self._lock:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, SpinnerColumn

            if self._progress is None:
                columns = SpinnerColumn(), "{task.description}", BarColumn(), "{task.fields[left]}"
                console = Console(stderr=True, soft_wrap=True)
                self._progress = Progress(
                    *columns, console=console, transient=True, redirect_stdout=False
                )
                self._progress.add_task("", total=None, left="")
            progress, step = self._progress, self._step
            progress.update(
                progress.task_ids[0],
                description=step.task,
                completed=step.done,
                total=step.total or None,
                left=describe(step),
            )
            progress.start()

    def hide(self) -> None:
        if self._progress is not None:
            self._progress.stop()
