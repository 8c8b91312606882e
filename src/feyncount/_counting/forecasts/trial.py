"""Do a sample of a problem's work, and scale it up to the whole.

Two things are sampled: the skeletons, and the rows of each large contraction. Skeletons share
contractions, so those cannot just be scaled by the number of skeletons. Say that a trial does 1% of
the skeletons. A contraction that only one skeleton needs had a 1% chance to be met, and so stands
for 100 like it. One that 500 skeletons share was nearly sure to be met, and stands only for itself.
"""

from collections.abc import Sequence
from contextlib import closing
from math import ceil
from time import monotonic
from typing import NamedTuple

from feyncount._dressing.burnside import dress
from feyncount._dressing.factors import Factors
from feyncount._dressing.leaves import Leaves
from feyncount._dressing.problem import Problem
from feyncount._dressing.trees import trees
from feyncount._runtime.stopwatch import timed
from feyncount._skeletons.catalogue import TABULATED
from feyncount._skeletons.skeleton import SkeletonGraph
from feyncount._tensors.arrays import Arrays, SparseTensor
from feyncount._tensors.joins import Array, Joiner, Matched
from feyncount._tensors.order import share
from feyncount._tensors.ring import Ring

_BATCHES = 3  # of a large contraction that are really done
# Powers that were fitted to timings:
_SHARING = 0.9  # apart from the contractions, the time goes as this power of the skeletons
_UNSEEN = 0.25  # a sample misses rare large tensors: memory goes as this power of its rarity
_FILLING = 0.6  # sums fill a thinned tensor up again: only this power of the thinning is passed on
_SETTING_UP = 0.85  # each batch is a little cheaper than the first few
_TERMS_A_SECOND = 2e5  # that the leaves of trees make


class Trial(NamedTuple):
    """The skeletons or trees that were `done`, with a half for one that was cut short.

    The rest is for the whole: the seconds within contractions and outside them, the terms of all
    tensors, and those of the largest.
    """

    done: float
    inner: float
    outer: float
    terms: float
    largest: float


def trial(problem: Problem, sample: Sequence[SkeletonGraph], end: float, total: int = 0) -> Trial:
    """Work until the clock shows `end`. With a `total`, scale up to so many skeletons or trees."""
    done, algebras = 0, list[_Sampled]()

    def algebra(_: Problem, ring: Ring) -> _Sampled:
        algebras.append(_Sampled(problem, ring))
        return algebras[0]

    def work() -> None:
        nonlocal done
        if problem.loops:
            factors = Factors(problem, algebra)
            with closing(factors.memo):
                for skeleton in sample:
                    dress(factors, skeleton)
                    done += 1
        else:
            leaves = Leaves(problem)
            for target in leaves.bridges.ring.targets:
                trees(problem, leaves, target)
                done += 1

    spent, whole = timed(work, end)
    begun = done if whole else done + 0.5
    seen = min(begun / total, 1) if total else 1
    if not algebras:
        return Trial(begun, 0, spent / seen**_SHARING, _TERMS_A_SECOND * spent / seen**_SHARING, 0)
    made = algebras[0].made
    chances = [1 - (1 - seen) ** own.users for own in made]
    return Trial(
        begun,
        sum(own.seconds / chance for own, chance in zip(made, chances, strict=True)),
        (spent - algebras[0].seconds) / seen**_SHARING,
        sum(own.terms / chance for own, chance in zip(made, chances, strict=True)) / seen**_UNSEEN,
        max((own.peak for own in made), default=0) / seen**_UNSEEN,
    )


class _Thinned(Joiner):
    """Does only some batches of a large product: one in `thinning`."""

    thinning = 1.0
    repeated = 0  # the terms of the right factor, once for each monomial that they can multiply

    def multiply(self, terms: Matched) -> tuple[Array, Array]:
        self.repeated = len(terms.right_keys)
        return super().multiply(terms)

    def batches(self, terms: Matched, size: int) -> list[Array]:
        every = super().batches(terms, size)
        some = every[:: ceil(len(every) / _BATCHES)]
        self.thinning = len(every) / len(some)
        return some


class _Made(NamedTuple):
    """What a contraction would cost in full, and how many skeletons share it."""

    seconds: float
    terms: float
    peak: float  # terms at once while it runs
    users: float


class _Origin(NamedTuple):
    """For how many terms each of a tensor's stands, and the sum of (degree - 2) within it."""

    weight: float
    excess: int


class _Sampled(Arrays):
    """Thins large contractions, and notes what each would cost."""

    def __init__(self, problem: Problem, ring: Ring) -> None:
        super().__init__(ring, len(problem.anti), problem.largest_rank())
        self.seconds, self.made = 0.0, list[_Made]()
        self._whole_excess = 2 * min(problem.loops, TABULATED[-1]) - 2
        self._joiner = self._thinner = _Thinned(self._joiner.grades)
        self._origins: dict[int, _Origin] = {}  # by the identity of a tensor
        self._alive: list[SparseTensor] = []  # so that no identity is used twice

    def _origin(self, tensor: SparseTensor) -> _Origin:
        """A tensor that was not made here is a whole vertex or line."""
        return self._origins.get(id(tensor), _Origin(1.0, max(tensor.rank - 2, 0)))

    def _noted(self, tensor: SparseTensor, origin: _Origin) -> SparseTensor:
        self._origins[id(tensor)] = origin
        self._alive.append(tensor)
        return tensor

    def add(self, summands: Sequence[tuple[int, SparseTensor, Sequence[int]]]) -> SparseTensor:
        return self._noted(super().add(summands), max(self._origin(own) for _, own, _ in summands))

    def contract(
        self, a: SparseTensor, axes_a: Sequence[int], b: SparseTensor, axes_b: Sequence[int]
    ) -> SparseTensor:
        rank = a.rank + b.rank - 2 * len(axes_a)
        self._table(a.monomials, b.monomials, rank == 0)  # made once, so not part of the time
        start, self._thinner.thinning = monotonic(), 1.0
        result = super().contract(a, axes_a, b, axes_b)
        spent, thinning = monotonic() - start, self._thinner.thinning
        self.seconds += spent

        first, second = self._origin(a), self._origin(b)
        excess = first.excess + second.excess
        # A vector or a matrix is so small that even a thinned sum fills it.
        weight = thinning * (first.weight * second.weight) ** _FILLING if rank > 2 else 1.0
        in_full = spent * max(first.weight, second.weight) * thinning**_SETTING_UP
        users = 1 / share(rank + excess, self._whole_excess) if rank else 1
        terms = self.size(result) * weight
        self.made.append(
            _Made(in_full, terms, terms + self._thinner.repeated * second.weight, users)
        )
        return self._noted(result, _Origin(weight, excess))
