"""Integer partitions, which serve as cycle types and as ways to split legs."""

from collections import Counter
from collections.abc import Iterator
from math import factorial, prod


def partitions(total: int, largest: int | None = None) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as a sum of falling parts, none above `largest`."""
    if total == 0:
        yield ()
    for first in range(min(total, largest or total), 0, -1):
        for rest in partitions(total - first, first):
            yield (first, *rest)


def repeats(parts: tuple[int, ...]) -> int:
    """The number of reorderings that leave the parts as they are."""
    return prod(factorial(times) for times in Counter(parts).values())
