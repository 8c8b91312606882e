"""Sparse products of lists of terms, in NumPy; SciPy takes the large ones.

A term has a *key*, a *slot* and a value. Two terms in the same slot give a product, whose key is
the sum of theirs, and products with equal keys are added up. The lowest bits of a key are *grades*:
exponents with a cap, laid out as in the ring. No other bits are used by both factors.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.guard import require_memory
from feyncount._runtime.progress import tick

Array = np.ndarray[Any, Any]

SAFE = 2**62  # values are machine integers while a bound proves them below this, else Python's own
MAX_ENTRIES = 100_000_000
_BATCH = 1 << 16  # products formed at a time: few enough to be sorted within the cache
_MATRIX_BATCH = 1 << 22
_PATIENCE = 12_000_000  # products after which SciPy is worth its import
_LARGE = 1 << 20  # terms, from which the memory is checked before they are sorted
_WORKING_BYTES = 64  # for each term then


class Grades(NamedTuple):
    """Their bits; a sum has passed a cap if adding the `bias` sets a bit of the `guard`."""

    width: int = 0
    bias: int = 0
    guard: int = 0

    def fit(self, keys: Array) -> Array:
        """Which sums are within the caps."""
        fitting: Array = (keys + self.bias) & self.guard == 0
        return fitting


class Matched(NamedTuple):
    """The left terms, each with the range of right terms that are in its slot."""

    keys: Array
    values: Array
    starts: Array
    counts: Array
    right_keys: Array
    right_values: Array


class Joiner:
    """Multiplies matched terms."""

    def __init__(self, grades: Grades) -> None:
        self.grades, self._by_hand = grades, 0

    def multiply(self, terms: Matched) -> tuple[Array, Array]:
        """The keys of the products, each once, and their values."""
        total = int(terms.counts.sum())
        if total <= _BATCH // 2:
            return self._directly(terms, slice(None))
        self._by_hand += total
        overlap = bool(self.grades.width)
        if self._by_hand > _PATIENCE and terms.values.dtype != object:
            if overlap and (spread := self._with_grades_in_slots(terms, total)):
                terms, overlap = spread, False
            batches = self._by_matrices(terms, overlap)
        else:
            batches = (self._directly(terms, rows) for rows in self.batches(terms, _BATCH))
        parts, size = [], 0
        for part in batches:
            parts.append(part)
            size += len(part[0])
            if overlap and size > MAX_ENTRIES // 4 and len(parts[0][0]) < size // 2:
                parts = [collect(*_joined(parts))]
                size = len(parts[0][0])
            if size > MAX_ENTRIES:
                raise too_large()
            tick()
        make_room(size)
        return collect(*_joined(parts)) if overlap and len(parts) > 1 else _joined(parts)

    def batches(self, terms: Matched, size: int) -> list[Array]:
        """Groups of left terms with about so many products, by rising keys; equal ones together."""
        keys, order = sort(terms.keys)
        sums = terms.counts[order].cumsum()
        cuts = keys.searchsorted(keys[sums.searchsorted(np.arange(size, sums[-1], size))])
        return np.split(order, np.unique(cuts[cuts > 0]))

    def _directly(self, terms: Matched, rows: Array | slice) -> tuple[Array, Array]:
        make_room(int(terms.counts[rows].sum()) if isinstance(rows, np.ndarray) else 0)
        left, right = ranges(terms.starts[rows], terms.counts[rows])
        keys = terms.keys[rows][left] + terms.right_keys[right]
        return self._collect(keys, terms.values[rows][left] * terms.right_values[right])

    def _collect(self, keys: Array, values: Array) -> tuple[Array, Array]:
        if self.grades.width:
            keys, values = keys[fitting := self.grades.fit(keys)], values[fitting]
        return collect(keys, values)

    def _by_matrices(self, terms: Matched, overlap: bool) -> Iterator[tuple[Array, Array]]:
        """The products as those of two sparse matrices, batch by batch.

        A row of the left matrix is a left key, a column of the right one a right key, and the index
        between them is the slot. If the grades `overlap`, several entries may have the same sum of
        keys.
        """
        from scipy.sparse import csr_array

        right_keys, columns = _numbered(terms.right_keys)
        slots, bounds = _slots_as_rows(terms)
        right = csr_array((terms.right_values, columns, bounds), (len(bounds) - 1, len(right_keys)))
        for rows in self.batches(terms, _MATRIX_BATCH):
            left_keys = terms.keys[rows]
            firsts = _firsts(left_keys)
            limits = np.append(firsts, len(rows)).astype(np.int32)
            left = csr_array(
                (terms.values[rows], slots[rows], limits), (len(firsts), len(bounds) - 1)
            )
            product = left @ right
            keys = left_keys[firsts].repeat(np.diff(product.indptr)) + right_keys[product.indices]
            yield self._collect(keys, product.data) if overlap else (keys, product.data)

    def _with_grades_in_slots(self, terms: Matched, total: int) -> Matched | None:
        """Move the left terms' grades over to the right ones, so that no two products can be equal.

        Each range of right terms is copied once for each grade that asks for it, with that grade
        added. Say that the grades may add up to 2, and that a range has the grades 0, 1, 2. The
        left terms of grade 0 then get a copy 0, 1, 2, and those of grade 1 a copy 1, 2. Products
        beyond the cap are never formed. It is None if too few left terms share each copy for that
        to pay.
        """
        width = self.grades.width
        grades = terms.keys & (1 << width) - 1
        # A range is known by its start; one more bit tells an empty one from the next.
        wanted = (terms.starts * 2 + (terms.counts == 0)) << width | grades
        copies, copy_of_left = _numbered(wanted)
        old_starts, added = copies >> width + 1, copies & (1 << width) - 1
        old_counts = np.zeros(len(copies), np.int64)
        old_counts[copy_of_left] = terms.counts
        if (size := int(old_counts.sum())) > min(total // 3, MAX_ENTRIES // 4):
            return None
        make_room(size)
        copy, right = ranges(old_starts, old_counts)
        keys = terms.right_keys[right] + added[copy]
        fitting = self.grades.fit(keys)
        counts = np.bincount(copy[fitting], minlength=len(copies))
        starts = counts.cumsum() - counts
        return Matched(
            terms.keys - grades,
            terms.values,
            starts[copy_of_left],
            counts[copy_of_left],
            keys[fitting],
            terms.right_values[right[fitting]],
        )


def _slots_as_rows(terms: Matched) -> tuple[Array, Array]:
    """The row of the right matrix that each left term meets, and where each row starts and ends.

    The row of a slot has the number of its first right term. With five right terms, of which the
    left ones ask for the ranges 0:2 and 2:5, the bounds are 0, 2, 2, 5, 5, 5, 5: rows 0 and 2 hold
    those ranges, the rows between are empty, and so is a last one for what matches nothing.
    """
    size = len(terms.right_keys)
    rows = np.where(terms.counts, terms.starts, size).astype(np.int32)
    bounds = np.arange(size + 2, dtype=np.int32)
    bounds[rows + 1] = terms.starts + terms.counts
    bounds[-1] = size
    return rows, np.maximum.accumulate(bounds)


def match(
    left: tuple[Array, Array, Array], right: tuple[Array, Array, Array], meetings: int = 1
) -> Matched:
    """Pair two lists of keys, slots and values, in a type that holds the sums of their products.

    At most `meetings` right terms have the same key and slot.
    """
    (keys, wanted, x), (slots, order) = left, sort(right[1])
    (starts, counts), y = _find(slots, wanted), right[2][order]
    small, safe = x.dtype == y.dtype == np.int64, SAFE // meetings
    if small and len(y) and float(abs(x).sum(dtype=float)) * int(abs(y).max()) > safe:
        firsts, largest = _firsts(slots), np.zeros(len(y) + 1)
        largest[firsts] = np.maximum.reduceat(abs(y), firsts)
        small = (abs(x) * largest[starts]).sum(where=counts > 0) < safe
    if not small:
        x, y = x.astype(object), y.astype(object)
    return Matched(keys, x, starts, counts, right[0][order], y)


def exact_array(values: list[int]) -> Array:
    """An array of a type that holds them."""
    return np.array(values, np.int64 if max(map(abs, values), default=0) < SAFE else object)


def too_large() -> FeyncountError:
    """The error for a tensor beyond the limit."""
    return FeyncountError(
        "this count needs a tensor too large for memory; fewer loops, legs or fields, "
        "or a bound on a coupling order, would make it feasible"
    )


def make_room(terms: int) -> None:
    """Stop unless there is memory to work on so many terms."""
    if terms > _LARGE:
        require_memory(terms * _WORKING_BYTES)


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """All pairs (i, j) with starts[i] <= j < starts[i] + counts[i]."""
    rows = np.arange(len(counts)).repeat(counts)
    return rows, np.arange(len(rows)) + (starts - counts.cumsum() + counts)[rows]


def sort(keys: Array) -> tuple[Array, Array]:
    """The keys in order, and where each came from."""
    width = len(keys).bit_length()
    if width > 9 and int(keys.max()).bit_length() + width < 64:
        tagged = keys << width  # sorting is much faster than argsort
        tagged |= np.arange(len(keys))
        tagged.sort()
        order = tagged & (1 << width) - 1
        tagged >>= width
        return tagged, order
    order = keys.argsort()
    return keys[order], order


def collect(keys: Array, values: Array) -> tuple[Array, Array]:
    """Add up the values of equal keys."""
    if not len(keys):
        return keys, values
    keys, order = sort(keys)
    firsts = _firsts(keys)
    return keys[firsts], np.add.reduceat(values[order], firsts)


def _joined(parts: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    keys, values = zip(*parts, strict=True)
    return parts[0] if len(parts) == 1 else (np.concatenate(keys), np.concatenate(values))


def _firsts(ordered: Array) -> Array:
    """Where each run of equal numbers starts."""
    new = np.empty(len(ordered), bool)
    new[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=new[1:])
    return new.nonzero()[0]


def _numbered(keys: Array) -> tuple[Array, Array]:
    """The different keys, and the place of each key among them."""
    if (size := int(keys.max(initial=0)) + 1) < 4 * len(keys):
        present = np.zeros(size, bool)
        present[keys] = True
        return present.nonzero()[0], (present.cumsum(dtype=np.int32) - 1).take(keys)
    ordered, order = sort(keys)
    firsts, places = _firsts(ordered), np.empty(len(keys), np.int32)
    places[order] = np.arange(len(firsts), dtype=np.int32).repeat(np.diff(firsts, append=len(keys)))
    return ordered[firsts], places


def _find(slots: Array, wanted: Array) -> tuple[Array, Array]:
    """Where each wanted value starts among the sorted slots, and how often it is there."""
    if len(wanted) < 256 or not len(slots):
        starts = slots.searchsorted(wanted)
        return starts, slots.searchsorted(wanted, "right") - starts
    firsts, size = _firsts(slots), int(slots[-1]) + 2
    if size < 64 * len(wanted) and size < 1 << 23:
        table = np.zeros(size, np.int32)
        table[slots[firsts]] = np.arange(1, len(firsts) + 1, dtype=np.int32)
        runs = table.take(wanted, mode="clip")
    else:  # a search is quicker in order
        (ordered, order), known = sort(wanted), slots[firsts]
        places, runs = known.searchsorted(ordered), np.empty(len(wanted), np.int64)
        runs[order] = (places + 1) * (known.take(places, mode="clip") == ordered)
    bounds = np.concatenate(([0], firsts, [len(slots)]))
    return bounds.take(runs), (bounds[1:] - bounds[:-1]).take(runs)
