"""The package's exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Place(NamedTuple):
    """A file, and a line of it where one is known."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


class FeyncountError(ValueError):
    """Bad input or a refused request. `file` and `line` locate it, or are None."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message if place is None else f"{place}: {message}")
        self.file = place.file if place else None
        self.line = place.line if place else None


class Timeout(FeyncountError, TimeoutError):
    """The time that was allowed is over."""


class OutOfMemory(FeyncountError, MemoryError):
    """The machine has too little memory."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "out of memory; fewer loops, legs or fields, a bound on a coupling order, or fewer "
            "jobs would need less"
        )


class Terminated(KeyboardInterrupt):
    """A signal asked the command to end. It is handled as Ctrl-C is."""

    def __init__(self, signal: int) -> None:
        super().__init__(signal)
        self.signal = signal


@contextmanager
def located(place: Place) -> Iterator[None]:
    """Put a place before each refusal that has none."""
    try:
        yield
    except FeyncountError as error:
        if error.file is None and type(error) is FeyncountError:
            raise FeyncountError(str(error), place) from None
        raise
