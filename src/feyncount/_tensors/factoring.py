"""Take common factors out of a sum of networks that differ only here and there.

A network is one integer, whose bits say what stands at each place, and a set of places is a mask.
With two bits for the left half and two for the right, 2*[01 01] + 2*[01 10] - [10 01] - [10 10] is
(2*[01 00] - [10 00]) times ([00 01] + [00 10]): one contraction of two sums, in place of four.
"""

from collections import defaultdict
from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

Combination = tuple[tuple[int, int], ...]  # networks, rising, and their multiples; see `reduced`


class Product(NamedTuple):
    """So many `times` two sums, with what stands `between` them."""

    times: int
    left: Combination
    between: int
    right: Combination


def reduced(terms: Iterable[tuple[int, int]]) -> tuple[int, Combination]:
    """A number, and a sum in the form that all its multiples share.

    >>> reduced([(2, 6), (1, -4)])
    (-2, ((1, 2), (2, -3)))
    """
    ordered = sorted(terms)
    if len(ordered) == 1:
        return ordered[0][1], ((ordered[0][0], 1),)
    common = gcd(*[times for _, times in ordered]) * (1 if ordered[0][1] > 0 else -1)
    return common, tuple([(key, times // common) for key, times in ordered])


def products(total: Combination, left: int, between: int, right: int) -> list[Product]:
    """The sum as few products, given the places of two halves and of the lines between them."""
    if len(total) == 1:
        key, times = total[0]
        return [Product(times, ((key & left, 1),), key & between, ((key & right, 1),))]
    rows: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for key, times in total:
        rows[key & (left | between)].append((key & right, times))
    columns: dict[tuple[int, Combination], list[tuple[int, int]]] = defaultdict(list)
    for key, row in rows.items():
        times, others = reduced(row)
        columns[key & between, others].append((key & left, times))
    return [Product(*reduced(column), *rest) for rest, column in columns.items()]
