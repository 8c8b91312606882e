"""The steps of the Caravaglios-Moretti recursion for one field, from generating functions.

A step is a subset of the first N - 1 legs, a split of it into two or more currents that exist,
a vertex (bare, or one 1PI graph), and a loop order for each current.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import factorial

from flint import fmpq

from feyncount._analysis.formulas.notation import Notation
from feyncount._analysis.recursion.field_steps import Steps
from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series, compose, exponential
from feyncount._model.theory import Theory
from feyncount._request.conservation import degree_sums


def steps(
    theory: Theory, vertices: Mapping[tuple[int, int], int], legs: int, loops: int, auxiliary: bool
) -> dict[tuple[int, int], Steps]:
    """The steps up to each loop order, for every number of legs up to `legs`.

    `vertices` has the number of 1PI diagrams by legs and loops.
    """
    fits = degree_sums(theory.degrees_up_to(2 * loops + legs), 2 * loops + legs)
    # A current of n legs exists where a diagram of n + 1 legs does; a leg is a current of order 0.
    sizes = [
        {n for n in range(2, legs) if fits >> 2 * order + n - 1 & 1} for order in range(loops + 1)
    ]
    sizes[0].add(1)
    currents = [_subsets(own) for own in sizes]
    by_order = [Series()] * (loops + 1)
    powers = [Series([1])] + [Series()] * loops  # of the currents with loops, over j!
    for j in range(loops + 1):
        for order in range(loops + 1 - j):
            vertex = Series(
                [0, 0] + [fmpq(vertices[m + 1, order], factorial(m)) for m in range(2, legs)]
            )
            if auxiliary:
                vertex -= Series([0, 0, vertex[2], vertex[3]])
            for _ in range(j):
                vertex = vertex.derivative()
            with_trees = compose(vertex, currents[0], legs)
            for more in range(j, loops + 1 - order):
                by_order[order + more] += with_trees.mul_low(powers[more], legs)
        powers = [
            sum((currents[i].mul_low(powers[n - i], legs) for i in range(1, n + 1)), Series())
            / (j + 1)
            for n in range(loops + 1)
        ]
    ends = [{n - 1 for n in set().union(*sizes[: order + 1])} for order in range(loops + 1)]
    halves, paired = Series(), set[int]()
    if auxiliary:  # one step for each split in two: two currents, or one and an auxiliary one
        paired = {a + b for a in sizes[0] for b in sizes[0] if a + b < legs}
        halves = currents[0].mul_low(currents[0] / 2 + _subsets(paired - sizes[0]), legs)
    result, total, exists = {}, halves.mul_low(exponential(legs), legs), set[int]()
    for order in range(loops + 1):
        total += by_order[order].mul_low(exponential(legs), legs)  # the legs outside the subset
        needed = total
        if len(ends[0]) < legs - 1:  # the other legs, with the last, may have no current
            parts = (by_order[n].mul_low(_subsets(ends[order - n]), legs) for n in range(order + 1))
            needed = sum(parts, halves.mul_low(_subsets(ends[0] | {n - 1 for n in paired}), legs))
        exists |= sizes[order] - {1}
        for n in range(legs + 1):
            own = (int(series[n - 1] * factorial(n - 1)) for series in (total, needed))
            result[n, order] = Steps(*own) if n - 1 in exists else Steps()
    return result


def _subsets(sizes: set[int]) -> Series:
    return Series([fmpq(int(n in sizes), factorial(n)) for n in range(max(sizes, default=0) + 1)])


def closed_form(potential: Potential, auxiliary: bool) -> str | None:
    """The steps at tree level as a function of N, wherever there are diagrams.

    There is one if the currents have every number of legs, or every odd one.
    """
    if potential.endless:
        saved = " - 1/24*4^N + 1/6*3^N - 1/4*2^N + 1/6" if auxiliary else ""
        return f"bell(N) - 2^(N - 1){saved}"
    # Polynomials in exp(x), where the currents are exp(x) - 1 or sinh(x).
    e = Series([0, 1])
    if potential.bare(3):
        current, even, shift = e - 1, Series(), 0
    elif potential.bare(4) and not any(degree % 2 for degree in potential.degrees):
        current, even, shift = (e**2 - 1) / 2, (e - 1) ** 2 / 2, 1  # both times exp(x)
    else:
        return None
    parts = [
        (k - 1, current ** (k - 1) * n / factorial(k - 1)) for k, n in potential.degrees.items()
    ]
    if auxiliary:
        parts = [(2, current * (current / 2 + even)), *(part for part in parts if part[0] > 3)]
    by_base: dict[int, fmpq] = defaultdict(fmpq)
    for factors, polynomial in parts:
        for n, coefficient in enumerate(polynomial.coeffs()):
            base = (
                n + 1 - shift * factors
            )  # exp(base x) gives base^(N - 1), and N is even if base < 0
            if base:
                by_base[abs(base)] += coefficient / base
    terms = sorted(by_base.items(), reverse=True)
    return Notation("").sum((c, f"{base}^N" if base > 1 else "") for base, c in terms)
