"""How the number of connected diagrams grows with the legs."""

from decimal import Decimal
from fractions import Fraction
from math import gcd
from typing import Any

from flint import acb, arb, fmpq, fmpz

from feyncount._analysis.growth.branch import (
    branch_points,
    check_precision,
    expand,
    gamma_ratio,
    precision,
    vertex,
)
from feyncount._counting import limits
from feyncount._counting.run import plain_table
from feyncount._display.cells import Result
from feyncount._display.views import Tabular, View
from feyncount._integrals.background import Closed
from feyncount._integrals.generating import generating, none
from feyncount._integrals.potential import potential_of
from feyncount._integrals.series import Series, fraction, logarithm
from feyncount._model.model import wrap
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.conservation import degrees_fit
from feyncount._runtime.checks import truth, whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public

MAX_LOOPS = 1000
MAX_CORRECTED_LOOPS = 12
MAX_LEGS = 10**15
MAX_DIGITS = 100_000
MAX_TERMS = 200
MAX_DEGREE = 200


@public
def asymptotics(
    model: ModelLike,
    *,
    loops: int = 0,
    weighted: bool = False,
    digits: int = 12,
    terms: int | None = None,
    force: bool = False,
    timeout: float | None = None,
) -> "Asymptotics":
    """The growth of a one-field model's count, with `terms` corrections to the leading term.

    By default there are 3*loops + 10 corrections, and none above 12 loops.

    >>> gluon = asymptotics("gluon", loops=2, digits=6)
    >>> gluon.x_c, gluon.w
    (Decimal('0.398717'), Fraction(5, 48))
    """
    loops, digits = whole_number(loops, "loops"), whole_number(digits, "digits")
    if not digits:
        raise FeyncountError("digits must be 1 or more")
    if terms is None:
        terms = 3 * loops + 10 if loops <= MAX_CORRECTED_LOOPS else 0
    terms = whole_number(terms, "terms")
    theory = as_theory(model)
    if not force:
        degree = max((len(vertex.fields) for vertex in theory.vertices), default=0)
        limits.check("fields in a vertex", degree, MAX_DEGREE, "for the branch points")
        limits.check("digits", digits, MAX_DIGITS, "here")
        limits.check("terms", terms, MAX_TERMS, "here")
        limits.check("loops", loops, MAX_LOOPS, "for the leading term")
        limits.check("loops", loops if terms else 0, MAX_CORRECTED_LOOPS, "with corrections")
    return Asymptotics(wrap(theory), loops, weighted, digits, terms, force)


