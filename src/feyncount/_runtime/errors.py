"""The package's exception, and helpers that word it."""

from collections.abc import Iterable, Iterator, Mapping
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


@contextmanager
def located(place: Place) -> Iterator[None]:
    """Put a place before each refusal that has none."""
    try:
        yield
    except FeyncountError as error:
        if error.file is None and type(error) is FeyncountError:
            raise FeyncountError(str(error), place) from None
        raise


def quote(text: object) -> str:
    """Quote a piece of input, shortened and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def nearest(name: str, known: Iterable[str]) -> str:
    """Suggest the known names that are closest to `name`, or else list some."""
    from difflib import get_close_matches

    names = list(known)
    close = get_close_matches(name[:60].lower(), {n.lower() for n in names}, n=3, cutoff=0.5)
    if close:
        matches = [n for lower in close for n in names if n.lower() == lower]
        return f"did you mean {' or '.join(map(quote, matches))}?"
    if not names:
        return "there are none"
    return f"known: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}"


def texts(given: str | Iterable[str], what: str) -> list[str]:
    """Check an argument that is a string or a list of strings."""
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    items = list(given) if several else [given]
    if not all(isinstance(item, str) for item in items):
        raise FeyncountError(f"{what} must be a string or a list of strings, not {quote(given)}")
    return [str(item) for item in items]


def whole_number(value: object, what: str) -> int:
    """Check an argument that must be an integer of 0 or more."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < 0:
        raise FeyncountError(f"{what} must be a whole number, 0 or more, not {quote(value)}")
    return int(value.__index__())
