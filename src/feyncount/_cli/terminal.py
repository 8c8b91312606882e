"""Messages and the progress bar, on standard error."""

import sys
import time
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
    start = time.monotonic()
    bar: Progress | None = None

    def update(task: str, done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - start > _PATIENCE:
            bar = _new_bar()
            bar.start()
        if bar is not None:
            bar.update(bar.task_ids[0], description=task, completed=done, total=total)

    token = listener.set(update if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        listener.reset(token)
        if bar is not None:
            bar.stop()


def _new_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn

    columns = (
        SpinnerColumn(finished_text=""),
        "{task.description}",
        BarColumn(),
        MofNCompleteColumn(),
    )
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("")
    return bar
