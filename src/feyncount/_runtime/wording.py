"""Pieces of messages."""

import re
from collections.abc import Iterable, Sequence


def quote(text: object) -> str:
    """Quote a piece of input, shortened and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def nearest(name: str, known: Iterable[str]) -> str:
    """Suggest the known names of which `name` could be a misspelling, or else list some.

    A name that is merely similar is never suggested: it would give a number that looks right.

    >>> nearest("onpei", ["onepi", "bipart"]), nearest("planar", ["onepi", "bipart"])
    ("did you mean 'onepi'?", 'known: onepi, bipart')
    """
    names, typed = list(known), name[:60].lower()
    allowed = 1 if len(typed) < 8 else 2
    slips = {
        other: _slips(typed, other.lower())
        for other in names
        if abs(len(other) - len(typed)) <= allowed and _may_be_meant(typed, other.lower())
    }
    fewest = min(slips.values(), default=allowed + 1)
    close = [other for other, n in slips.items() if n == fewest < max(len(other), len(typed))]
    if close and fewest <= allowed:
        return f"did you mean {' or '.join(map(quote, close[:3]))}?"
    return f"known: {some_of(names, 40)}" if names else "there are none"


def _may_be_meant(typed: str, name: str) -> bool:
    """Another digit makes another thing, as in q2 and q3; so does any character of a short name."""
    if min(len(typed), len(name)) <= 3:
        return set(typed) == set(name)
    numbers = [re.findall("[0-9]+", word) for word in (typed, name)]
    return numbers[0] == numbers[1] or not all(numbers)


def _slips(first: str, second: str) -> int:
    """How many letters must be added, dropped, changed or swapped: their edit distance."""
    rows = [list(range(len(second) + 1))]
    for i, a in enumerate(first, 1):
        row = [i]
        for j, b in enumerate(second, 1):
            ways = [row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a != b)]
            if i > 1 and j > 1 and (a, first[i - 2]) == (second[j - 2], b):
                ways.append(rows[-2][j - 2] + 1)
            row.append(min(ways))
        rows.append(row)
    return rows[-1][-1]


def some_of(names: Sequence[str], most: int) -> str:
    """A list with commas, cut short after so many."""
    return ", ".join(names if len(names) <= most else [*names[:most], "..."])


def plural(number: int, noun: str) -> str:
    """A number of things.

    >>> plural(1, "loop"), plural(2000, "diagram")
    ('1 loop', '2,000 diagrams')
    """
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def duration(seconds: float) -> str:
    """A rough time for a reader.

    >>> duration(4), duration(200), duration(3e5)
    ('4 s', '3 min', '3 days')
    """
    for size, unit in ((31_557_600, "years"), (86_400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 1.5 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else f"{seconds:.1f} s"


def amount(memory: float) -> str:
    """A rough number of bytes for a reader."""
    return f"{memory / 1e9:,.1f} GB" if memory >= 1e9 else f"{memory / 1e6:.0f} MB"
