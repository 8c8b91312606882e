"""The generating functions of a one-field theory, loop order by loop order.

Options are counterterms: extra vertices, with negative counts, that cancel what an option forbids.
They have the form hbar^l (sum over j of a[l][j] V^(j)(phi) + t[l] phi), where V includes the
model's own counterterms. An unlabelled leg is a one-point counterterm too: it costs a loop order,
which is given back in the end.
"""

from typing import NamedTuple

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from feyncount._integrals.background import Background, Poly, Truncated
from feyncount._integrals.integral import Action, connected, trim
from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series


class Counterterms(NamedTuple):
    """For each loop order: a[l] as a polynomial in the number j of derivatives, and t[l]."""

    derivatives: list[Series]
    linear: list[fmpq | Poly]

    def padded(self, orders: int) -> "Counterterms":
        """With room for further orders, at which only unlabelled legs will matter."""
        return Counterterms(
            self.derivatives + [Series()] * orders, self.linear + [fmpq(0)] * orders
        )

    def vertex(self, background: Background, loops: int, degree: int) -> Poly:
        """A derivative of the potential's term of one loop order, without t."""
        total = background.ring.constant(0)
        for own in range(loops + 1):
            for j, a in enumerate(self.derivatives[loops - own].coeffs()):
                if a:
                    total += a * (
                        background.counterterm(own, degree + j)
                        if own
                        else background.vertex(degree + j)
                    )
        return total


class Generating(NamedTuple):
    """For each loop order from 1 (0 is unused): the function, and its derivative by phi.

    `values` lacks the term t*phi and the logarithm of one loop; at 0 it counts vacuum diagrams.
    """

    values: list[Poly]
    slopes: list[Poly]


def counterterms(
    potential: Potential,
    loops: int,
    options: frozenset[str],
    weighted: bool,
    one_leg: Background | None = None,
) -> Counterterms:
    """The counterterms for `noselfloop`, `nosnail` and `notadpole`; tadpoles need `one_leg`."""
    terms = none(0)
    pieces = [Series([1])]
    for order in range(1, loops + 1):
        # What hangs on a vertex multiplies its derivatives by `pieces`; a is the inverse of that.
        if "nosnail" in options:
            pieces.append(_legless_pieces(potential, terms, order, weighted))
        elif "noselfloop" in options:
            pieces.append(pieces[-1].left_shift(2) / (2 * order if weighted else 1))
        else:
            pieces.append(Series())
        products = (pieces[n] * terms.derivatives[order - n] for n in range(1, order + 1))
        terms.derivatives.append(-sum(products, Series()))
        terms.linear.append(fmpq(0))
        if "nosnail" in options or ("notadpole" in options and "onepi" not in options):
            own = one_leg or Truncated(potential, 1)
            tadpoles = own.at_zero(generating(own, terms, weighted).slopes[order])
            terms.linear[order] = -tadpoles if one_leg else -tadpoles[0, 0]
    return terms


def none(loops: int) -> Counterterms:
    """The plain theory up to a loop order."""
    return Counterterms([Series([1])] + [Series()] * loops, [fmpq(0) for _ in range(loops + 1)])


def generating(
    background: Background, terms: Counterterms, weighted: bool, onepi: bool = False
) -> Generating:
    """The functions up to the counterterms' loop order. For `onepi`, phi stands for x.

    A 1PI function is a connected one in which a one-point vertex cancels every tadpole, with or
    without legs. That vertex is minus the derivative of the lower orders. Only the unlabelled
    legs then still hang on a bridge.
    """
    loops = len(terms.linear) - 1
    zero, v = background.ring.constant(0), background.vertex(2)
    if weighted:
        values, slopes = [zero, zero], [zero, background.vertex(3) * background.propagator / 2]
    else:
        values = [zero, v / 2 + v**2 / 4]
        slopes = [zero, background.vertex(3) * (1 + v + background.propagator) / 2]
    legs = zero + (terms.linear[1] if onepi and loops else 0)
    value, slope = background.from_bilinears()
    values[1], slopes[1] = values[1] + value, slopes[1] + slope + legs * v
    integrals = list(values)
    # One integral gives all orders, unless each needs the derivatives of those before it.
    for last in range(2 if onepi else max(2, loops), loops + 1):
        kept, cut = _vertices(background, terms, 2 * last - 2), background.cut(loops - last)
        if onepi:
            kept |= {(2 * n - 1, 1): (legs if n == 1 else zero) - slopes[n] for n in range(1, last)}
        moved = {key: background.at_zero(vertex) for key, vertex in kept.items()}
        action = Action(
            kept,
            moved,
            v,
            background.propagator,
            weighted,
            cut,
            background.copies,
            background.bilinears,
        )
        integrals += connected(action, 2 * last - 2)[len(values) - 1 :]
        values += integrals[len(values) :]
        if (
            not legs.is_zero()
        ):  # a leg is no bridge, so what the one-point vertex took there returns
            values[last] += trim(
                legs * (slopes[last - 1] + terms.vertex(background, last - 1, 1)), cut
            )
        slopes += map(background.derivative, values[len(slopes) :])
    constants = [background.at_zero(value) for value in integrals]
    for order in range(1, loops + 1):
        values[order] += terms.vertex(background, order, 0)
        slopes[order] += terms.vertex(background, order, 1) + (0 if onepi else terms.linear[order])
        # The logarithm also holds k copies of a vacuum diagram, which a symmetry may rotate.
        if not (weighted):
            for k in range(2, order):
                if (order - 1) % k == 0:
                    copies = background.copies(constants[(order - 1) // k + 1], k)
                    values[order] += copies * fmpz(k).moebius_mu() / k
    return Generating(values, slopes)


def _vertices(background: Background, terms: Counterterms, top: int) -> dict[tuple[int, int], Poly]:
    """The vertices with open lines up to an order, which is degree - 2 + 2*loops."""
    vertices = {}
    for loops, linear in enumerate(terms.linear):
        for degree in range(1 if loops else 3, top + 3 - 2 * loops):
            vertex = terms.vertex(background, loops, degree) + (linear if degree == 1 else 0)
            if not vertex.is_zero():
                vertices[degree - 2 + 2 * loops, degree] = vertex
    return vertices


def _legless_pieces(
    potential: Potential, terms: Counterterms, loops: int, weighted: bool
) -> Series:
    """All that can hang on one vertex with so many loops, by the number j of half-edges.

    These are the vacuum diagrams with one marked vertex of degree j. Tadpoles are cancelled apart.
    """
    ring, vacuum = fmpq_mpoly_ctx.get(("mark", "j")), Truncated(potential, 0)
    mark, j = ring.gens()
    bare = {key: ring.constant(v[0, 0]) for key, v in _vertices(vacuum, terms, 2 * loops).items()}
    marked = {(n, n): mark * j**n + bare.get((n, n), 0) for n in range(2, 2 * loops + 1)}
    action = Action(bare | marked, bare, ring.constant(0), ring.constant(1), weighted, (mark**2,))
    pieces = connected(action, 2 * loops)[loops]
    return Series([pieces[1, n] for n in range(2 * loops + 1)])
