"""The multiplication table of two lists of monomials, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from feyncount._runtime.progress import tick
from feyncount._tensors.joins import Array, exact_array
from feyncount._tensors.ring import Monomial, Ring

_WORD = 61  # bits of a monomial that are tested at a time


class Products(NamedTuple):
    """The pairs that have a product, sorted by the right factor, which has a range of them.

    For each pair: the place of its left factor, that of its product in `monomials`, and its ways.
    """

    starts: Array
    counts: Array
    left: Array
    product: Array
    ways: Array
    most_ways: int
    monomials: tuple[int, ...]


def multiply_out(
    ring: Ring, left: Sequence[Monomial], right: Sequence[Monomial], complete: bool
) -> Products:
    """All products within the caps; if `complete`, only those that hold every leg."""
    words = [
        (np.array([a >> shift & mask for a in left], np.int64) + bias, shift, mask, guard)
        for shift, mask, bias, guard in ring.words(_WORD)
    ]
    pairs, counts = list[tuple[int, Monomial, int]](), np.zeros(len(right), np.int64)
    for j, b in enumerate(right):
        tick()
        beyond = np.zeros(len(left), np.int64)
        for own, shift, mask, guard in words:
            beyond |= (own + (b >> shift & mask)) & guard
        row = [
            (i, product, ring.ways(left[i], b))
            for i in np.flatnonzero(beyond == 0).tolist()
            if (product := ring.product(left[i], b)) is not None
            and (not complete or ring.has_all_legs(product))
        ]
        pairs += row
        counts[j] = len(row)
    monomials = tuple(sorted({monomial for _, monomial, _ in pairs}))
    place = {monomial: i for i, monomial in enumerate(monomials)}
    return Products(
        counts.cumsum() - counts,
        counts,
        np.array([i for i, _, _ in pairs], np.int64),
        np.array([place[monomial] for _, monomial, _ in pairs], np.int64),
        exact_array([ways for _, _, ways in pairs]),
        max((ways for _, _, ways in pairs), default=0),
        monomials,
    )
