"""The potential V of a model of one neutral field, and its leaves."""

from collections import Counter
from math import factorial

from flint import fmpq

from feyncount._integrals.series import Series, X, compose, exponential, inverse
from feyncount._model.theory import Theory
from feyncount._request.selection import keywords
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.progress import report


class Potential:
    """V(phi) = sum of c_m phi^m/m!, where the model has c_m vertices of degree m.

    From the second on, its derivatives are polynomials in one variable u. That is phi itself,
    or exp(phi) - 1 for the effective theory, whose potential never ends.
    """

    def __init__(self, theory: Theory) -> None:
        self.endless = theory.largest_degree is None
        self.degrees = Counter(len(v.fields) for v in theory.vertices if not v.loops)
        self._declared = Counter((v.loops, len(v.fields)) for v in theory.vertices if v.loops)
        self.has_counterterms = theory.has_counterterms
        self._made = theory.makes_counterterms
        self.du = X + 1 if self.endless else Series([1])  # du/dphi

    def bare(self, degree: int) -> int:
        """The number of vertices of a degree: that derivative of V at 0."""
        return int(degree >= 3) if self.endless else self.degrees[degree]

    def series(self, length: int) -> Series:
        """V(phi) in powers of phi."""
        return Series([fmpq(self.bare(m), factorial(m)) for m in range(length)])

    def derivative(self, times: int) -> Series:
        """A derivative of V as a polynomial in u; of an endless one, the second or higher."""
        if self.endless:
            return X + self.bare(times)
        terms = range(max(self.degrees, default=0) - times + 1)
        return Series([fmpq(self.bare(times + n), factorial(n)) for n in terms])

    def counterterm(self, loops: int, times: int) -> Series:
        """A derivative of the counterterms' potential of one loop order, as a polynomial in u.

        That of an endless one is right only at 0 unless it is the first or higher.
        """
        total = Series()
        if self._made:
            two_point = [X**2 / 2, X, Series([1]), Series()][min(times, 3)]
            total = X if self.endless and times < 2 else self.derivative(times) + two_point
        for (order, degree), number in self._declared.items():
            if order == loops and degree >= times:
                total += number * X ** (degree - times) / factorial(degree - times)
        return total

    def leaves(self, length: int, top: int, onepi: bool = False) -> tuple[Series, list[Series]]:
        """u, and the powers of G = 1/(1 - v) up to `top`, as series in x.

        Here phi = x + V'(phi), or phi = x for `onepi`.
        """
        if onepi:
            u = exponential(length) - 1 if self.endless else X
            g = inverse(1 - compose(self.derivative(2), u, length), length)
        else:
            length += top * self.endless
            u = self._solve(length + 1)
            g = (u.derivative() + 1) / 2 if self.endless else u.derivative()
        lines = [Series([1]), g]
        for n in range(2, top + 1):
            report("lines with leaves", n - 2, top - 1)
            if self.endless and not onepi and n > 2:  # dG/dx = 2 G^3 - G^2 saves a long product
                lines.append((lines[n - 2].derivative() / (n - 2) + lines[n - 1]) / 2)
            else:
                lines.append(lines[n // 2].mul_low(lines[n - n // 2], length))
        return u, lines

    def _solve(self, length: int) -> Series:
        """u(x) by Newton's iteration: x(u) has the derivative (1 - v)/(du/dphi)."""
        u, known, v = X, 2, self.derivative(2)
        while known < length:
            report("leaves", known, length)
            new = min(known - 1, length - known)
            slope, du = u.derivative(), compose(self.du, u, known + new)
            excess = slope.mul_low(1 - compose(v, u, known + new), known + new - 1) - du
            excess = excess.right_shift(known - 1).mul_low(inverse(du, new), new)
            error = excess.left_shift(known - 1).integral().right_shift(known)
            u -= error.mul_low(slope, new).left_shift(known)
            known += new
        return u


def potential_of(
    theory: Theory, purpose: str, hint: str = "'count' works for every model"
) -> Potential:
    """The potential of a model that has one, for a `purpose` that needs it."""
    if not theory.one_field:
        raise FeyncountError(
            f"{purpose} needs a model of one neutral field, such as phi4 or gluon, but "
            f"{theory.name} has {theory.content}; {hint}"
        )
    if theory.has_counterterms:
        raise FeyncountError(f"{purpose} does not take counterterms; leave out --loop-order")
    if keywords(theory).bounds:
        raise FeyncountError(f"{purpose} does not take a field marked external or notadpole")
    if theory.largest_degree == 0:
        raise FeyncountError(f"{theory.name} has no vertices, and so no diagrams; add one")
    return Potential(theory)
