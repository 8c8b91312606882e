"""From functions of the leaves to series in x, whose coefficients count the diagrams by legs."""

from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series, compose
from feyncount._runtime.progress import tick


class Expansion:
    """Up to x^(length - 1), for slopes with up to `top` factors G. For `onepi`, phi is x itself."""

    def __init__(self, potential: Potential, length: int, top: int, onepi: bool) -> None:
        self._potential, self._length, self._onepi = potential, length, onepi
        self._u, self._lines = potential.leaves(length, max(top + (not onepi), 1), onepi)

    def trees(self) -> Series:
        """The derivative by x of the trees' function, without the bare propagator."""
        if self._onepi:
            return self._potential.series(self._length + 1).derivative()
        return (self._lines[1] - 1).integral()

    def derivative(self, numerator: Series, power: int = 0) -> Series:
        """The derivative by x of a function whose slope in phi is numerator(u) G^power.

        Long products are what costs, and partial fractions in 1/G = 1 - v need the fewest of them.
        """
        u, length, base = self._u, self._length, 1 - self._potential.derivative(2)
        power += not self._onepi  # dphi/dx is G
        numerator = numerator.truncate(length)
        by_power = [Series()] * max(base.degree(), 0)  # of u
        for line in reversed(self._lines[1 : power + 1]):
            tick()
            numerator, digit = divmod(numerator, base)
            by_power = [part + digit[i] * line for i, part in enumerate(by_power)]
        total = Series()
        for part in reversed(by_power):
            tick()
            total = total.mul_low(u, length) + part
        return total + compose(numerator, u, length)
