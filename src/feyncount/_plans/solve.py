"""Solve a problem: once for the subprocesses that count alike, and skeleton by skeleton."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial

from feyncount._dressing.burnside import Dresser
from feyncount._dressing.leaves import Leaves
from feyncount._dressing.problem import Legs, Problem
from feyncount._dressing.trees import trees
from feyncount._model.charges import conserved_charge
from feyncount._plans.flavour import representatives
from feyncount._request.request import Effort
from feyncount._runtime.progress import counted
from feyncount._runtime.sharing import share_out
from feyncount._runtime.wording import plural
from feyncount._skeletons.catalogue import skeletons
from feyncount._skeletons.skeleton import SkeletonGraph, cycle
from feyncount._tensors.ring import Monomial

_MANY_TREES = 100  # subprocesses, from which flavour symmetry pays at tree level
_SHARED_PARTS = 150  # sets of legs that subprocesses may bring into one ring
Number = int | Fraction
Found = list[tuple[Hashable, Monomial, Number]]  # a skeleton, grades and diagrams
Solution = dict[Legs, Found]


def solve(problem: Problem, effort: Effort = Effort()) -> Solution:
    """The diagrams of each target, by skeleton; a tree has None."""
    stands_for = distinct_targets(problem)
    solution: Solution = defaultdict(list)
    for batch in batches(problem, dict.fromkeys(stands_for.values())):
        if problem.loops:
            chosen = skeletons_of(problem)
            used = [skeleton.shuffled() for skeleton in chosen] if effort.shuffled else chosen
            title, dresser = plural(problem.loops, "loop"), partial(Dresser, batch)
            dressed = share_out(title, dresser, used, effort.jobs, effort.executor)
            collect(solution, batch, zip(chosen, dressed, strict=True))
        else:
            collect(solution, batch, _trees(batch))
    return {
        row: solution[own]
        for legs, other in stands_for.items()
        for row, own in zip(problem.rows(legs), problem.rows(other), strict=True)
    }


def distinct_targets(problem: Problem, traits: Sequence[Hashable] = ()) -> dict[Legs, Legs]:
    """The targets that may have diagrams, each with the one that is counted in its place."""
    targets = problem.targets
    if len(targets) > 1:
        vertices = {fields for fields, _ in problem.vertices}
        charge = conserved_charge(dict(enumerate(problem.anti)), vertices)
        targets = tuple(legs for legs in targets if not sum([charge[f] for f, _ in legs]))
    if len(targets) > (1 if problem.loops else _MANY_TREES):
        fixed = problem.repeated[0] if problem.repeated else None
        usual = [
            (*own, f == fixed)
            for f, own in enumerate(zip(problem.fermion, problem.counted, strict=True))
        ]
        return representatives(problem._replace(targets=targets), traits or usual)
    return {legs: legs for legs in targets}


def skeletons_of(problem: Problem) -> Sequence[SkeletonGraph]:
    """The skeletons that its vertices can fill."""
    legs = problem.targets[0]
    if problem.loops == 1 and all(role in problem.unlabelled for _, role in legs):
        return [cycle(length) for length in range(1, len(legs) + problem.order + 1)]
    return skeletons(problem.loops, min(max(problem.degrees()), 2 * problem.loops))


def batches(problem: Problem, targets: Iterable[Legs]) -> Iterator[Problem]:
    """Problems whose targets share their leaves and tensors: for trees all, for loops a few."""
    batch: list[Legs] = []
    for legs in sorted(targets):
        if batch and (problem.loops or problem.commits):
            larger = problem._replace(targets=(*batch, legs))
            if problem.commits or len(larger.ring().all_parts) > _SHARED_PARTS:
                yield problem._replace(targets=tuple(batch))
                batch = []
        batch.append(legs)
    if batch:
        yield problem._replace(targets=tuple(batch))


def collect(
    solution: Solution,
    problem: Problem,
    results: Iterable[tuple[Hashable, Mapping[Monomial, Number]]],
) -> None:
    """Deal the terms of polynomials without marks out to the targets."""
    ring = problem.ring()
    target = dict(zip(ring.targets, problem.all_rows(), strict=True))
    for label, terms in results:
        for monomial, value in terms.items():
            legs = ring.legs_of(monomial)
            solution[target[legs]].append((label, monomial - legs, value))


def _trees(problem: Problem) -> Iterator[tuple[None, Mapping[Monomial, Number]]]:
    leaves = Leaves(problem)
    for target in counted("subprocesses", leaves.bridges.ring.targets):
        yield None, trees(problem, leaves, target)
