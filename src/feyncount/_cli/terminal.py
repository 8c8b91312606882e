"""Messages and the progress bar, on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from feyncount._output.tables import printable
from feyncount._progress import listener

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE = 1.0  # seconds before the bar appears


def notice(message: str, kind: str = "note") -> None:
    """One line for the user."""
    print(f"feyncount: {kind}: {printable(message)}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show a bar on a terminal once the work has taken a while, and remove it at the end."""
    if not sys.stderr.isatty():
        yield
        return
    bar = _Bar()
    timer, token = threading.Timer(_PATIENCE, bar.show), listener.set(bar.update)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        listener.reset(token)
        bar.hide()


class _Bar:
    """Remembers the last report. Rich loads only when there is something to show."""

    def __init__(self) -> None:
        self._state: tuple[str, int, int | None] = "working", 0, None
        self._progress: Progress | None = None

    def update(self, task: str, done: int, total: int | None) -> None:
        self._state = task, done, total
        if (progress := self._progress) is not None:
            progress.update(progress.task_ids[0], description=task, completed=done, total=total)

    def show(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn

        columns = SpinnerColumn(), "{task.description}", BarColumn(), MofNCompleteColumn()
        console = Console(stderr=True)
        progress = Progress(*columns, console=console, transient=True, redirect_stdout=False)
        progress.add_task("", total=None)
        self._progress = progress
        self.update(*self._state)
        progress.start()

    def hide(self) -> None:
        if self._progress is not None:
            self._progress.stop()
