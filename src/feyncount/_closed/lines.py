"""The lines with leaves, G = 1/(1 - v), for the matrix v of the free insertions."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from feyncount._combinatorics.sets import tied
from feyncount._integrals.series import Series

Matrix = Mapping[tuple[int, int], Series]  # from field to field; an entry that is 0 is left out


class Mixing(NamedTuple):
    """Fields that turn into each other along a line.

    The entries of their G have this common `denominator`, and grow at most like phi^`degree`.
    """

    fields: tuple[int, ...]
    denominator: Series
    degree: int


def mixings(v: Matrix) -> Iterator[Mixing]:
    """Those of the fields that have an insertion."""
    for fields in sorted(map(sorted, set(tied(v).values()))):
        rows = [[int(a == b) - v.get((a, b), Series()) for b in fields] for a in fields]
        determinant, adjugate = _inverted(rows)
        common = determinant
        for entry in adjugate:
            common = common.gcd(entry)
        degree = max(entry.degree() for entry in adjugate) - determinant.degree()
        yield Mixing(tuple(fields), determinant // common, degree)


def _inverted(matrix: list[list[Series]]) -> tuple[Series, list[Series]]:
    """The determinant and the adjugate's entries, by Bareiss' elimination without fractions.

    At phi = 0 the matrix is 1, so no pivot vanishes.
    """
    size, last = len(matrix), Series([1])
    rows = [[*row, *(Series([int(i == j)]) for j in range(size))] for i, row in enumerate(matrix)]
    for k in range(size):
        top = rows[k]
        rows = [
            row
            if row is top
            else [(top[k] * a - row[k] * b) // last for a, b in zip(row, top, strict=True)]
            for row in rows
        ]
        last = top[k]
    return last, [entry for row in rows for entry in row[size:]]
