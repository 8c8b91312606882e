"""Where a rational function of the leaves phi(x) is singular in x, and how, in ball arithmetic.

That is at the branch points of phi, where V''(phi) = 1, and at the function's other poles, as far
as phi(x) reaches them from phi(0) = 0.
"""

import cmath
from collections.abc import Iterator
from math import factorial
from typing import Any, NamedTuple

from flint import acb, acb_poly, acb_series, ctx

from feyncount._closed.rational import Rational
from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series

_NEAR = 1.3  # farther singularities add less than 1e-11 at 100 legs
_STEPS = 400


class Point(NamedTuple):
    """A root u of a `factor`. At a branch point, phi(x) is phi + slope * sqrt(1 - x/x_c) + ..."""

    factor: Series
    u: acb
    phi: acb
    x: acb
    slope: acb | None

    @property
    def is_positive(self) -> bool:
        """Whether phi is."""
        return bool(self.u.imag == 0 and self.u.real > 0)


class Singularity(NamedTuple):
    """There the function is the sum of a_j tau^(j - order), with tau^2 = 1 - x/x_c."""

    point: Point
    order: int
    coefficients: list[acb]


def value(polynomial: Series | acb_poly, at: Any) -> Any:
    """That at a ball, or at a series of them."""
    total = at * 0
    coefficients: list[Any] = polynomial.coeffs()
    for coefficient in reversed(coefficients):
        total = total * at + acb(coefficient)
    return total


def vertex(potential: Potential, degree: int, u: acb) -> acb:
    """A derivative of the potential at a point."""
    return acb(value(potential.derivative(degree), u))


def _points(potential: Potential, polynomial: Series, period: int, branch: bool) -> Iterator[Point]:
    """Its roots. They come in sets of `period` that differ by a rotation; one of each is given."""
    for factor, times in polynomial.factor()[1]:
        roots: list[Any] = factor.complex_roots() if times == 1 or not branch else []
        for u, _ in roots:
            if -1 + 1e-9 < cmath.phase(complex(u)) * period / cmath.pi <= 1 + 1e-9:
                phi = (1 + u).log() if potential.endless else u
                x = 2 * phi - u if potential.endless else u - vertex(potential, 1, u)
                slope = -(2 * x / vertex(potential, 3, u)).sqrt() if branch else None
                yield Point(factor, u, phi, x, slope)


def singular_points(potential: Potential, denominator: Series, period: int) -> list[Point]:
    """The one that rules, which is positive; then any that are nearly as close to 0."""
    branching = 1 - potential.derivative(2)
    for factor, _ in branching.factor()[1]:
        denominator = _divided(denominator, factor)[0]
    branches = [*_points(potential, branching, period, True)]
    poles = [*_points(potential, denominator, period, False)]
    first = next((point for point in branches if point.is_positive), None)
    # Within the circle of the first branch point, x(phi) takes no value twice.
    inside = [
        p for p in poles if first is None or (abs(p.u) < abs(first.u) and abs(p.x) < abs(first.x))
    ]
    sure = [*inside, first] if first else inside
    if not sure:
        return []
    ruling = min(
        (point for point in sure if point.is_positive), key=lambda point: point.x.real.mid()
    )
    found = [ruling, *(point for point in sure if point is not ruling)]
    if first:
        others = (p for p in branches + poles if all(p is not other for other in sure))
        for point in others:
            if not abs(point.x) < abs(first.x) and abs(point.x) < _NEAR * abs(ruling.x):
                found += _reached(potential, point)
    return found


def _reached(potential: Potential, point: Point) -> list[Point]:
    """Follow phi(x) straight from 0: the point, with the sign of its slope, if it arrives there."""
    force = [float(c) for c in reversed(potential.derivative(1).coeffs())]
    phi = 0j
    for step in range(_STEPS - 1, 0, -1):
        tau = step / _STEPS
        x = complex(point.x) * (1 - tau**2)
        for _ in range(8):
            total = slope = 0j
            for coefficient in force:
                total, slope = total * phi + coefficient, slope * phi + total
            phi -= (phi - total - x) / (1 - slope)
    if point.slope is None:
        return [point] if abs(phi - complex(point.phi)) < tau else []
    arrival = (phi - complex(point.phi)) / (complex(point.slope) * tau)
    return [point._replace(slope=s * point.slope) for s in (1, -1) if abs(arrival - s) < 0.2]


def _divided(polynomial: Series, factor: Series) -> tuple[Series, int]:
    """What is left without a factor, and how often that went into it."""
    times = 0
    while (split := divmod(polynomial, factor))[1].is_zero():
        polynomial, times = split[0], times + 1
    return polynomial, times


def pole_order(function: Rational, point: Point) -> int:
    """That in phi; 0 if it is finite there."""
    return _divided(function.denominator, point.factor)[1]


def expand(function: Rational, point: Point, terms: int) -> Singularity:
    """The leading coefficient at a point, and so many more."""
    potential = function.potential
    # phi(x) - phi is a series in t, which is tau at a branch point and tau^2 at a pole.
    step = 1 if point.slope else 2
    delta = _variable(potential, point).reversion()
    u = (point.phi + delta).exp() - 1 if potential.endless else point.phi + delta
    rest, order = _divided(function.denominator, point.factor)
    factor = acb_poly([acb(c) for c in point.factor.coeffs()])
    others, _ = divmod(factor, acb_poly([-point.u, 1]))  # the factor without this root
    vanishing = acb_series(u.coeffs()[1:]) * value(others, u)
    series = value(function.numerator, u) / (value(rest, u) * vanishing**order)
    coefficients = [acb(0) if j % step else series[j // step] for j in range(terms + 1)]
    return Singularity(point, step * order, coefficients)


def _variable(potential: Potential, point: Point) -> acb_series:
    """t as a series in delta, from x_c - x = V'(phi + delta) - V'(phi) - delta."""
    taylor = [vertex(potential, n + 1, point.u) / factorial(n) for n in range(1, ctx.cap + 2)]
    if point.slope is None:
        return acb_series([0, taylor[0] - 1, *taylor[1:]]) / point.x
    shape = acb_series([own / taylor[1] for own in taylor[1:]])
    return acb_series([0, 1]) * shape.sqrt() / point.slope
