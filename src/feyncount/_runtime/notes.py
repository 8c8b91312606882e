"""Remarks on how a request was understood. The command prints them, and Python logs them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

STOPS = (KeyboardInterrupt, TimeoutError, MemoryError)  # they end work that was going well


def _log(message: str) -> None:
    import logging  # slow to load, and the command never needs it

    logging.getLogger("feyncount").warning("feyncount: note: %s", message)


_reader: ContextVar[Callable[[str], None]] = ContextVar("reader", default=_log)


def note(message: str) -> None:
    """Tell the user something that is no error."""
    _reader.get()(message)


@contextmanager
def read_by(reader: Callable[[str], None] | None = None) -> Iterator[None]:
    """Give each different note once to this reader, or else to the present one."""
    token = _reader.set(cache(reader or _reader.get()))
    try:
        yield
    finally:
        _reader.reset(token)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Keep the notes in a list, instead of passing them on."""
    messages: list[str] = []
    try:
        with read_by(messages.append):
            yield messages
    except STOPS:  # nobody would see the list
        for message in messages:
            note(message)
        raise


@contextmanager
def keeping_finished(rows: Callable[[], str]) -> Iterator[None]:
    """If the work is stopped, pass on the table of what it has finished."""
    try:
        yield
    except STOPS:
        if table := rows():
            note("\n  ".join(["these rows were finished:", *table.splitlines()]))
        raise
