"""A good order in which to contract a network, among all the networks of a count.

A part with few loops and few open lines recurs in many skeletons, and is contracted only once. So
its work is charged at a discount, and the cheapest order cuts a network into balanced halves.
"""

from functools import cache, lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from feyncount._sets import BitSet, members

Merges = list[tuple[int, int]]

_GROWTH = 10.0  # about how much larger a tensor gets with each axis
_CALL, _PER_TERM = 2000, 4  # the work of any contraction and of each term, in products
_RARITY = 3.0  # how many more parts there are with one more unit of bulk
_SMALL = 4  # the bulk of a self-energy of one loop: such parts are always worth making
_FEW, _MANY = 4, 12  # nodes, between which all orders are searched


class Part(NamedTuple):
    """Some vertices: their open lines, and their sum of (degree - 2)."""

    lines: BitSet
    excess: int

    @property
    def rank(self) -> int:
        """The number of open lines."""
        return self.lines.bit_count()

    def __or__(self, other: "Part") -> "Part":
        return Part(self.lines ^ other.lines, self.excess + other.excess)


def share(bulk: Any, whole: int) -> Any:
    """How much of a part's work one network has to bear. Its bulk is its excess plus its rank."""
    return 1 / (1 + _RARITY ** (whole + 1.0 - bulk))


def _cost(a: Any, b: Any, both: Any, excess_a: Any, excess_b: Any, whole: int) -> Any:
    """Of a merge, from the ranks; the lines between are first attached to the cheaper part."""
    between = (a + b - both) / 2
    terms_a, terms_b = _GROWTH**a, _GROWTH**b
    work = _CALL + _GROWTH ** (both + between) + _PER_TERM * (terms_a + terms_b + _GROWTH**both)
    on_a = (_CALL + 2 * _GROWTH * terms_a) * share(a + excess_a, whole)
    on_b = (_CALL + 2 * _GROWTH * terms_b) * share(b + excess_b, whole)
    excess = excess_a + excess_b
    lines = between * (on_a + on_b - abs(on_a - on_b)) / 2
    return work * share(both + excess + 4 * (excess == whole), whole) + lines


_known_cost = lru_cache(maxsize=None)(_cost)


@lru_cache(maxsize=1 << 14)
def merges(parts: tuple[Part, ...], one_way: BitSet) -> Merges:
    """Pairs of parts to merge; the first of each then stands for both.

    A `one_way` line is a bridge that is crossed only once all of one side is a single part.
    """
    left, steps, whole = dict(enumerate(parts)), Merges(), sum(part.excess for part in parts)
    while len(left) > 1:
        _, bulk, i, j = min(
            (
                _known_cost(a.rank, b.rank, c.rank, a.excess, b.excess, whole),
                c.rank + c.excess,
                i,
                j,
            )
            for (i, a), (j, b) in combinations(left.items(), 2)
            if a.lines & b.lines
            and (not a.lines & b.lines & one_way or 1 in (a.rank, b.rank))
            and (c := a | b)
        )
        if bulk > _SMALL and _FEW < len(left) <= _MANY:
            names = list(left)
            return steps + [(names[i], names[j]) for i, j in _search([*left.values()], one_way)]
        left[i] |= left.pop(j)
        steps.append((i, j))
    return steps


def _search(parts: list[Part], one_way: BitSet) -> Merges:
    """The cheapest order, from that of each connected set of parts."""
    import numpy as np

    unions = [Part(0, 0)]
    for part in parts:
        unions += [union | part for union in unions]
    rank = np.array([union.rank for union in unions])
    excess = np.array([union.excess for union in unions])
    sets, halves, starts = _splits(len(parts))
    others = sets ^ halves
    a, b, both = rank[halves], rank[others], rank[sets]
    possible = a + b > both
    if one_way:
        barred = np.array([(union.lines & one_way).bit_count() for union in unions])
        possible &= (barred[halves] + barred[others] == barred[sets]) | (a == 1) | (b == 1)
    work = _cost(a, b, both, excess[halves], excess[others], unions[-1].excess)
    work[~possible] = np.inf
    best, half = np.zeros(len(unions)), np.zeros(len(unions), int)
    for size in range(2, len(parts) + 1):
        level, ways = slice(starts[size - 2], starts[size - 1]), 2 ** (size - 1) - 1
        totals = work[level] + best[halves[level]] + best[others[level]]
        chosen = totals.reshape(-1, ways).argmin(1) + np.arange(0, len(totals), ways)
        own = sets[level][chosen]
        best[own], half[own] = totals[chosen], halves[level][chosen]

    def unfold(union: BitSet) -> Merges:
        first = int(half[union])
        if not first:
            return []
        i, j = sorted(next(members(side)) for side in (first, union ^ first))
        return [*unfold(first), *unfold(union ^ first), (i, j)]

    return unfold(len(unions) - 1)


@cache
def _splits(size: int) -> tuple[Any, Any, list[int]]:
    """Every set with each of its halves, small sets first; and where each size starts."""
    import numpy as np

    sets, halves, starts = [], [], [0]
    for count in range(2, size + 1):
        bits = 1 << np.array([*combinations(range(size), count)])
        choices = np.arange(1, 2 ** (count - 1))[:, None] >> np.arange(count) & 1
        halves.append((bits @ choices.T).ravel())
        sets.append(bits.sum(1).repeat(len(choices)))
        starts.append(starts[-1] + len(sets[-1]))
    return np.concatenate(sets), np.concatenate(halves), starts
