"""Sparse tensors in dictionaries, for counts that end before NumPy could load."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from feyncount._tensors.algebra import Entries
from feyncount._tensors.ring import Polynomial, Ring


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

    def add(self, summands: Sequence[tuple[int, Entries, Sequence[int]]]) -> Entries:
        result: dict[tuple[int, ...], Polynomial] = defaultdict(dict)
        for times, tensor, axes in summands:
            for fields, _, terms in _split(tensor, axes):
                self._ring.add_shifted(result[fields], terms, 0, times)
        return result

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
