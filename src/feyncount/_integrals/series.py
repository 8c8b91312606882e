"""Exact power series, as polynomials cut at a given length.

FLINT's own series type is cut at a global precision, which is not ours to set.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import factorial, isqrt

from flint import fmpq, fmpq_poly

from feyncount._runtime.progress import tick

Series = fmpq_poly
X = Series([0, 1])


def fraction(number: fmpq) -> Fraction:
    """FLINT's rational number as Python's."""
    return Fraction(int(number.p), int(number.q))


def exponential(length: int) -> Series:
    """The series of exp(x)."""
    scale = factorial(max(length - 1, 0))
    numerators = [scale]
    for n in range(1, length):
        numerators.append(numerators[-1] // n)
    return Series(numerators, scale).truncate(length)


def doublings(length: int) -> Iterator[int]:
    """The lengths that Newton's iteration passes, from 1 (not given) up to `length`."""
    if length > 1:
        yield from doublings((length + 1) // 2)
        yield length


def inverse(series: Series, length: int) -> Series:
    """1/series."""
    result, known = Series([1 / series[0]]), 1
    for step in doublings(length):
        tick()
        error = series.mul_low(result, step).right_shift(known)
        result, known = result - result.mul_low(error, step - known).left_shift(known), step
    return result


def logarithm(series: Series, length: int) -> Series:
    """log(series), where the series starts with 1."""
    return series.derivative().mul_low(inverse(series, length), max(length - 1, 0)).integral()


def compose(outer: Series, inner: Series, length: int) -> Series:
    """outer(inner), by baby steps and giant steps; `inner` has no constant term."""
    outer = outer.truncate(length)
    if inner == X:
        return outer
    step = isqrt(outer.length()) + 1
    powers = [Series([1]), inner.truncate(length)]
    while len(powers) <= min(step, outer.degree()):
        powers.append(powers[-1].mul_low(inner, length))
    result = Series()
    for start in reversed(range(0, outer.length(), step)):
        tick()
        if not result.is_zero():
            result = result.mul_low(powers[step], length)
        for i in range(step):
            if outer[start + i]:
                result += outer[start + i] * powers[i]
    return result