class Asymptotics(Tabular):
    """What `asymptotics` returns.

    `phi_c`, `x_c` and `C` describe the branch point, and `w` is w_L (None below two loops).
    Only every `period`-th number of legs has diagrams. With N legs there are about
    leading(N) * (1 + corrections[0]/N^(1/2) + corrections[1]/N + ...).
    """

    def __init__(
        self, model: ModelLike, loops: int, weighted: bool, digits: int, terms: int, force: bool
    ) -> None:
        theory, weighted = as_theory(model), truth(weighted, "weighted")
        potential = potential_of(theory, "asymptotics")
        self._theory, self._loops, self._force = theory, loops, truth(force, "force")
        self._weighted, self._digits, self._terms = weighted, digits, terms
        self.period: int = 1 if potential.endless else gcd(*(k - 2 for k in potential.degrees))
        self.w: Fraction | None = fraction(_w(loops)) if loops > 1 else None
        # A derivative of the generating function by x is numerator(u) G^power.
        numerator, self._power, self._derivatives = Series([1]), 1, 2
        if loops and terms:
            closed = Closed(potential)
            slope = generating(closed, none(loops), weighted).slopes[loops]
            numerator, power = closed.fraction(slope)
            self._power, self._derivatives = power + 1, 1
        with precision(digits, terms):
            points = branch_points(potential, self.period)
            self._x = points[0].x.real
            self._c = (2 / vertex(potential, 3, points[0].u).real).sqrt()
            self.phi_c: Decimal = self._decimal(points[0].phi.real)
            self.x_c: Decimal = self._decimal(self._x)
            self.C: Decimal = self._decimal(self._c)
            self._expansions = [
                (point.x, expand(potential, point, numerator, self._power, terms))
                for point in (points if terms else [])
            ]
            self.corrections: tuple[Decimal, ...] = tuple(map(self._decimal, self._corrections()))

    def __repr__(self) -> str:
        return f"<Asymptotics of {self._theory.name} at {self._loops} loops: x_c = {self.x_c}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's numbers cannot be pickled, so they are computed anew."""
        settings = self._loops, self._weighted, self._digits, self._terms, self._force
        return type(self), (wrap(self._theory), *settings)

    def _view(self, style: str) -> View:
        constants = {name: getattr(self, name) for name in ("phi_c", "x_c", "C", "w")}
        row = {name: None if value is None else Result(value) for name, value in constants.items()}
        return View([row], heading=[f"{self._theory.name} at {self._loops} loops"])

    def leading(self, legs: int) -> Decimal:
        """The paper's leading term, with the period taken into account."""
        if not self._occurs(legs):
            return Decimal(0)
        with precision(self._digits, self._terms):
            factor, shift, power = self._leading_form()
            growth = arb(legs + shift).gamma() / self._x**legs
            return self._decimal(self.period * factor * growth / arb(max(legs - 1, 1)) ** power)

    def estimate(self, legs: int) -> Decimal:
        """The estimate with all corrections, each summed to a Gamma function."""
        if not self._terms or not self._occurs(legs):
            return self.leading(legs)
        n = legs - self._derivatives
        with precision(self._digits, self._terms):
            total = acb(0)
            for x, coefficients in self._expansions:
                for j, coefficient in enumerate(coefficients):
                    exponent = fmpq(self._power - j, 2)
                    if exponent > 0 or exponent.q == 2:  # the other terms are analytic
                        total += coefficient * arb(exponent + n).gamma() * _rgamma(exponent) / x**n
            return self._decimal(self.period * total.real)

    def symmetry_factor(self, legs: int) -> Fraction | None:
        """The exact average symmetry factor, which tends to 1; None without diagrams."""
        legs = whole_number(legs, "legs")
        weighted, distinct = (
            plain_table(self._theory, legs, self._loops, "", w, self._force)[legs, self._loops]
            for w in (True, False)
        )
        return Fraction(weighted, distinct) if distinct else None

    def _occurs(self, legs: int) -> bool:
        if not 1 <= whole_number(legs, "legs") <= MAX_LEGS:
            raise FeyncountError(f"an estimate needs 1 to {MAX_LEGS:,} legs")
        if legs > 1_000_000:  # beyond the last gap that degrees up to 1000 can leave
            return (2 * self._loops + legs - 2) % self.period == 0
        return degrees_fit(self._theory, legs, self._loops)

    def _leading_form(self) -> tuple[arb, fmpq, fmpq]:
        """K, b and e, where the leading term is K Gamma(N + b) / (x_c^N (N - 1)^e)."""
        loops, scale = self._loops, self._x ** fmpq(3, 2) * self._c
        if loops == 0:
            return scale / (4 * arb.pi()).sqrt(), fmpq(0), fmpq(3, 2)
        if self.w is None:
            return arb(1) / 4, fmpq(0), fmpq(0)
        s = fmpq(3 * (loops - 1), 2)
        w = fmpq(self.w.numerator, self.w.denominator)
        return w * _rgamma(s) / scale ** (loops - 1), s, fmpq(0)

    def _corrections(self) -> list[arb]:
        factor, shift, power = self._leading_form()
        total = [arb(0)] * (self._terms + 1)
        for j, coefficient in enumerate(self._expansions[0][1] if self._terms else ()):
            exponent = fmpq(self._power - j, 2)
            size = coefficient.real * self._x**self._derivatives * _rgamma(exponent) / factor
            ratio = gamma_ratio(exponent - self._derivatives, shift, power, (self._terms - j) // 2)
            for n, term in enumerate(ratio):
                total[j + 2 * n] += size * term
        return total[1:]

    def _decimal(self, number: arb) -> Decimal:
        check_precision(self._digits, self._terms)
        if number.contains(0):
            return Decimal(0)
        return Decimal(number.str(self._digits, radius=False))


def _rgamma(number: fmpq) -> arb:
    return arb(number).rgamma()


def _w(loops: int) -> fmpq:
    """2^(1 - L) times the weighted vacuum diagrams of phi^3, from the paper's series for Z."""
    terms = [fmpq(1)]
    for n in range(1, loops):
        terms.append(terms[-1] * fmpq((6 * n - 1) * (6 * n - 5), 24 * n))
    return logarithm(Series(terms), loops)[loops - 1] / fmpz(2) ** (loops - 1)
