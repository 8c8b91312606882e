"""Weighted counts to very high loop orders, from the moments of the paper's path integral."""

from math import comb, factorial

from flint import fmpq

from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series, doublings, inverse, logarithm
from feyncount._runtime.progress import report, tick


def weighted_series(
    potential: Potential, legs: int, loops: int, options: frozenset[str]
) -> dict[int, Series]:
    """The weighted counts, in powers of hbar, for each number of legs up to `legs`."""
    length = loops + max(legs, 1) + 1
    moments = _moments(potential, length, 2 * length if "notadpole" in options else legs)
    source = Series()
    if "notadpole" in options:  # add the source that makes the one-point function vanish
        for step in (1, *doublings(length - 1)):
            mean, slope = (_shifted(moments, n, source, step + 1).right_shift(1) for n in (1, 2))
            source -= mean.mul_low(inverse(slope, step), step)
        moments = [_shifted(moments, n, source, length) for n in range(legs + 1)]
    normal = inverse(moments[0], length)
    scaled = [moment.mul_low(normal, length) for moment in moments[: legs + 1]]
    cumulants = [Series()]
    for n in range(1, legs + 1):
        report("legs", n, legs)
        lower = (
            comb(n - 1, i - 1) * cumulants[i].mul_low(scaled[n - i], length) for i in range(1, n)
        )
        cumulants.append(scaled[n] - sum(lower, Series()))
    counts = {n: cumulants[n].right_shift(n - 1).truncate(loops + 1) for n in range(1, legs + 1)}
    if "onepi" in options:
        counts = _legendre(counts, legs, loops + 1) | {1: -source.left_shift(1)}
    elif legs >= 2:
        counts[2] -= 1  # the bare propagator is no diagram
    return counts | {0: logarithm(moments[0], length).left_shift(1)}


def _moments(potential: Potential, length: int, top: int) -> list[Series]:
    """<phi^n> up to n = top, not normalised.

    With y = phi sqrt(B), B = 1 - 2V/phi^2, the integral is Gaussian in y. By Lagrange's inversion
    the term hbar^k is then (2k - 1)!! times the coefficient of phi^(2k - n) in B^(-k - 1/2).
    """
    size = 2 * length
    base = 1 - 2 * potential.series(size + 2).right_shift(2)
    power, reciprocal = Series([1]), inverse(base, size)
    for step in doublings(size):  # Newton's iteration for 1/sqrt(B)
        power -= power.mul_low(base.mul_low(power.mul_low(power, step), step) - 1, step) / 2
    columns: list[list[fmpq]] = [[] for _ in range(top + 1)]
    pairings = 1
    for k in range(length):
        report("moments", k, length)
        for n, column in enumerate(columns):
            column.append(pairings * power[2 * k - n] if n <= 2 * k else fmpq(0))
        power, pairings = power.mul_low(reciprocal, size), pairings * (2 * k + 1)
    return [Series(column) for column in columns]


def _shifted(moments: list[Series], n: int, source: Series, length: int) -> Series:
    """<phi^n exp(source * phi)>. The m-th moment starts at hbar^(m/2)."""
    total = Series()
    for m in reversed(range(n, 2 * length - 1)):
        tick()
        total = total.mul_low(source, length) / (m - n + 1) + moments[m].truncate(length)
    return total


def _legendre(counts: dict[int, Series], legs: int, length: int) -> dict[int, Series]:
    """1PI counts from those without tadpoles: invert phi = W'(x) to get x = phi - Gamma'(phi)."""
    phi = [Series(), *(counts[n + 1] / factorial(n) for n in range(1, legs))]
    missing = [Series([int(n == 1)]) for n in range(legs)]  # x, less the terms found so far
    power = [Series([int(n == 0)]) for n in range(legs)]
    result = {}
    for n in range(1, legs):
        report("1PI", n, legs)
        power = [
            sum((power[i].mul_low(phi[m - i], length) for i in range(n - 1, m)), Series())
            for m in range(legs)
        ]
        term = missing[n].mul_low(inverse(power[n], length), length)
        missing = [rest - term.mul_low(p, length) for rest, p in zip(missing, power, strict=True)]
        result[n + 1] = int(n == 1) - term * factorial(n)
    return result
