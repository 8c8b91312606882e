"""Counts for a boson with matter, from the generating function of its open lines.

That function is a polynomial in x for the bosons, hbar, a variable for the lines of each coupling,
and one for the loops that are counted. Legs have labels, so options are operations on it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from math import factorial, prod

from flint import fmpq, fmpq_mpoly_ctx

from feyncount._integrals.background import Poly
from feyncount._integrals.expansion import Expansion
from feyncount._integrals.generating import counterterms, generating
from feyncount._integrals.integral import trim
from feyncount._integrals.matter import WithMatter
from feyncount._integrals.scope import Coupling, Matter, OpenLegs
from feyncount._integrals.series import Series, X, fraction

Counts = dict[tuple[int, int], Fraction]  # by loop order, and by the loops that are counted


def count_lines(
    matter: Matter,
    wanted: Collection[OpenLegs],
    loops: int,
    options: frozenset[str],
    weighted: bool,
    counted: Collection[str] = (),
) -> dict[OpenLegs, Counts]:
    """The diagrams up to a loop order, for one way to join the legs into lines."""
    amputate = "onshell" in options and "onepi" not in options
    bosons, lines = max(legs.bosons for legs in wanted), dict[Coupling, int]()
    for coupling, number in (line for legs in wanted for line in legs.lines):
        lines[coupling] = max(number, lines.get(coupling, 0))
    if amputate and bosons:  # that needs the boson's propagator
        bosons = max(bosons, 2)
    function = _Function(bosons, loops, lines)
    function.integrate(matter, max(legs.open for legs in wanted), options, weighted, counted)
    if "onepi" in options and lines:
        function.cut_lines()
    return {legs: function.counts(legs, amputate) for legs in wanted}


class _Function:
    def __init__(self, bosons: int, loops: int, lines: dict[Coupling, int]) -> None:
        self._bosons, self._loops, self._lines = bosons, loops, lines
        self._ring = fmpq_mpoly_ctx.get(("x", "hbar", *(f"e{n}" for n in range(len(lines))), "y"))
        caps = bosons, loops, *lines.values()
        self._cut = tuple(self._ring.gen(n) ** (cap + 1) for n, cap in enumerate(caps))
        self._whole = self._ring.constant(0)

    def integrate(
        self,
        matter: Matter,
        spent: int,
        options: frozenset[str],
        weighted: bool,
        counted: Collection[str],
    ) -> None:
        """With `onepi`, bridges remain on the open lines only. Bare propagators are included."""
        onepi, top, length = "onepi" in options, self._loops + spent, self._bosons + 1
        fermions = [field.name for field in matter.theory.fields if field.fermion]
        even = fermions if "floop" in options else []
        background = WithMatter(matter, self._bosons, top, self._lines, even, counted)
        one_leg = WithMatter(matter, 1, 0, dict.fromkeys(self._lines, 0), even, counted)
        terms = counterterms(background.potential, self._loops, options, weighted, one_leg)
        terms = terms.padded(spent)
        zero = one_leg.ring.constant(0)  # which turns plain numbers into polynomials
        terms.linear[:] = [trim(zero + term, one_leg.cut(0)) for term in terms.linear]
        values, slopes = generating(background, terms, weighted, onepi)
        expansion = Expansion(background.potential, length, 0, onepi)
        trees = expansion.trees().integral() + (0 if onepi else X**2 / 2)
        found = _terms(trees, 0, *[0] * len(self._lines), 0)
        for order in range(1, top + 1):
            at_zero = _by_rest(background.at_zero(values[order]))
            by_slope = _by_rest(slopes[order])
            for rest in at_zero.keys() | by_slope.keys():
                lines = sum(rest[:-1])  # each is a loop that was cut open
                if lines <= min(order, spent):
                    series = expansion.derivative(by_slope[rest]).integral() + at_zero[rest]
                    found |= _terms(series, order - lines, *rest)
        self._whole = trim(self._ring.from_dict(found), self._cut)

    def _product(self, factors: Iterable[Poly]) -> Poly:
        result = self._ring.constant(1)
        for factor in factors:
            result = trim(result * factor, self._cut)
        return result

    def _inverse(self, series: Poly) -> Poly:
        """Of one that starts with 1, by Newton's iteration."""
        result = self._ring.constant(1)
        while not (error := 1 - self._product([series, result])).is_zero():
            result += self._product([result, error])
        return result

    def cut_lines(self) -> None:
        """Legendre's transformation, where each variable e is a source times its conjugate.

        The fields' product is e (dW/de)^2. Each round makes its inverse right for one more line.
        """
        fields = [*self._ring.gens()[2:-1]]
        slopes, sources = [self._whole.derivative(2 + n) for n in range(len(fields))], fields

        def at_sources(poly: Poly) -> Poly:
            total = self._ring.constant(0)
            for powers, own in _by_lines(poly).items():
                factors = (s for s, n in zip(sources, powers, strict=True) for _ in range(n))
                total += self._product([own, *factors])
            return total

        for _ in range(sum(self._lines.values())):
            bare = (self._inverse(at_sources(slope)) for slope in slopes)
            sources = [self._product([e, b, b]) for e, b in zip(fields, bare, strict=True)]
        twice = sum(2 * e * slope for e, slope in zip(fields, slopes, strict=True))
        self._whole = at_sources(self._whole - twice) + 2 * sum(fields)

    def _part(self, legs: OpenLegs) -> Poly:
        """The count for these legs, as a series in hbar and y."""
        powers = legs.bosons, *(dict(legs.lines).get(coupling, 0) for coupling in self._lines)
        found = {
            (0, order, *[0] * len(lines), marks): c * prod(map(factorial, powers))
            for (bosons, order, *lines, marks), c in self._whole.terms()
            if (bosons, *lines) == powers
        }
        return self._ring.from_dict(found)

    def counts(self, legs: OpenLegs, amputate: bool) -> Counts:
        """With `amputate`, every leg has a bare propagator in place of the full one."""
        part, size = self._part(legs), legs.bosons + 2 * legs.open
        if amputate and size == 2:
            part = 2 - self._inverse(part)
        elif amputate:
            full = [
                (OpenLegs(2, ()), legs.bosons),
                *((OpenLegs(0, ((c, 1),)), 2 * n) for c, n in legs.lines),
            ]
            bare = [(self._inverse(self._part(own)), times) for own, times in full if times]
            part = self._product([part, *(own for own, times in bare for _ in range(times))])
        counts = {(int(powers[1]), int(powers[-1])): fraction(c) for powers, c in part.terms()}
        return {key: n for key, n in counts.items() if 2 * key[0] + size > 2}


def _terms(series: Series, *powers: int) -> dict[tuple[int, ...], fmpq]:
    """Those of a series in x, times these powers of the other variables."""
    return {(n, *powers): c for n, c in enumerate(series.coeffs()) if c}


def _by_rest(poly: Poly) -> dict[tuple[int, ...], Series]:
    """A polynomial of the background, as series in u."""
    found: dict[tuple[int, ...], Series] = defaultdict(Series)
    for (n, _, *rest), coefficient in poly.terms():
        found[tuple(map(int, rest))][int(n)] = coefficient
    return found


def _by_lines(poly: Poly) -> dict[tuple[int, ...], Poly]:
    found: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for (bosons, order, *lines, marks), coefficient in poly.terms():
        found[tuple(map(int, lines))][bosons, order, *[0] * len(lines), marks] = coefficient
    return {powers: poly.context().from_dict(terms) for powers, terms in found.items()}
