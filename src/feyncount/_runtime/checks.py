"""Checks of the arguments that users give in Python."""

from collections.abc import Iterable, Mapping

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote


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


def truth(value: object, what: str) -> bool:
    """Check an argument that is on or off. Python would take the text "no" for True."""
    is_number = hasattr(value, "__index__") or getattr(value, "shape", None) == ()  # or NumPy's
    if isinstance(value, str) or not (value is None or is_number):
        raise FeyncountError(f"{what} is True or False, not {quote(value)}")
    return bool(value)
