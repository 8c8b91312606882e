"""Sparse tensors in NumPy arrays: a contraction is a join of two sorted lists of terms."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from feyncount._dressing.algebra import Entries
from feyncount._dressing.ring import Ring
from feyncount._errors import FeyncountError
from feyncount._guard import require_memory
from feyncount._progress import tick

Array = np.ndarray[Any, Any]

# Values are machine integers while a bound proves them to be below this, else Python's own.
_SAFE = 2**62
_BATCH = 1 << 16  # products formed at a time: few enough to be sorted within the cache
MAX_ENTRIES = 100_000_000
_LARGE = 1 << 20  # terms, from which the memory is checked before they are sorted
_WORKING_BYTES = 64  # for each term then


class Tensor(NamedTuple):
    """A list of terms: the fields packed into a key, a place in `monomials`, and a value."""

    rank: int
    keys: Array
    which: Array
    values: Array
    monomials: tuple[int, ...]


class _Table(NamedTuple):
    """The products of two lists of monomials, sorted by the right factor."""

    starts: Array
    counts: Array
    left: Array
    product: Array
    ways: Array
    most_ways: int
    monomials: tuple[int, ...]


class Arrays:
    """The `Algebra` for real work."""

    def __init__(self, ring: Ring, fields: int) -> None:
        self._ring = ring
        self._bits = (fields - 1).bit_length()
        self._tables: dict[tuple[tuple[int, ...], tuple[int, ...], bool], _Table] = {}

    def tensor(self, rank: int, entries: Entries) -> Tensor:
        monomials = tuple(sorted({m for terms in entries.values() for m in terms}))
        self._check_key(rank, len(monomials))
        place = {monomial: i for i, monomial in enumerate(monomials)}
        fields = np.array(list(entries), np.int64).reshape(len(entries), rank)
        keys = fields @ (1 << self._bits * np.arange(rank - 1, -1, -1, dtype=np.int64))
        return Tensor(
            rank,
            keys.repeat([len(terms) for terms in entries.values()]),
            np.array([place[m] for terms in entries.values() for m in terms], np.int64),
            _exact([value for terms in entries.values() for value in terms.values()]),
            monomials,
        )

    def size(self, tensor: Tensor) -> int:
        return len(tensor.keys)

    def terms(self, tensor: Tensor) -> Iterator[tuple[tuple[int, ...], int, int]]:
        shifts = [self._bits * axis for axis in reversed(range(tensor.rank))]
        mask = (1 << self._bits) - 1
        for key, which, value in zip(*(column.tolist() for column in tensor[1:4]), strict=True):
            yield tuple([key >> shift & mask for shift in shifts]), tensor.monomials[which], value

    def slice(
        self, tensor: Tensor, fixed: Mapping[int, int], axes: Sequence[int]
    ) -> tuple[Array, Array]:
        """The rows that have these fields on some axes, and their keys on the other `axes`."""
        mask = wanted = 0
        for axis, field in fixed.items():
            shift = self._bits * (tensor.rank - 1 - axis)
            mask, wanted = mask | (1 << self._bits) - 1 << shift, wanted | field << shift
        rows = np.flatnonzero(tensor.keys & mask == wanted)
        return rows, self._gather(tensor._replace(keys=tensor.keys[rows]), axes)

    def fields(self, key: int, rank: int) -> list[int]:
        """Unpack a key."""
        mask = (1 << self._bits) - 1
        return [key >> self._bits * axis & mask for axis in reversed(range(rank))]

    def add(self, summands: Sequence[tuple[int, Tensor, Sequence[int]]]) -> Tensor:
        rank, lists = summands[0][1].rank, {tensor.monomials for _, tensor, _ in summands}
        monomials = next(iter(lists)) if len(lists) == 1 else tuple(sorted(set().union(*lists)))
        self._check_key(rank, len(monomials))
        width, keys, values = len(monomials).bit_length(), [], []
        bound = sum(abs(n) * int(abs(tensor.values).max(initial=1)) for n, tensor, _ in summands)
        for times, tensor, axes in summands:
            which = tensor.which
            if len(tensor.monomials) < len(monomials):
                which = np.array([bisect_left(monomials, m) for m in tensor.monomials])[which]
            keys.append(self._gather(tensor, axes) << width | which)
            values.append(tensor.values.astype(np.int64 if bound < _SAFE else object) * times)
        together, sums = _collect(np.concatenate(keys), np.concatenate(values))
        together, sums = together[kept := sums != 0], sums[kept]
        return Tensor(rank, together >> width, together & (1 << width) - 1, sums, monomials)

    def contract(
        self, a: Tensor, axes_a: Sequence[int], b: Tensor, axes_b: Sequence[int]
    ) -> Tensor:
        """Each term of `b` is repeated for the monomials it can multiply: it should be small."""
        rank = a.rank + b.rank - 2 * len(axes_a)
        table = self._table(a.monomials, b.monomials, rank == 0)
        width = len(table.monomials).bit_length()
        self._check_key(max(rank, len(axes_a)), max(len(table.monomials), len(a.monomials)))
        shared_a, free_a = self._split(a, axes_a)
        shared_b, free_b = self._split(b, axes_b)
        # No entry of the result takes two products from one term of `a`.
        x, y, ways = a.values, b.values, table.ways
        if not (x.dtype == y.dtype == ways.dtype == np.int64) or (
            float(abs(x).sum(dtype=float)) * int(abs(y).max(initial=0)) * table.most_ways > _SAFE
        ):
            x, y, ways = x.astype(object), y.astype(object), ways.astype(object)

        repeats = table.counts[b.which]
        if len(repeats) * len(a.monomials) > _LARGE and (size := int(repeats.sum())) > _LARGE:
            require_memory(size * _WORKING_BYTES)
        term, pair = _ranges(table.starts[b.which], repeats)
        slots = shared_b[term] * len(a.monomials) + table.left[pair]
        slots, order = _sort(slots)
        term, pair = term[order], pair[order]
        right_keys, y = free_b[term] << width | table.product[pair], y[term] * ways[pair]
        starts, counts = _find(slots, shared_a * len(a.monomials) + a.which)
        left_keys = free_a << self._bits * (b.rank - len(axes_b)) + width

        parts = []
        size = 0
        for rows in self._batches(counts, left_keys):
            left, right = _ranges(starts[rows], counts[rows])
            keys = left_keys[rows][left] | right_keys[right]
            parts.append(_collect(keys, x[rows][left] * y[right]))
            size += len(parts[-1][0])
            if size > MAX_ENTRIES:
                raise _too_large()
            tick()
        if size > _LARGE:
            require_memory(size * _WORKING_BYTES)
        keys, values = parts[0]
        if len(parts) > 1:
            keys, values = (np.concatenate(column) for column in zip(*parts, strict=True))
            keys, values = _collect(keys, values)
        return Tensor(rank, keys >> width, keys & (1 << width) - 1, values, table.monomials)

    def _batches(self, counts: Array, keys: Array) -> list[Any]:
        """Groups of rows with few products, cut in the order of the keys so that few overlap."""
        total = int(counts.sum())
        if total <= _BATCH:
            return [slice(None)]
        _, order = _sort(keys)
        cuts = counts[order].cumsum().searchsorted(np.arange(_BATCH, total, _BATCH))
        return np.split(order, np.unique(cuts))

    def _check_key(self, rank: int, monomials: int) -> None:
        if self._bits * rank + monomials.bit_length() > 63:
            raise _too_large()

    def _split(self, tensor: Tensor, axes: Sequence[int]) -> tuple[Array, Array]:
        """The keys of these axes, in this order, and those of the other axes."""
        others = [axis for axis in range(tensor.rank) if axis not in axes]
        return self._gather(tensor, axes), self._gather(tensor, others)

    def _gather(self, tensor: Tensor, axes: Sequence[int]) -> Array:
        keys, run = None, 0
        for i, axis in enumerate(axes):
            run += self._bits
            if i + 1 == len(axes) or axes[i + 1] != axis + 1:  # neighbours move together
                part = tensor.keys >> self._bits * (tensor.rank - 1 - axis) & (1 << run) - 1
                keys, run = part if keys is None else keys << run | part, 0
        return np.zeros(len(tensor.keys), np.int64) if keys is None else keys

    def _table(self, left: tuple[int, ...], right: tuple[int, ...], complete: bool) -> _Table:
        table = self._tables.get((left, right, complete))
        if table is None:
            ring = self._ring
            rows = []
            for b in right:
                tick()
                products = ((i, a, ring.product(a, b)) for i, a in enumerate(left))
                rows.append(
                    [
                        (i, product, ring.ways(a, b))
                        for i, a, product in products
                        if product is not None and (not complete or ring.has_all_legs(product))
                    ]
                )
            pairs = [pair for row in rows for pair in row]
            monomials = tuple(sorted({monomial for _, monomial, _ in pairs}))
            place = {monomial: i for i, monomial in enumerate(monomials)}
            counts = np.array([len(row) for row in rows], np.int64)
            table = self._tables[left, right, complete] = _Table(
                counts.cumsum() - counts,
                counts,
                np.array([i for i, _, _ in pairs], np.int64),
                np.array([place[monomial] for _, monomial, _ in pairs], np.int64),
                _exact([ways for _, _, ways in pairs]),
                max((ways for _, _, ways in pairs), default=0),
                monomials,
            )
        return table


def _too_large() -> FeyncountError:
    return FeyncountError(
        "this count needs a tensor too large for memory; fewer loops, legs or fields, "
        "or a bound on a coupling order, would make it feasible"
    )


def _exact(values: list[int]) -> Array:
    return np.array(values, np.int64 if max(map(abs, values), default=0) < _SAFE else object)


def _ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """All pairs (i, j) with starts[i] <= j < starts[i] + counts[i]."""
    rows = np.arange(len(counts)).repeat(counts)
    return rows, np.arange(len(rows)) + (starts - counts.cumsum() + counts)[rows]


def _find(slots: Array, wanted: Array) -> tuple[Array, Array]:
    """Where each wanted value starts among the sorted slots, and how often it is there."""
    if len(slots) and len(wanted) > 64 and (size := int(slots[-1]) + 2) < 16 * len(wanted):
        counts = np.bincount(slots, minlength=size)
        wanted = np.minimum(wanted, size - 1)
        return (counts.cumsum() - counts)[wanted], counts[wanted]
    starts = slots.searchsorted(wanted)
    return starts, slots.searchsorted(wanted, "right") - starts


def _sort(keys: Array) -> tuple[Array, Array]:
    """The keys in order, and where each came from."""
    width = len(keys).bit_length()
    if width > 9 and int(keys.max()).bit_length() + width < 64:
        tagged = keys << width | np.arange(len(keys))  # sorting is much faster than argsort
        tagged.sort()
        return tagged >> width, tagged & (1 << width) - 1
    order = keys.argsort()
    return keys[order], order


def _collect(keys: Array, values: Array) -> tuple[Array, Array]:
    """Add up the values of equal keys."""
    if not len(keys):
        return keys, values
    keys, order = _sort(keys)
    new = np.empty(len(keys), bool)
    new[0] = True
    np.not_equal(keys[1:], keys[:-1], out=new[1:])
    firsts = new.nonzero()[0]
    return keys[firsts], np.add.reduceat(values[order], firsts)
