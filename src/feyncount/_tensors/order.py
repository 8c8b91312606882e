"""A good order in which to contract a network, among all the networks of a count.

A part with few loops and few open lines recurs in many skeletons, and is contracted only once. So
its work is charged at a discount, and the cheapest order cuts a network into balanced halves.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations
from math import inf
from typing import Any, NamedTuple

from feyncount._combinatorics.sets import BitSet, members

Matrix = tuple[tuple[int, ...], ...]
Merges = list[tuple[int, int]]

_GROWTH = 14  # about how much larger a tensor gets with each axis
_CALL, _PER_TERM = 55_000, 45  # the work of any contraction and of each term, in products
_REPEATED = 400  # more for each term of the smaller factor, which is repeated for its monomials
_RARITY = 3  # how many more parts there are with one more unit of bulk
_DEARER = 5  # by at most this factor, a second-best order may cost more
_SMALL = 4  # the bulk of a self-energy of one loop: such parts are always worth making
_FEW, _MANY = 4, 12  # parts: up to the one all orders are tried, and up to the other searched


class Cluster(NamedTuple):
    """Some vertices: their open lines, their sum of (degree - 2), and the number of those lines."""

    lines: BitSet
    excess: int
    rank: int

    def __or__(self, other: "Cluster") -> "Cluster":
        lines = self.lines ^ other.lines
        return Cluster(lines, self.excess + other.excess, lines.bit_count())


@cache
def share(bulk: int, whole: int) -> float:
    """How much of a part's work one network has to bear. Its bulk is its excess plus its rank."""
    return float(_RARITY**bulk / (_RARITY**bulk + _RARITY ** (whole + 1)))


def _cost(a: Any, b: Any, both: Any, between: Any) -> Any:
    """Of a merge. Each of three parts is the terms of its tensor, and the share of its work."""
    work = _CALL + both[0] * _GROWTH**between + _PER_TERM * (a[0] + b[0] + both[0])
    work = work + _REPEATED * _least(a[0], b[0]) * (both[0] > 1)
    lines = [(_CALL + (_GROWTH + 2 * _PER_TERM) * terms) * own for terms, own in (a, b)]
    return work * both[1] + between * _least(*lines)  # the cheaper part takes the lines between


def _least(a: Any, b: Any) -> Any:
    """Of two numbers, or of two arrays."""
    return a * (a <= b) + b * (a > b)


def _measure(rank: int, excess: int, whole: int) -> tuple[float, float]:
    """Powers are taken of integers, so that every machine finds the same order, and samples."""
    return float(_GROWTH**rank), 1.0 if excess == whole else share(rank + excess, whole)


@cache
def _measures(whole: int, most: int) -> Any:
    """Both figures, by the rank and the excess."""
    import numpy as np

    table = [[_measure(r, e, whole) for e in range(whole + 1)] for r in range(most + 1)]
    return np.moveaxis(np.array(table), 2, 0)


