"""Forecast a count by skeletons from trials: of some skeletons, and with some of the legs."""

import random
from collections import Counter
from collections.abc import Callable
from itertools import product
from math import prod
from time import monotonic
from typing import Any

from feyncount._counting.forecasts.need import Need, in_turn, rehearse_all
from feyncount._counting.forecasts.trial import Trial, trial
from feyncount._counting.limits import leg_pairs
from feyncount._dressing.problem import Legs, Problem
from feyncount._model.charges import conserved_charge
from feyncount._plans.plan import Plan
from feyncount._plans.solve import batches, distinct_targets, skeletons_of
from feyncount._request.request import Effort
from feyncount._runtime.machine import cores as cores_here
from feyncount._runtime.stopwatch import exponent
from feyncount._skeletons.catalogue import TABULATED, number_of, skeletons
from feyncount._skeletons.skeleton import SkeletonGraph
from feyncount._tensors import memo

_MANY_PAIRS, _FEW_PAIRS = 10_000, 300  # of sets of legs: beyond the one, trials start at the other
_ENOUGH = 3  # skeletons that a trial must finish, if not all, to have seen the large tensors
_BLIND = 10.0  # the doubt if it has not
_EFFICIENCY = 0.75  # of each further process, which repeats some shared contractions
_BEYOND = 2.0  # by how much the contractions of a skeleton grow with a loop beyond the tables
_GENERATION, _SKELETON_BYTES = 1.2e-3, 3000  # for each skeleton beyond the tables
_TERM_SECONDS = 1e-6  # for each term of the largest tensor, where no trial has shown more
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


def _rehearse(problem: Problem, seconds: float) -> Need:
    """What one process would need."""
    end, beyond = monotonic() + seconds, max(problem.loops - TABULATED[-1], 0)
    sample = _sample(problem)
    total = len(sample) or len(problem.targets)
    if _pairs(problem.targets[0]) > _MANY_PAIRS and (problem.loops or total < 20):
        found, doubt = _by_growing_legs(problem, sample, total, end)
    else:
        found = trial(problem, sample, end, total)
        doubt = _BLIND if problem.loops and found.done < min(_ENOUGH, total) else 1
    more = number_of(problem.loops, _degree(problem)) / total if beyond else 1
    kept = min(found.terms * more, memo.BUDGET) if problem.loops else found.terms
    time = more * (found.inner * _BEYOND**beyond + found.outer * 1.3**beyond)
    largest = found.largest * more
    if doubt >= _BLIND and problem.loops > 1:
        largest = max(largest, _fullest(problem))
        time = max(time, _TERM_SECONDS * largest * total**0.5)
    return Need(time, _TERM_BYTES * kept + _PEAK_BYTES * largest, max(doubt, 3.0**beyond))


def _sample(problem: Problem) -> list[SkeletonGraph]:
    """Its skeletons in a random order; beyond the tables, those of the last table."""
    if problem.loops < 2:
        return list(skeletons_of(problem)) if problem.loops else []
    loops = min(problem.loops, TABULATED[-1])
    sample = list(skeletons(loops, min(_degree(problem), 2 * loops)))
    random.Random(0).shuffle(sample)
    return sample


def _fullest(problem: Problem) -> float:
    """The terms of the largest tensor if it has every set of fields that the charges allow.

    Balanced halves of a skeleton have 3 open lines at two loops, and one more for each two loops.
    """
    rank, vertices = (problem.loops + 5) // 2, {fields for fields, _ in problem.vertices}
    charges = Counter(conserved_charge(dict(enumerate(problem.anti)), vertices).values())
    pairs = Counter[int]()
    for (a, x), (b, y) in product(charges.items(), repeat=2):
        pairs[a + b] += x * y
    neutral_quartets = sum(n * pairs[-charge] for charge, n in pairs.items())
    parts = prod(n + 1 for n in Counter(problem.targets[0]).values())
    return float(parts * neutral_quartets ** (rank / 4))


def _with_legs(problem: Problem, legs: int) -> Problem:
    """The problem for some of the legs, taken evenly from each target."""
    every = len(problem.targets[0])
    some = (tuple(own[i * every // legs] for i in range(legs)) for own in problem.targets)
    return problem._replace(targets=(*dict.fromkeys(some),))


def _by_growing_legs(
    problem: Problem, sample: list[SkeletonGraph], total: int, end: float
) -> tuple[Trial, float]:
    """A trial with few legs, scaled by how a few skeletons fare with more and more; its doubt."""
    rungs = [problem._replace(repeated=None, fewer=(0,), commits=False)]  # its last row costs most
    while _pairs(rungs[0].targets[0]) > _FEW_PAIRS:
        legs = len(rungs[0].targets[0]) - 1
        rungs.insert(0, _with_legs(rungs[-1], min(legs, int(0.8 * legs) + 1)))
    stop = monotonic() + 0.3 * max(end - monotonic(), 0.2)
    base = trial(rungs[0], sample, stop, total if problem.loops else 0)
    few, trials = sample[: max(1, int(base.done) // 8)], list[tuple[int, Trial]]()
    for rung in rungs:
        found = trial(rung, few, end if trials else max(end, monotonic() + 0.2))
        if trials and found.done % 1:  # it was cut short
            break
        trials.append((_pairs(rung.targets[0]), found))
    (_, first), (size, last) = trials[0], trials[-1]
    further = _pairs(problem.targets[0]) / size

    def grown(figure: Callable[[Trial], float], least: float, most: float) -> float:
        """A figure of the few skeletons with all legs: it goes as a power of the pairs."""
        power = exponent([(n, figure(own)) for n, own in trials], least, most)
        return float(figure(last) * further**power)

    inner = base.inner * grown(lambda t: t.inner, 0.8, 1.4) / (first.inner or 1)
    outer = base.outer + grown(lambda t: t.outer, 0.9, 1.6) * (total / last.done) ** 0.25
    terms = grown(lambda t: t.terms, 0.6, 1) / (first.terms or 1)
    doubt = (5 if problem.loops > 1 else 2) * further**0.15
    return Trial(total, inner, outer, base.terms * terms, base.largest * terms), doubt
