"""Sparse tensors in NumPy arrays: a contraction is a join of two lists of terms."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from feyncount._tensors.algebra import Entries
from feyncount._tensors.joins import (
    SAFE,
    Array,
    Grades,
    Joiner,
    collect,
    exact_array,
    make_room,
    match,
    ranges,
    too_large,
)
from feyncount._tensors.products import multiply_out
from feyncount._tensors.ring import Monomial, Ring

_KEY_BITS, _GRADE_BITS = 63, 21


class SparseTensor(NamedTuple):
    """A list of terms, each a key and a value.

    From the top, a key holds the fields, a place in `monomials`, and the grades: the lowest bits of
    the term's monomial, which those lack. Grades are added, and the rest is multiplied by a table.
    """

    rank: int
    keys: Array
    values: Array
    monomials: tuple[Monomial, ...]


class Arrays:
    """The `Algebra` for real work."""

    def __init__(self, ring: Ring, fields: int, rank: int) -> None:
        """For tensors with so many `fields` on an axis, and with at most this `rank`."""
        self._ring, self._bits = ring, (fields - 1).bit_length()
        # Grades take more room than places in a list, so they are used only where they fit.
        places = (len(ring.all_parts) * ring.states).bit_length()
        fits = self._bits * rank + places + ring.grading_bits <= _KEY_BITS
        grades = Grades(*ring.lowest_gradings(_GRADE_BITS if fits else 0))
        self.grade_bits, self._grade_mask = grades.width, (1 << grades.width) - 1
        self._joiner = Joiner(grades)
        self._table = cache(partial(multiply_out, ring))

    def _width(self, rank: int, monomials: Sequence[Monomial]) -> int:
        """The bits of a key below its fields."""
        width = (len(monomials) - 1).bit_length() + self.grade_bits
        if self._bits * rank + width > _KEY_BITS:
            raise too_large()
        return width

    def tensor(self, rank: int, entries: Entries) -> SparseTensor:
        every, low = {m for terms in entries.values() for m in terms}, self._grade_mask
        monomials = tuple(sorted({m & ~low for m in every}))
        code = {m: bisect_left(monomials, m & ~low) << self.grade_bits | m & low for m in every}
        shifts = self._width(rank, monomials) + self._bits * np.arange(
            rank - 1, -1, -1, dtype=np.int64
        )
        keys = np.array(list(entries), np.int64).reshape(len(entries), rank) @ (1 << shifts)
        keys = keys.repeat([len(terms) for terms in entries.values()])
        keys |= np.array([code[m] for terms in entries.values() for m in terms], np.int64)
        values = exact_array([value for terms in entries.values() for value in terms.values()])
        return SparseTensor(rank, keys, values, monomials)

    def size(self, tensor: SparseTensor) -> int:
        return len(tensor.keys)

    def terms(self, tensor: SparseTensor) -> Iterator[tuple[tuple[int, ...], int, int]]:
        width = self._width(tensor.rank, tensor.monomials)
        shifts = [width + self._bits * axis for axis in reversed(range(tensor.rank))]
        mask, codes = (1 << self._bits) - 1, (1 << width) - 1
        for key, value in zip(tensor.keys.tolist(), tensor.values.tolist(), strict=True):
            fields = tuple([key >> shift & mask for shift in shifts])
            yield fields, self.monomial(tensor, key & codes), value

    def monomial(self, tensor: SparseTensor, code: int) -> Monomial:
        """The monomial of the bits below a key's fields."""
        return tensor.monomials[code >> self.grade_bits] | code & self._grade_mask

    def slice(
        self, tensor: SparseTensor, fixed: Mapping[int, int], axes: Sequence[int]
    ) -> tuple[Array, Array, Array]:
        """The terms with these fields on some axes: their fields on `axes`, codes and values."""
        mask, wanted, width = 0, 0, self._width(tensor.rank, tensor.monomials)
        for axis, field in fixed.items():
            shift = width + self._bits * (tensor.rank - 1 - axis)
            mask, wanted = mask | (1 << self._bits) - 1 << shift, wanted | field << shift
        rows = np.flatnonzero(tensor.keys & mask == wanted)
        some = tensor._replace(keys=tensor.keys[rows])
        return self._gather(some, axes, 0), some.keys & (1 << width) - 1, tensor.values[rows]

    def fields(self, key: int, rank: int) -> list[int]:
        """Unpack a key."""
        mask = (1 << self._bits) - 1
        return [key >> self._bits * axis & mask for axis in reversed(range(rank))]

    def add(self, summands: Sequence[tuple[int, SparseTensor, Sequence[int]]]) -> SparseTensor:
        rank, lists = summands[0][1].rank, {tensor.monomials for _, tensor, _ in summands}
        monomials = next(iter(lists)) if len(lists) == 1 else tuple(sorted(set().union(*lists)))
        width, keys, values = self._width(rank, monomials), [], []
        bound = sum(abs(n) * int(abs(tensor.values).max(initial=1)) for n, tensor, _ in summands)
        make_room(sum(len(tensor.keys) for _, tensor, _ in summands))
        for times, tensor, axes in summands:
            places = self._places(tensor)
            if len(tensor.monomials) < len(monomials):
                moves = [bisect_left(monomials, m) for m in tensor.monomials]
                places = np.array(moves, np.int64)[places]
            keys.append(self._key(tensor, axes, width) | places << self.grade_bits)
            values.append(tensor.values.astype(np.int64 if bound < SAFE else object) * times)
        together, sums = collect(np.concatenate(keys), np.concatenate(values))
        return SparseTensor(rank, together[kept := sums != 0], sums[kept], monomials)

    def contract(
        self, a: SparseTensor, axes_a: Sequence[int], b: SparseTensor, axes_b: Sequence[int]
    ) -> SparseTensor:
        """Each term of `b` is repeated for the monomials it can multiply: it should be small."""
        rank = a.rank + b.rank - 2 * len(axes_a)
        table = self._table(a.monomials, b.monomials, rank == 0)
        width, slot_width = self._width(rank, table.monomials), (len(a.monomials) - 1).bit_length()
        free_a = [axis for axis in range(a.rank) if axis not in axes_a]
        free_b = [axis for axis in range(b.rank) if axis not in axes_b]
        places = self._places(b)
        repeats, y = table.counts[places], b.values
        if len(repeats) * len(a.monomials) > 1 << 20:
            make_room(int(repeats.sum()))
        term, pair = ranges(table.starts[places], repeats)
        y = y[term]
        if table.most_ways > 1:
            safe = int(abs(y).max(initial=1)) * table.most_ways < SAFE
            y = (y if safe else y.astype(object)) * table.ways[pair]
        left = (
            self._key(a, free_a, width + self._bits * len(free_b)),
            self._gather(a, axes_a, slot_width) | self._places(a),
            a.values,
        )
        right = (
            self._key(b, free_b, width)[term] | (table.product << self.grade_bits)[pair],
            self._gather(b, axes_b, slot_width)[term] | table.left[pair],
            y,
        )
        return SparseTensor(
            rank, *self._joiner.multiply(match(left, right, self._ring.states)), table.monomials
        )

    def _places(self, tensor: SparseTensor) -> Array:
        keys = tensor.keys >> self.grade_bits if self.grade_bits else tensor.keys
        return keys & (1 << (len(tensor.monomials) - 1).bit_length()) - 1

    def _key(self, tensor: SparseTensor, axes: Sequence[int], shift: int) -> Array:
        """The fields on these axes above the grades."""
        fields = self._gather(tensor, axes, shift)
        return fields | tensor.keys & self._grade_mask if self.grade_bits else fields

    def _gather(self, tensor: SparseTensor, axes: Sequence[int], shift: int) -> Array:
        """The fields on these axes, in this order, with so many bits below them."""
        keys, run, bits = None, 0, self._bits
        top = (len(tensor.monomials) - 1).bit_length() + self.grade_bits + bits * (tensor.rank - 1)
        for i, axis in enumerate(axes, 1):
            run += bits
            if i == len(axes) or axes[i] != axis + 1:  # neighbours move together
                place = top - bits * axis
                part = tensor.keys & (1 << run) - 1 << place
                move = shift + bits * (len(axes) - i) - place
                if move > 0:
                    part <<= move
                elif move:
                    part >>= -move
                keys, run = part if keys is None else np.bitwise_or(keys, part, out=keys), 0
        return np.zeros(len(tensor.keys), np.int64) if keys is None else keys
