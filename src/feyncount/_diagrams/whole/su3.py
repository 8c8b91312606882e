"""Contract the invariant tensors of SU(3), in integers.

Whether a tensor vanishes depends on no basis and on no overall factor. So an octet is written in
the integer matrices E_ij and E_ii - E_jj, and a sextet in symmetric pairs of triplets. Such bases
are not orthonormal: two indices are summed with an integer matrix between them, the *pairing*.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache, reduce
from itertools import combinations_with_replacement, permutations, product
from math import gcd
from random import Random
from typing import Any, NamedTuple

import numpy as np

from feyncount._diagrams.whole.structures import ColourVertex, Factor
from feyncount._runtime.progress import tick
from feyncount._tensors.joins import SAFE, Array

Network = Sequence[tuple[ColourVertex, tuple[int, ...]]]  # an index that comes once is a leg

_OPEN_LEGS = 5  # the colours of further legs are tried one by one, to save memory


class _Labelled(NamedTuple):
    """A tensor, the index on each axis, and a bound on its entries."""

    array: Array
    indices: tuple[int, ...]
    bound: int


def is_nonzero(network: Network) -> bool:
    """One combination of colours and structures that is not 0 proves it; else all are looked at."""
    uses = Counter(index for _, indices in network for index in indices)
    legs = [
        (i, c) for v, own in network for i, c in zip(own, v.colours, strict=True) if uses[i] == 1
    ]
    mixed = [(_mixture(vertex), vertex.colours, indices) for vertex, indices in network]
    dice = Random(0)
    some = [_labelled([dice.randint(-9, 9) for _ in range(abs(c))], (i,)) for i, c in legs]
    if _contracted([*some, *_paired(mixed)]) is not None:
        return True
    # The tensor is invariant, so that one leg's colour can be turned to any other: fix it.
    fixed = legs[: max(1, len(legs) - _OPEN_LEGS)]
    colours = [range(abs(colour) if n else 1) for n, (_, colour) in enumerate(fixed)]
    for chosen in product(*(vertex.structures for vertex, _ in network)):
        each = zip(chosen, network, strict=True)
        tensors = _paired([(_structure(own), v.colours, indices) for own, (v, indices) in each])
        for values in product(*colours):
            each_leg = zip(fixed, values, strict=True)
            units = [_labelled(np.eye(abs(c), dtype=np.int64)[n], (i,)) for (i, c), n in each_leg]
            if _contracted([*units, *tensors]) is not None:
                return True
    return False


def _labelled(entries: Any, indices: Sequence[int]) -> _Labelled:
    array = np.asarray(entries)
    return _Labelled(array, tuple(indices), int(np.max(np.abs(array))))


def _paired(tensors: Iterable[tuple[Array, Sequence[int], Sequence[int]]]) -> list[_Labelled]:
    """Tensors with their colours and indices, made ready: an index gets its pairing at one end."""
    seen, ready = set(), []
    for array, colours, indices in tensors:
        for axis, (colour, index) in enumerate(zip(colours, indices, strict=True)):
            if index in seen and abs(colour) != 3:
                array = (array.swapaxes(axis, -1) @ _pairing(abs(colour))).swapaxes(axis, -1)
            seen.add(index)
        left = list(indices)
        for index in {index for index in left if left.count(index) == 2}:  # a self-loop
            first, second = (axis for axis, own in enumerate(left) if own == index)
            array, left = np.trace(array, 0, first, second), [own for own in left if own != index]
        ready.append(_labelled(array, left))
    return ready


def _contracted(tensors: list[_Labelled]) -> list[_Labelled] | None:
    """One tensor for each connected piece, or None as soon as a part is 0. Small ones first."""
    if not all(tensor.bound for tensor in tensors):
        return None
    left = dict(enumerate(tensors))
    while True:
        tick()
        owners: dict[int, int] = {}
        shared = Counter[tuple[int, int]]()
        for name, tensor in left.items():
            for index in tensor.indices:
                if owners.setdefault(index, name) != name:
                    shared[owners[index], name] += 1
        if not shared:
            return [*left.values()]
        ranks = {name: len(tensor.indices) for name, tensor in left.items()}
        a, b = min(shared, key=lambda pair: ranks[pair[0]] + ranks[pair[1]] - 2 * shared[pair])
        left[a] = _product(left[a], left.pop(b))
        if not left[a].bound:
            return None


def _product(a: _Labelled, b: _Labelled) -> _Labelled:
    """Sum over the indices that they share. Machine integers serve while a bound allows it."""
    common = [index for index in a.indices if index in b.indices]
    axes = [*map(a.indices.index, common)], [*map(b.indices.index, common)]
    kind = np.int64 if a.bound * b.bound * 8 ** len(common) < SAFE else object
    array = np.tensordot(a.array.astype(kind, copy=False), b.array.astype(kind, copy=False), axes)
    return _labelled(array, [index for index in a.indices + b.indices if index not in common])


@lru_cache(maxsize=256)
def _mixture(vertex: ColourVertex) -> Array:
    """Some sum of its structures."""
    dice = Random(0)
    weights = [1, *(dice.randint(2, 30) for _ in vertex.structures[1:])]
    total: Any = sum(w * _structure(own) for w, own in zip(weights, vertex.structures, strict=True))
    return np.asarray(total)


@lru_cache(maxsize=64)
def _structure(factors: tuple[Factor, ...]) -> Array:
    """A product, with an axis for each coloured field of its vertex."""
    tensors = _paired((_tensor(f.name, abs(f.colours[0])), f.colours, f.indices) for f in factors)
    pieces = _contracted(tensors)
    if pieces is None:
        sizes = {i: abs(c) for f in factors for i, c in zip(*f[1:], strict=True) if i >= 0}
        return np.zeros([sizes[index] for index in sorted(sizes)], np.int64)
    whole = reduce(_product, pieces)
    array = whole.array // gcd(*map(int, np.unique(whole.array)))
    return np.asarray(array, np.int64).transpose(np.argsort(whole.indices))


@cache
def _octet() -> Array:
    unit = np.eye(3, dtype=np.int64)
    steps = [np.outer(unit[i], unit[j]) for i, j in permutations(range(3), 2)]
    return np.array([*steps, np.diag([1, -1, 0]), np.diag([0, 1, -1])])


@cache
def _sextet() -> Array:
    pairs = combinations_with_replacement(range(3), 2)
    rows = [[[{i, j} == {*pair} for j in range(3)] for i in range(3)] for pair in pairs]
    return np.array(rows, np.int64)


@cache
def _pairing(size: int) -> Array:
    """A multiple of the inverse of `Identity`."""
    if size == 6:
        return np.diag(2 // np.diag(_tensor("Identity", 6)))
    pairing = 3 * _tensor("Identity", 8)
    pairing[6:, 6:] = [[2, 1], [1, 2]]  # 3 times the inverse of the Cartan matrix
    return pairing


@cache
def _tensor(name: str, size: int) -> Array:
    """One of UFO's tensors, up to a factor; `size` is that of its first index."""
    octet, sextet = _octet(), _sextet()
    if name == "Identity":
        metrics = {8: np.einsum("aij,bji", octet, octet), 6: np.einsum("mij,nij", sextet, sextet)}
        return np.asarray(metrics.get(size, np.eye(3, dtype=np.int64)))
    if name in ("f", "d"):
        trace = np.einsum("aij,bjk,cki", octet, octet, octet)
        return np.asarray(trace + (trace if name == "d" else -trace).swapaxes(1, 2))
    if name == "T6":
        return np.asarray(np.einsum("mij,ajk,nki->amn", sextet, octet, sextet))
    if name.startswith("Epsilon"):
        i, j, k = np.indices((3, 3, 3))
        return np.asarray((j - i) * (k - i) * (k - j) // 2)
    return octet if name == "T" else sextet
