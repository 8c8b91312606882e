"""Remarks on how a request was understood. The command prints them, and Python logs them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

reader: ContextVar[Callable[[str], None] | None] = ContextVar("reader", default=None)


def note(message: str) -> None:
    """Tell the user something that is no error."""
    read = reader.get()
    if read is None:
        import logging

        logging.getLogger("feyncount").warning("feyncount: note: %s", message)
    else:
        read(message)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Keep the notes in a list, instead of passing them on."""
    messages: list[str] = []
    token = reader.set(messages.append)
    try:
        yield messages
    except (KeyboardInterrupt, TimeoutError, MemoryError):  # nobody would see the list
        reader.reset(token)
        for message in messages:
            note(message)
        token = reader.set(None)
        raise
    finally:
        reader.reset(token)


@contextmanager
def keeping_finished(rows: Callable[[], str]) -> Iterator[None]:
    """If the work is stopped, pass on the table of what it has finished."""
    try:
        yield
    except (KeyboardInterrupt, TimeoutError, MemoryError):
        if table := rows():
            note("\n  ".join(["these rows were finished:", *table.splitlines()]))
        raise
