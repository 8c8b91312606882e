"""The branch points of the leaves phi(x), and expansions there, in ball arithmetic."""

import cmath
from collections.abc import Iterator
from contextlib import contextmanager
from math import factorial
from typing import Any, NamedTuple

from flint import acb, acb_series, arb, ctx, fmpq

from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.settings import BORROWING

_NEAR = 1.3  # farther branch points add less than 1e-11 at 100 legs
_STEPS = 400


def _needed(digits: int, terms: int) -> tuple[int, int]:
    """FLINT's precision, with bits to spare, and its length of series."""
    return 4 * digits + 8 * terms + 400, terms + 3


@contextmanager
def precision(digits: int, terms: int) -> Iterator[None]:
    """Borrow FLINT's settings, which hold for the whole process, for one thread at a time."""
    with BORROWING:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = _needed(digits, terms)
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def check_precision(digits: int, terms: int) -> None:
    """Give no digits if a thread that is not ours has changed the borrowed settings."""
    if (ctx.prec, ctx.cap) != _needed(digits, terms):
        raise FeyncountError(
            "another thread changed flint.ctx during this computation; try again, or set it "
            "before the threads start"
        )


class BranchPoint(NamedTuple):
    """A solution of V''(phi) = 1. Near it, phi(x) is phi + slope * sqrt(1 - x/x_c) + ..."""

    phi: acb
    u: acb
    x: acb
    slope: acb


def _at(polynomial: Series, point: Any) -> Any:
    value = point * 0
    for coefficient in reversed(polynomial.coeffs()):
        value = value * point + acb(coefficient)
    return value


def vertex(potential: Potential, degree: int, u: acb) -> acb:
    """A derivative of the potential at a point."""
    return acb(_at(potential.derivative(degree), u))


def branch_points(potential: Potential, period: int) -> list[BranchPoint]:
    """The dominant branch point, then any that are nearly as close to 0.

    They come in sets of `period` that differ by a rotation; one of each is given.
    """
    points = []
    roots: list[Any] = (potential.derivative(2) - 1).complex_roots()
    for u, multiplicity in roots:
        angle = cmath.phase(complex(u)) * period / cmath.pi
        if multiplicity == 1 and -1 + 1e-9 < angle <= 1 + 1e-9:
            phi = (1 + u).log() if potential.endless else u
            x = 2 * phi - u if potential.endless else u - vertex(potential, 1, u)
            points.append(BranchPoint(phi, u, x, -(2 * x / vertex(potential, 3, u)).sqrt()))
    (dominant,) = (point for point in points if point.u.imag == 0 and point.u.real > 0)
    found = [dominant]
    for point in points:
        if point is not dominant and abs(dominant.x) < abs(point.x) < _NEAR * abs(dominant.x):
            sign = _approach(potential, point)
            if sign:
                found.append(point._replace(slope=sign * point.slope))
    return found


def _approach(potential: Potential, point: BranchPoint) -> int:
    """Follow phi(x) straight from 0: the sign of the slope if it arrives at the point, else 0."""
    force = [float(c) for c in reversed(potential.derivative(1).coeffs())]
    phi = 0j
    for step in range(_STEPS - 1, 0, -1):
        tau = step / _STEPS
        x = complex(point.x) * (1 - tau**2)
        for _ in range(8):
            value = slope = 0j
            for coefficient in force:
                value, slope = value * phi + coefficient, slope * phi + value
            phi -= (phi - value - x) / (1 - slope)
    arrival = (phi - complex(point.phi)) / (complex(point.slope) * tau)
    return next((sign for sign in (1, -1) if abs(arrival - sign) < 0.2), 0)


def expand(
    potential: Potential, point: BranchPoint, numerator: Series, power: int, terms: int
) -> list[acb]:
    """The first a_j in numerator(u) G^power = sum of a_j tau^(j - power), tau^2 = 1 - x/x_c."""
    # With delta = phi(x) - phi: x_c - x = V'''(phi) delta^2/2 * (1 + ...).
    third = vertex(potential, 3, point.u)
    shape = [
        2 * vertex(potential, n + 3, point.u) / factorial(n + 2) / third for n in range(ctx.cap)
    ]
    tau = acb_series([0, 1]) * acb_series(shape).sqrt() / point.slope
    delta = tau.reversion()
    u = (point.phi + delta).exp() - 1 if potential.endless else point.phi + delta
    lines = delta.derivative() / (-2 * point.x)  # G = dphi/dx, times tau
    series = acb_series(_at(numerator, u)) * lines**power
    return [series[j] for j in range(terms + 1)]


def gamma_ratio(above: fmpq, below: fmpq, shifted: fmpq, terms: int) -> list[arb]:
    """Gamma(N + above)/Gamma(N + below) (N - 1)^shifted in powers of 1/N, from 1 (Stirling)."""
    logarithm = [acb(0)]
    for n in range(1, terms + 1):
        bernoulli = Series.bernoulli_poly(n + 1)
        step = (-1) ** (n + 1) * (bernoulli(above) - bernoulli(below)) / (n * (n + 1))
        logarithm.append(acb(step - shifted / n))
    series = acb_series(logarithm).exp()
    return [series[n].real for n in range(terms + 1)]
