"""Matter fields, integrated out: what is left is a theory of the boson alone.

A closed loop is a cyclic vertex of one loop order. So is an open line, which has a variable of its
own and gives that order back in the end. One more variable may count the loops of some fields.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from math import factorial

from flint import fmpq, fmpz

from feyncount._integrals.background import Bilinear, Poly, Truncated
from feyncount._integrals.potential import Potential
from feyncount._integrals.scope import Coupling, Matter
from feyncount._integrals.series import Series, inverse


class WithMatter(Truncated):
    """Has so many `lines` of each coupling at most. Loops of the `even` fields have even length."""

    def __init__(
        self,
        matter: Matter,
        legs: int,
        spare: int,
        lines: Mapping[Coupling, int],
        even: Collection[str],
        counted: Collection[str],
    ) -> None:
        boson = Potential(matter.theory.without(matter.couplings))
        super().__init__(boson, legs, spare, [*lines.values(), 0])
        *variables, self._mark = self.sources
        self._lines, self._size = dict(zip(lines, variables, strict=True)), legs + 2 + spare
        self._species = Counter((c, f in even, f in counted) for f, c in matter.couplings.items())

    def cut(self, spare: int) -> tuple[Poly, ...]:
        return super().cut(spare)[:-1]  # the number of loops is not cut off

    def copies(self, poly: Poly, times: int) -> Poly:
        """Lines have labels, and no copies."""
        return super().copies(poly.subs({2 + n: 0 for n in range(len(self._lines))}), times)

    def _loops(self, length: int) -> dict[tuple[Coupling, int], Poly]:
        """The weight of -log(1 - sign M) for cycles of this length, by coupling and sign.

        Such a cycle turns each of length/turn loops by one part in `turn`.
        """
        weights: dict[tuple[Coupling, int], Poly] = defaultdict(lambda: self.ring.constant(0))
        for (coupling, even, counted), number in self._species.items():
            for turn in (n for n in range(1, length + 1) if length % n == 0):
                signs = (1, -1) if even and turn % 2 else (1,)
                share = fmpq(number * fmpz(turn).euler_phi(), length * len(signs))
                for sign in signs:
                    weights[coupling, sign] += share * self._mark ** (counted * length // turn)
        return weights

    def _line(self, coupling: Coupling, sign: int) -> tuple[Series, Series]:
        """The vertex sign*M with its leaves, and the propagator with such vertices."""
        top = max((bosons for bosons, _ in coupling), default=0)
        vertex = Series(
            [fmpq(sign * dict(coupling).get(m, 0), factorial(m)) for m in range(top + 1)]
        )
        return vertex, inverse(1 - vertex, self._size)

    def bilinears(self, length: int) -> list[Bilinear]:
        found = []
        for (coupling, sign), weight in self._loops(length).items():
            vertices, weights = {d: self.ring.constant(sign * n) for d, n in coupling}, [weight]
            if length == 1:
                vertex, line = self._line(coupling, sign)
                for degree in range(1, vertex.degree() + 1):
                    vertex = vertex.derivative()
                    vertices[degree] = self.lift(vertex.mul_low(line, self._size))
                if sign == 1 and coupling in self._lines:
                    weights.append(self._lines[coupling] * self.lift(line))
            found.append(Bilinear(vertices, tuple(weights)))
        return found

    def from_bilinears(self) -> tuple[Poly, Poly]:
        value = self.ring.constant(0)
        for coupling, variable in self._lines.items():
            value += variable * self.lift(self._line(coupling, 1)[1])
        slope = self.derivative(value)
        for (coupling, sign), weight in self._loops(1).items():
            vertex, line = self._line(coupling, sign)
            slope += weight * self.lift(vertex.derivative().mul_low(line, self._size))
        return value, slope