@cache
def _known_cost(a: int, b: int, both: int, excess_a: int, excess_b: int, whole: int) -> Any:
    parts = (a, excess_a), (b, excess_b), (both, excess_a + excess_b)
    first, second, merged = (_measure(*part, whole) for part in parts)
    return _cost(first, second, merged, (a + b - both) // 2)


def merges(parts: tuple[Cluster, ...], one_way: BitSet, second_best: bool) -> Merges:
    """Pairs of parts to merge; the first of each then stands for both.

    A `one_way` line is a bridge that is crossed only once all of one side is a single part.
    The `second_best` order is the next dearer one, unless that is far dearer.
    """
    left, steps, whole = dict(enumerate(parts)), Merges(), sum(part.excess for part in parts)
    while len(left) > _FEW:
        options = _options(left, one_way, whole, _SMALL if len(left) <= _MANY else inf)
        if not options:
            names = _by_looks(left)
            own = [left[name] for name in names]
            barred = _common(own, one_way) if one_way else None
            excesses = tuple([part.excess for part in own])
            found = _search(_common(own, -1), barred, excesses, second_best)
            return steps + [(names[i], names[j]) for i, j in found]
        _, i, j = min(options)
        left[i] |= left.pop(j)
        steps.append((i, j))
    costs, orders = zip(*_all_orders(left, one_way, whole), strict=True)
    return steps + [*orders[_chosen(costs, second_best)]]


def _chosen(costs: Sequence[float], second_best: bool) -> int:
    least = min(costs)
    dearer = (cost for cost in costs if second_best and 1.001 * least < cost < _DEARER * least)
    return costs.index(min(dearer, default=least))


def _by_looks(parts: dict[int, Cluster]) -> list[int]:
    """An order that depends little on their numbers, so that equal shapes are searched once."""

    def look(name: int) -> Any:
        a = parts[name]
        around = [(b[1:], (a.lines & b.lines).bit_count()) for b in parts.values()]
        return a[1:], sorted([neighbour for neighbour in around if neighbour[1]])

    return sorted(parts, key=look)


def _common(parts: list[Cluster], lines: BitSet) -> Matrix:
    return tuple([tuple([(a.lines & b.lines & lines).bit_count() for b in parts]) for a in parts])


def _options(
    parts: dict[int, Cluster], one_way: BitSet, whole: int, bulk: float = inf
) -> list[tuple[float, int, int]]:
    """The merges that make at most such a bulk, with their costs."""
    return [
        (_known_cost(a.rank, b.rank, rank, a.excess, b.excess, whole), i, j)
        for (i, a), (j, b) in combinations(parts.items(), 2)
        if (between := a.lines & b.lines)
        and (rank := a.rank + b.rank - 2 * between.bit_count()) + a.excess + b.excess <= bulk
        and (not between & one_way or 1 in (a.rank, b.rank))
    ]


def _all_orders(
    parts: dict[int, Cluster], one_way: BitSet, whole: int
) -> Iterator[tuple[float, Merges]]:
    """With their costs. For a few parts that is quicker than waiting for NumPy."""
    if len(parts) == 1:
        yield 0.0, []
    for cost, i, j in _options(parts, one_way, whole):
        left = dict(parts)
        left[i] |= left.pop(j)
        for rest, steps in _all_orders(left, one_way, whole):
            yield cost + rest, [(i, j), *steps]


@lru_cache(maxsize=1 << 15)
def _search(
    shared: Matrix, barred: Matrix | None, excesses: tuple[int, ...], second_best: bool
) -> Merges:
    """The cheapest order, from that of each connected set of parts.

    The matrices hold the lines, and the one-way lines, that each two parts have in common.
    """
    import numpy as np

    has, sets, halves, others, starts = _splits(len(shared))

    def open_lines(matrix: Any) -> Any:
        return ((2 * matrix.diagonal() - has @ matrix) * has).sum(1)

    rank, excess = open_lines(np.array(shared)), has @ np.array(excesses)
    a, b, both = rank[halves], rank[others], rank[sets]
    between = (a + b - both) // 2
    possible = between > 0
    if barred:
        own = open_lines(np.array(barred))
        possible &= (own[halves] + own[others] == own[sets]) | (a == 1) | (b == 1)
    measures = _measures(sum(excesses), int(rank.max()))[:, rank, excess]
    first, second, merged = (measures.take(own, axis=1) for own in (halves, others, sets))
    work = _cost(first, second, merged, between)
    work[~possible] = inf
    best, half = np.zeros(len(has)), np.zeros(len(has), int)
    for size in range(2, len(shared) + 1):
        level, ways = slice(starts[size - 2], starts[size - 1]), 2 ** (size - 1) - 1
        totals = work[level] + best[halves[level]] + best[others[level]]
        chosen = totals.reshape(-1, ways).argmin(1) + np.arange(0, len(totals), ways)
        if second_best and size == len(shared):
            chosen[0] = _chosen(totals.tolist(), second_best)
        own = sets[level][chosen]
        best[own], half[own] = totals[chosen], halves[level][chosen]

    def unfold(union: BitSet) -> Merges:
        first = int(half[union])
        if not first:
            return []
        i, j = sorted(next(members(side)) for side in (first, union ^ first))
        return [*unfold(first), *unfold(union ^ first), (i, j)]

    return unfold(len(has) - 1)


@cache
def _splits(size: int) -> tuple[Any, Any, Any, Any, list[int]]:
    """The members of each set; sets with two halves, small ones first; where each size starts."""
    import numpy as np

    sets, halves, starts = [], [], [0]
    for count in range(2, size + 1):
        bits = 1 << np.array([*combinations(range(size), count)])
        choices = np.arange(1, 2 ** (count - 1))[:, None] >> np.arange(count) & 1
        halves.append((bits @ choices.T).ravel())
        sets.append(bits.sum(1).repeat(len(choices)))
        starts.append(starts[-1] + len(sets[-1]))
    every, first = np.concatenate(sets), np.concatenate(halves)
    return np.arange(2**size)[:, None] >> np.arange(size) & 1, every, first, every ^ first, starts
