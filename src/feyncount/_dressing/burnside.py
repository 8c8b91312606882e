"""The diagrams of one skeleton: the mean, over its automorphisms, of the dressings they keep."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from math import inf

from feyncount._dressing.factors import Factors
from feyncount._dressing.network import Network, Summand
from feyncount._dressing.problem import Problem
from feyncount._dressing.sieve import Sieve
from feyncount._skeletons.graph import Sites
from feyncount._skeletons.quotient import Quotient, identity, quotients
from feyncount._skeletons.skeleton import ONE_LOOP, SkeletonGraph
from feyncount._tensors.ring import Monomial, Polynomial


def dress(factors: Factors, skeleton: SkeletonGraph) -> dict[Monomial, Fraction]:
    """The number of diagrams with this skeleton, for each monomial of the gradings."""
    sieve = Sieve(skeleton, factors.problem, max(factors.degrees))
    total: Polynomial = {}
    for _, alike in groupby(symmetries(factors, skeleton), lambda quotient: quotient.permutation):
        quotients, by_loops = [*alike], defaultdict[Monomial, list[Summand]](list)
        for quotient in quotients:
            for pattern, times in sieve.terms(quotient).items():
                loops = _counted_loops(factors, skeleton, pattern.marks) if pattern.marks else 0
                if loops is not None:
                    by_loops[loops].append((quotient, pattern, quotient.weight * times))
        if by_loops:
            network = Network(factors, skeleton, quotients)
            for loops, summands in by_loops.items():
                factors.ring.add_shifted(total, network.value(summands), loops)
    return {m: Fraction(n, sieve.unit * divisor(factors, skeleton, m)) for m, n in total.items()}


def _counted_loops(factors: Factors, skeleton: SkeletonGraph, marks: Sites) -> Monomial | None:
    """The monomial for the fermion loops of a pattern, or None if they are too many."""
    exponents, width = [0] * len(factors.problem.caps), skeleton.sites.bit_length()
    for number, grading in enumerate(factors.problem.loop_gradings):
        exponents[grading] = (marks >> number * width & skeleton.sites).bit_count()
    return factors.ring.graded(exponents)


def divisor(factors: Factors, skeleton: SkeletonGraph, monomial: Monomial) -> int:
    """How often the sum meets each diagram. The `ONE_LOOP` is held at each labelled leg in turn."""
    return skeleton.symmetry * (factors.ring.labelled_legs(monomial) if skeleton == ONE_LOOP else 1)


def symmetries(factors: Factors, skeleton: SkeletonGraph) -> Iterable[Quotient]:
    """The terms of the sum; none if bridges are forbidden, or too many leaves are needed."""
    degrees, ring = factors.degrees, factors.ring
    needed = [min((d - k for d in degrees if d >= k), default=inf) for k in skeleton.degrees]
    if sum(needed) > ring.legs + ring.order:
        return ()
    if skeleton.has_bridge and not factors.bridges.allowed:
        return ()
    return [identity(skeleton)] if factors.problem.weighted else quotients(skeleton)


class Dresser:
    """Dresses the skeletons of one problem, which share many of their contractions."""

    def __init__(self, problem: Problem) -> None:
        self._factors = Factors(problem)

    def __call__(self, skeleton: SkeletonGraph) -> dict[Monomial, Fraction]:
        return dress(self._factors, skeleton)

    def close(self) -> None:
        """Free the tensors."""
        self._factors.memo.close()
