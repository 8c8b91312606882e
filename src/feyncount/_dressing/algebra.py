"""Sparse tensors with a field on each axis and exact polynomials as entries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from feyncount._dressing.problem import Problem
from feyncount._dressing.ring import Polynomial, Ring

Entries = Mapping[tuple[int, ...], Polynomial]
Tensor = Any  # each algebra has its own


class Algebra(Protocol):
    """Builds and contracts the tensors of one ring and one set of fields."""

    def tensor(self, rank: int, entries: Entries) -> Tensor:
        """A tensor from the polynomial at each tuple of fields."""

    def size(self, tensor: Tensor) -> int:
        """The number of terms."""

    def terms(self, tensor: Tensor) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """The fields, the monomial and the value of each term."""

    def contract(
        self, a: Tensor, axes_a: Sequence[int], b: Tensor, axes_b: Sequence[int]
    ) -> Tensor:
        """Sum over pairs of axes; the other axes of `a` come first in the result, then b's.

        A result without axes keeps only the monomials that hold every leg.
        """


def algebra_for(problem: Problem, ring: Ring) -> Algebra:
    """NumPy's arrays, unless dictionaries finish before NumPy could load."""
    if ring.legs <= 5 and len(problem.vertices) * 10**problem.loops <= 2000:
        return Dictionaries(ring)
    from feyncount._dressing.arrays import Arrays

    return Arrays(ring, len(problem.anti))


class Dictionaries:
    """The `Algebra` in which a tensor is its entries."""

    def __init__(self, ring: Ring) -> None:
        self._ring = ring

    def tensor(self, rank: int, entries: Entries) -> Entries:
        return entries

    def size(self, tensor: Entries) -> int:
        return sum(map(len, tensor.values()))

    def terms(self, tensor: Entries) -> Iterator[tuple[tuple[int, ...], int, int]]:
        return ((fields, *term) for fields, terms in tensor.items() for term in terms.items())

    def contract(
        self, a: Entries, axes_a: Sequence[int], b: Entries, axes_b: Sequence[int]
    ) -> Entries:
        ring, partners = self._ring, defaultdict(list)
        for shared, free, terms in _split(b, axes_b):
            partners[shared].append((free, terms))
        result: dict[tuple[int, ...], Polynomial] = defaultdict(dict)
        for shared, free, terms in _split(a, axes_a):
            for other_free, other_terms in partners[shared]:
                ring.add_product(result[free + other_free], terms, other_terms)
        if () in result:
            result[()] = {m: n for m, n in result[()].items() if ring.has_all_legs(m)}
        return result


def _split(
    tensor: Entries, axes: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...], Polynomial]]:
    for fields, terms in tensor.items():
        if terms:
            free = [field for axis, field in enumerate(fields) if axis not in axes]
            yield tuple([fields[axis] for axis in axes]), tuple(free), terms
