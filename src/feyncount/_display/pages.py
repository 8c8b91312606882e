"""Fit LaTeX on a page. Widths are estimated in digits; the narrowest standard page holds 69."""

import re
from collections.abc import Callable, Iterable
from math import inf
from typing import TypeVar

T = TypeVar("T")

_STACKED = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}|[\^]\{([^{}]*)\}")
_INVISIBLE = re.compile(r"\\(left|right|Bigl|Bigr|Big|,|quad)|[{}]")


def text_width(text: str) -> float:
    """About how many digits wide plain text is."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in ",.:; il":
        return 0.6
    if character.isdigit():
        return 1
    return 1.6 if character.isupper() or character in "mw=<>+" else 1.1


def math_width(source: str) -> float:
    """The same for mathematics, whose fractions and exponents take less room than their source."""
    while match := _STACKED.search(source):
        above, below, raised = (math_width(part) if part else 0 for part in match.groups())
        stand_in = "0" * round(max(above, below) + 0.8 * raised + 0.4)
        source = source[: match.start()] + stand_in + source[match.end() :]
    return len(re.sub(r"\\[a-z]+", "00", _INVISIBLE.sub("", source))) + 0.6 * source.count("V")


def packed(items: Iterable[T], size: Callable[[T], float], room: float) -> list[list[T]]:
    """The items in order, in as few runs as fit the room. One that is too large stands alone.

    It breaks a formula into lines, and a table into groups of columns and into pages.

    >>> packed(["ab", "c", "defg", "h"], len, 3)
    [['ab', 'c'], ['defg'], ['h']]
    """
    runs: list[list[T]] = []
    used = inf
    for item in items:
        used += (own := size(item))
        if used > room:
            runs.append([])
            used = own
        runs[-1].append(item)
    return runs
