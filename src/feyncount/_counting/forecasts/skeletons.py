"""Forecast a count by doing a sample of its work.

Three things are sampled: the skeletons, the rows of a large contraction, and the legs. The tensors
for some of the legs are a part of the real ones, and the time is followed as more legs join.
"""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from time import monotonic
from typing import Any, NamedTuple

from feyncount._counting.forecasts.need import Need, in_turn, rehearse_all
from feyncount._counting.limits import leg_pairs
from feyncount._dressing.burnside import dress
from feyncount._dressing.factors import Factors
from feyncount._dressing.leaves import Leaves
from feyncount._dressing.problem import Legs, Problem
from feyncount._dressing.trees import trees
from feyncount._plans.plan import Plan
from feyncount._plans.solve import batches, distinct_targets, skeletons_of
from feyncount._request.request import Effort
from feyncount._runtime.machine import cores as cores_here
from feyncount._runtime.stopwatch import exponent, timed
from feyncount._skeletons.catalogue import TABULATED, number_of, skeletons
from feyncount._skeletons.skeleton import SkeletonGraph
from feyncount._tensors import memo
from feyncount._tensors.arrays import Arrays, SparseTensor
from feyncount._tensors.joins import Array, Joiner, Matched
from feyncount._tensors.order import share
from feyncount._tensors.ring import Ring

_SHARING = 0.9  # the time for n skeletons goes as this power of n, apart from their contractions
_UNSEEN = 0.25  # a sample misses rare large tensors: memory goes as this power of its rarity
_BATCHES = 3  # of a large contraction that are really done
_FEW_PAIRS = 300  # of sets of legs, up to which all legs are rehearsed
_EFFICIENCY = 0.75  # of each further process, which repeats some shared contractions
_BEYOND = 2.0  # by how much the contractions of a skeleton grow with a loop beyond the tables
_GENERATION, _SKELETON_BYTES = 1.2e-3, 3000  # for each skeleton beyond the tables
_TERM_BYTES, _PEAK_BYTES, _PROCESS_BYTES = 18, 100, 45e6


def rehearse_plan(plan: Plan, effort: Effort, seconds: float) -> Need:
    """What a plan needs on the cores that it may use."""
    start = monotonic()
    problems = [batch for term in plan.terms() for batch in _batches(term.problem)]
    planning = monotonic() - start
    alone = rehearse_all(problems, _size, _rehearse, seconds - planning)
    needs = [_shared(need, problem, effort) for need, problem in zip(alone, problems, strict=True)]
    if problems and problems[0].loops > TABULATED[-1]:
        count = number_of(problems[0].loops, _degree(problems[0]))
        needs = [need._replace(memory=need.memory + _SKELETON_BYTES * count) for need in needs]
        planning += _GENERATION * count
    return in_turn([Need(planning), *needs])


def _shared(need: Need, problem: Problem, effort: Effort) -> Need:
    """Several processes take less time, and each keeps tensors of its own."""
    cores = _cores(effort, problem, need.seconds)
    here = 1 if effort.executor else cores
    seconds = need.seconds / (1 + _EFFICIENCY * (cores - 1))
    return Need(seconds, here * (need.memory + _PROCESS_BYTES), need.doubt)


def _batches(problem: Problem) -> list[Problem]:
    return list(batches(problem, dict.fromkeys(distinct_targets(problem).values())))


