"""Sparse tensors with a field on each axis and exact polynomials as entries."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from feyncount._tensors.ring import Polynomial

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

    def add(self, summands: Sequence[tuple[int, Tensor, Sequence[int]]]) -> Tensor:
        """The sum of multiples of tensors, each with its axes put in a new order."""

    def contract(
        self, a: Tensor, axes_a: Sequence[int], b: Tensor, axes_b: Sequence[int]
    ) -> Tensor:
        """Sum over pairs of axes; the other axes of `a` come first in the result, then b's.

        A result without axes keeps only the monomials that hold every leg.
        """
