"""Three ways to write the quantities that depend on the leaves: V^(m)(phi), v and G."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series, inverse

Poly = fmpq_mpoly


class Bilinear(NamedTuple):
    """A bilinear field, integrated out: M is its vertex, the sum of vertices[d] h_d.

    Its loops add -weights[0] log(1 - M) to A, and its open lines weights[1] M/(1 - M).
    """

    vertices: Mapping[int, Poly]
    weights: tuple[Poly, ...]


class Background(ABC):
    """A ring of polynomials that holds the vertices with leaves, and G = 1/(1 - v)."""

    ring: fmpq_mpoly_ctx
    propagator: Poly

    @abstractmethod
    def vertex(self, degree: int) -> Poly:
        """V^(degree)(phi), for a degree of 2 or more."""

    @abstractmethod
    def derivative(self, poly: Poly) -> Poly:
        """The derivative by phi."""

    @abstractmethod
    def at_zero(self, poly: Poly) -> Poly:
        """The value without leaves."""

    def counterterm(self, loops: int, degree: int) -> Poly:
        """The same as `vertex` for the model's counterterms of one loop order."""
        return self.ring.constant(0)

    def cut(self, spare: int) -> tuple[Poly, ...]:
        """Monomials whose multiples do not matter if `spare` more derivatives are to be taken."""
        return ()

    def copies(self, poly: Poly, times: int) -> Poly:
        """Pólya's substitution in a value at zero."""
        return poly

    def bilinears(self, length: int) -> list[Bilinear]:
        """The fields that are integrated out, for one cycle length."""
        return []

    def from_bilinears(self) -> tuple[Poly, Poly]:
        """What those add at one loop: to the function, without its logarithms, and to the slope."""
        return self.ring.constant(0), self.ring.constant(0)


class Closed(Background):
    """Exact polynomials in u and G, for one potential and any number of labelled legs.

    Each group of `unlabelled` legs has a further variable, which is cut off at their number.
    """

    def __init__(self, potential: Potential, unlabelled: Sequence[int] = ()) -> None:
        self.potential, self._unlabelled = potential, tuple(unlabelled)
        self.ring = fmpq_mpoly_ctx.get(("u", "G", *(f"x{i}" for i in range(len(unlabelled)))))
        self.propagator = self.ring.gen(1)
        self.sources = self.ring.gens()[2:]

    def lift(self, series: Series) -> Poly:
        """A polynomial in u as a member of the ring."""
        rest = (0,) * (1 + len(self.sources))
        return self.ring.from_dict({(n, *rest): c for n, c in enumerate(series.coeffs()) if c})

    def counterterm(self, loops: int, degree: int) -> Poly:
        return self.lift(self.potential.counterterm(loops, degree))

    def cut(self, spare: int) -> tuple[Poly, ...]:
        return tuple(x ** (n + 1) for x, n in zip(self.sources, self._unlabelled, strict=True))

    def copies(self, poly: Poly, times: int) -> Poly:
        return poly.inflate([times] * self.ring.nvars()) if self.sources else poly

    def constant(self, poly: Poly) -> fmpq:
        """The term without labelled legs, and with all the others."""
        return self.at_zero(poly)[(0, 0, *self._unlabelled)]

    def vertex(self, degree: int) -> Poly:
        return self.lift(self.potential.derivative(degree))

    def derivative(self, poly: Poly) -> Poly:
        by_u = poly.derivative("u") * self.lift(self.potential.du)
        return by_u + poly.derivative("G") * self.propagator**2 * self.vertex(3)

    def at_zero(self, poly: Poly) -> Poly:
        return poly.subs({"u": 0, "G": 1})

    def fraction(self, poly: Poly) -> tuple[Series, int]:
        """The polynomial P and the least n for which `poly` is P(u) G^n.

        Only the terms with all unlabelled legs are taken.
        """
        by_power: dict[int, Series] = {}
        for (n, power, *legs), coefficient in poly.terms():
            if tuple(legs) == self._unlabelled:
                by_power.setdefault(int(power), Series())[int(n)] = coefficient
        numerator, top = Series(), max(by_power, default=0)
        denominator = 1 - self.potential.derivative(2)
        for power in range(top + 1):
            numerator = numerator * denominator + by_power.get(power, Series())
        return numerator, top


class Truncated(Closed):
    """Series in u up to a few legs, which are much shorter than the closed forms."""

    def __init__(
        self, potential: Potential, legs: int, spare: int = 0, unlabelled: Sequence[int] = ()
    ) -> None:
        super().__init__(potential, unlabelled)
        self._length = legs + 1
        self.propagator = self.lift(inverse(1 - potential.derivative(2), self._length + spare))

    def cut(self, spare: int) -> tuple[Poly, ...]:
        return self.ring.gen(0) ** (self._length + spare), *super().cut(spare)


class General(Background):
    """A symbol for each derivative of any potential: v, V3, V4, ... and, at 0, c3, c4, ..."""

    def __init__(self, top_degree: int) -> None:
        self._degrees = range(3, top_degree + 1)
        self.ring = fmpq_mpoly_ctx.get(
            ("v", "G", *(f"{s}{m}" for s in "Vc" for m in self._degrees))
        )
        self._symbols = dict(zip(self.ring.names(), self.ring.gens(), strict=True))
        self.propagator = self._symbols["G"]

    def vertex(self, degree: int) -> Poly:
        return self._symbols.get("v" if degree == 2 else f"V{degree}", self.ring.constant(0))

    def derivative(self, poly: Poly) -> Poly:
        total = (poly.derivative("v") + poly.derivative("G") * self.propagator**2) * self.vertex(3)
        for degree in self._degrees:
            total += poly.derivative(f"V{degree}") * self.vertex(degree + 1)
        return total

    def at_zero(self, poly: Poly) -> Poly:
        bare = [self._symbols[f"c{degree}"] for degree in self._degrees]
        return poly.compose(self.ring.constant(0), self.ring.constant(1), *bare, *bare)