def _cores(effort: Effort, problem: Problem, seconds: float) -> int:
    executor: Any = effort.executor
    if hasattr(executor, "nthreads"):
        cores = sum(executor.nthreads().values())
    else:
        cores = (effort.jobs or cores_here()) if seconds > 1.25 else 1
    return max(1, min(cores, number_of(problem.loops, _degree(problem)) // 4))


def _degree(problem: Problem) -> int:
    return min(max(problem.degrees()), 2 * problem.loops)


def _pairs(legs: Legs) -> int:
    """In how many ways two disjoint parts can be taken from the legs."""
    return leg_pairs(Counter(legs).values())


def _size(problem: Problem) -> int:
    """A rough measure of the work."""
    skeleton_count = number_of(problem.loops, _degree(problem))
    return skeleton_count * sum(map(_pairs, problem.targets)) * (len(problem.vertices) + 10)


class _Thinned(Joiner):
    """Does only some batches of a large product: one in `thinned`."""

    thinned = 1.0

    def batches(self, terms: Matched, size: int) -> list[Array]:
        every = super().batches(terms, size)
        some = every[:: -(-len(every) // _BATCHES)]
        self.thinned = len(every) / len(some)
        return some


class _Made(NamedTuple):
    """What a contraction would cost in full, and how many skeletons share it."""

    seconds: float
    terms: float
    users: float


class _Sampled(Arrays):
    """Thins large contractions, and notes what each would cost."""

    def __init__(self, problem: Problem, ring: Ring) -> None:
        super().__init__(ring, len(problem.anti), problem.largest_rank())
        loops = min(problem.loops, TABULATED[-1])
        self.seconds, self.made, self._whole = 0.0, list[_Made](), 2 * loops - 2
        self._joiner = self._thinner = _Thinned(self._joiner.grades)
        # For each result: how many terms each of its terms stands for, and its vertices' excess.
        self._origins: dict[int, tuple[SparseTensor, float, int]] = {}

    def _origin(self, tensor: SparseTensor) -> tuple[float, int]:
        return self._origins.get(id(tensor), (tensor, 1.0, max(tensor.rank - 2, 0)))[1:]

    def add(self, summands: Sequence[tuple[int, SparseTensor, Sequence[int]]]) -> SparseTensor:
        result = super().add(summands)
        self._origins[id(result)] = result, *max(self._origin(own) for _, own, _ in summands)
        return result

    def contract(
        self, a: SparseTensor, axes_a: Sequence[int], b: SparseTensor, axes_b: Sequence[int]
    ) -> SparseTensor:
        rank = a.rank + b.rank - 2 * len(axes_a)
        self._table(a.monomials, b.monomials, rank == 0)  # made once, so not part of the time
        start, self._thinner.thinned = monotonic(), 1.0
        result = super().contract(a, axes_a, b, axes_b)
        spent, thinned = monotonic() - start, self._thinner.thinned
        (x, excess_a), (y, excess_b) = self._origin(a), self._origin(b)
        # A sample is closed under the sum only where its axes stay open; elsewhere it fills up.
        weight = thinned * (x * y) ** 0.6 if rank > 2 else 1.0
        self._origins[id(result)] = result, weight, excess_a + excess_b
        self.seconds += spent
        users = 1 / share(rank + excess_a + excess_b, self._whole) if rank else 1
        self.made.append(
            _Made(spent * max(x, y) * thinned**0.85, self.size(result) * weight, users)
        )
        return result


class _Trial(NamedTuple):
    """What some skeletons took: in contractions, as if those were whole, and in all the rest."""

    done: float
    inner: float
    outer: float
    terms_made: float
    largest: float


def _trial(problem: Problem, sample: Sequence[SkeletonGraph], end: float, total: int = 0) -> _Trial:
    """With a `total`, as if so many had been done. What many share is seldom met anew."""
    done, algebras = 0, []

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
    begun = done + 0.5 * (not whole)
    part = min(begun / total, 1) if total else 1
    if not algebras:
        return _Trial(begun, 0, spent / part**_SHARING, 2e5 * spent / part**_SHARING, 0)
    made = [(own, 1 - (1 - part) ** own.users) for own in algebras[0].made]  # the chance to meet it
    return _Trial(
        begun,
        sum(own.seconds / chance for own, chance in made),
        (spent - algebras[0].seconds) / part**_SHARING,
        sum(own.terms / chance for own, chance in made) / part**_UNSEEN,
        max((own.terms for own, _ in made), default=0) / part**_UNSEEN,
    )


def _with_legs(problem: Problem, legs: int) -> Problem:
    """The problem for some of the legs, taken evenly from each target."""
    every = len(problem.targets[0])
    some = (tuple(own[i * every // legs] for i in range(legs)) for own in problem.targets)
    return problem._replace(targets=(*dict.fromkeys(some),))


def _rehearse(problem: Problem, seconds: float) -> Need:
    end, legs = monotonic() + seconds, len(problem.targets[0])
    sample: list[SkeletonGraph] = []
    total = len(problem.targets)
    if problem.loops == 1:
        sample = list(skeletons_of(problem))
        total = len(sample)
    elif problem.loops:
        loops = min(problem.loops, TABULATED[-1])
        sample = list(skeletons(loops, min(_degree(problem), 2 * loops)))
        random.Random(0).shuffle(sample)
        total = len(sample)
    rungs = [problem]
    while _pairs(rungs[0].targets[0]) > _FEW_PAIRS and (problem.loops or total < 20):
        rungs.insert(
            0, _with_legs(problem, min(legs := len(rungs[0].targets[0]) - 1, int(0.8 * legs) + 1))
        )
    now = monotonic()
    stop = now + max(end - now, 0.2) * (1 if len(rungs) == 1 else 0.3)
    first = _trial(rungs[0], sample, stop, total if problem.loops or len(rungs) == 1 else 0)
    need = first._replace(done=total)
    if len(rungs) > 1:
        need = _with_all_legs(need, rungs, sample[: max(1, int(first.done) // 8)], end)
    beyond = max(problem.loops - TABULATED[-1], 0)
    more = number_of(problem.loops, _degree(problem)) / total if beyond else 1
    kept = min(need.terms_made * more, memo.BUDGET) if problem.loops else need.terms_made
    return Need(
        more * (need.inner * _BEYOND**beyond + need.outer * 1.3**beyond),
        _TERM_BYTES * kept + _PEAK_BYTES * need.largest * more,
    )


def _with_all_legs(
    need: _Trial, rungs: list[Problem], sample: list[SkeletonGraph], end: float
) -> _Trial:
    """Scale what the fewest legs need by how a few skeletons fare with more and more."""
    trials: list[tuple[int, _Trial]] = []
    for rung in rungs:
        trial = _trial(rung, sample, end if trials else max(end, monotonic() + 0.2))
        if trials and trial.done % 1:
            break
        trials.append((_pairs(rung.targets[0]), trial))
    size, last = trials[-1]
    further = _pairs(rungs[-1].targets[0]) / size

    def grown(part: Callable[[_Trial], float], least: float, most: float) -> float:
        return float(
            part(last) * further ** exponent([(n, part(t)) for n, t in trials], least, most)
        )

    first = trials[0][1]
    inner = need.inner * grown(lambda t: t.inner, 0.8, 1.4) / (first.inner or 1)
    outer = need.outer + grown(lambda t: t.outer, 0.9, 1.6) * (need.done / last.done) ** 0.25
    terms = grown(lambda t: t.terms_made, 0.6, 1) / (first.terms_made or 1)
    return _Trial(need.done, inner, outer, need.terms_made * terms, need.largest * terms)
