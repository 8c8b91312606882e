"""Small sets of numbers, held in the bits of an integer: {0, 2, 3} is 0b1101.

Union is `|`, intersection `&`, and the empty set 0.
"""

from collections.abc import Iterable, Iterator
from typing import TypeVar

BitSet = int

T = TypeVar("T")


def only(member: int) -> BitSet:
    """The set of one number."""
    return 1 << member


def below(end: int) -> BitSet:
    """The numbers from 0 up to `end`, without it."""
    return (1 << end) - 1


def has(numbers: BitSet, member: int) -> bool:
    """Whether a number is in the set."""
    return bool(numbers >> member & 1)


def without(numbers: BitSet, others: BitSet) -> BitSet:
    """The difference of two sets."""
    return numbers & ~others


def several(numbers: BitSet) -> bool:
    """Whether the set has two members or more."""
    return bool(numbers & numbers - 1)


def members(numbers: BitSet) -> Iterator[int]:
    """The members, rising.

    >>> list(members(without(below(4), only(1))))
    [0, 2, 3]
    """
    while numbers:
        lowest = numbers & -numbers
        yield lowest.bit_length() - 1
        numbers ^= lowest


def tied(links: Iterable[Iterable[T]]) -> dict[T, frozenset[T]]:
    """For each thing, all that it is joined to through some of these links.

    >>> sorted(tied([(1, 2), (3, 4), (2, 5)])[1])
    [1, 2, 5]
    """
    groups: dict[T, frozenset[T]] = {}
    for link in links:
        joined = frozenset(link).union(*(groups.get(end, ()) for end in link))
        groups |= dict.fromkeys(joined, joined)
    return groups
