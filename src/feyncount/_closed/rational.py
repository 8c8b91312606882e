"""A rational function of the leaves phi, which solve phi = x + V'(phi)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from flint import fmpq

from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series, X, compose, fraction, inverse
from feyncount._model.parts import Vertex
from feyncount._model.theory import build
from feyncount._runtime.progress import counted


@dataclass(frozen=True)
class Rational:
    """The variable is the `potential`'s u, which is phi unless the vertices never end."""

    potential: Potential
    numerator: Series
    denominator: Series

    @staticmethod
    def reduced(potential: Potential, numerator: Series, denominator: Series) -> "Rational":
        """In lowest terms, with a denominator that starts with 1."""
        common = numerator.gcd(denominator)
        common *= denominator[0] / common[0]
        return Rational(potential, numerator // common, denominator // common)

    @property
    def x(self) -> Series:
        """x as a polynomial in phi."""
        return X - self.potential.derivative(1)

    def __add__(self, other: "Rational") -> "Rational":
        """Of two in the same phi."""
        above = self.numerator * other.denominator + other.numerator * self.denominator
        return Rational.reduced(self.potential, above, self.denominator * other.denominator)

    def at_leaves_of(self, other: "Rational") -> "Rational":
        """A function of x itself, written in the phi of another."""
        return Rational(other.potential, self.numerator(other.x), self.denominator(other.x))

    def simplified(self) -> "Rational":
        """The same with phi = x, if it is a polynomial in x."""
        rest, digits = self.numerator, []
        while self.denominator.degree() == 0 and (rest % self.x).degree() <= 0:
            rest, digit = divmod(rest, self.x)
            digits.append(digit[0])
            if rest.is_zero():
                return Rational(potential_with([]), Series(digits), self.denominator)
        return self

    def derivative(self) -> "Rational":
        """By x."""
        above, below, potential = self.numerator, self.denominator, self.potential
        slope = (above.derivative() * below - above * below.derivative()) * potential.du
        return Rational.reduced(potential, slope, below**2 * (1 - potential.derivative(2)))

    def counts(self, legs: Sequence[int]) -> list[Fraction]:
        """Its coefficients of x^n/n!, for rising n."""
        length = legs[-1] + 1
        phi = self.potential.leaves(length, 0)[0]
        above, below = (compose(own, phi, length) for own in (self.numerator, self.denominator))
        series = above.mul_low(inverse(below, length), length)
        return [fraction(series[n] * factorial(n)) for n in counted("rows", legs)]


def potential_with(degrees: Iterable[int]) -> Potential:
    """That of one vertex for each of these degrees."""
    return Potential(build("leaves", ["X"], [Vertex(["X"] * degree) for degree in degrees]))


def from_counts(
    potential: Potential, counts: Sequence[int | Fraction], denominator: Series, degree: int
) -> Rational:
    """The function with these first counts, which is known to have a numerator of this degree.

    Further counts check that.
    """
    series = Series([fmpq(c.numerator, c.denominator) / factorial(n) for n, c in enumerate(counts)])
    in_phi = compose(series, X - potential.derivative(1), len(counts))
    numerator = in_phi.mul_low(denominator, len(counts))
    if numerator.degree() > degree:
        raise AssertionError("the counts do not fit their closed form: this is a bug in feyncount")
    return Rational.reduced(potential, numerator, denominator)
