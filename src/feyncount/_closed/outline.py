"""What is known of a generating function before any count: a denominator, and a bound on degrees.

Strip a diagram of its leaves of X and of its free insertions. What is left is one of finitely many
*cores*: its ends are the m other legs and up to K limited insertions, so with L loops it has at
most 2(m + K) + 3L - 3 lines. Each line stands for an entry of G, and each vertex for a polynomial
in phi. So the function is P/Q, where Q is the common denominator of G to the power of the lines,
and the degree of P follows from how each factor grows with phi. That many counts then determine P.

Symmetries and options only put simpler factors in the place of some: 1 for a bare line, v for a
line with one vertex, 1/(1 + v) for a sign on each vertex, and x for a part with a single leg.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import factorial
from typing import NamedTuple

from feyncount._closed.insertions import Insertions, NoClosedForm
from feyncount._closed.lines import Matrix, Mixing, mixings
from feyncount._closed.rational import potential_with
from feyncount._integrals.potential import Potential
from feyncount._integrals.series import Series, X
from feyncount._plans.plan import BRIDGE_OPTIONS
from feyncount._request.request import Request
from feyncount._request.selection import Bound, FermionLoops, LegVertices, LineSum
from feyncount._runtime.wording import quote

_MANY_LEGS = 100
_SPARE = 3  # counts beyond those that are needed, as a check


class Outline(NamedTuple):
    """The numerator over this `denominator` has at most the `degree`.

    `poles` has the denominator of G for each group of fields.
    """

    potential: Potential
    denominator: Series
    degree: int
    poles: list[tuple[Series, tuple[str, ...]]]

    @property
    def terms(self) -> int:
        """How many counts are taken."""
        return self.degree + 1 + _SPARE


def outline(request: Request, insertions: Insertions, loops: int) -> Outline:
    """For a `stripped` request whose selection is one of the `pieces`."""
    free = _Free(request, insertions)
    potential, found = free.potential(), [*free.mixings()]
    common = Series([1])
    for mixing in found:
        common *= mixing.denominator // common.gcd(mixing.denominator)
    lines = max(2 * (request.fixed_legs + free.limited) + 3 * loops - 3, 0)
    each_line = max([0, *(mixing.degree for mixing in found)])
    growth = lines * each_line + _growth(request, free, potential, loops, lines)
    poles = [(b.denominator, tuple(insertions.names[f] for f in b.fields)) for b in found]
    return Outline(potential, common**lines, lines * common.degree() + growth, poles)


class _Free:
    """The insertions that a piece leaves free, and how many `limited` ones it allows."""

    def __init__(self, request: Request, insertions: Insertions) -> None:
        self._request, self._insertions, selection = request, insertions, request.selection
        (self.options,) = selection.signed_options(_MANY_LEGS)
        bounds = [*selection.bounds]
        if self.options & {"onepi", "onevi"}:
            bounds.append(Bound(LineSum(BRIDGE_OPTIONS["onepi"]), 0, 0))
        self.limited = sum(insertions.limit(bound) or 0 for bound in bounds)
        self._weights = [insertions.weights(b.total) for b in bounds if insertions.sign(b.total)]
        self._all = [
            i for i in insertions.all if not any(w.vertices[i.vertex] for w in self._weights)
        ]
        self.totals = [b.total for b in bounds] + [s.total for s in request.by if s.total]

    def _fields(self, kind: tuple[int, ...] | None) -> frozenset[int]:
        """Those whose lines of one kind are free."""
        costs = [self._insertions.on_lines(weights, kind) for weights in self._weights]
        return frozenset(
            f for f in range(len(self._insertions.names)) if not any(c[f] for c in costs)
        )

    def potential(self) -> Potential:
        """That of the free vertices of X alone. Refuses if its leaves can end in another field."""
        own, free = self._insertions, self._fields(self._insertions.in_leaves)
        name = own.names[own.field]
        roots = [insertion for insertion in self._all if insertion.ends[0] == own.field]
        for _, (_, root), leaves in roots:
            if root != own.field and root in free:
                other = own.names[root]
                raise NoClosedForm(
                    f"the trees of {quote(name)} mix with those of other fields, through the "
                    f"vertex {quote(' '.join([name] * (leaves + 1) + [other]))}, so the function "
                    f"is not rational in one phi; forbid that propagator with '/ {other}'"
                )
        alone = [i.leaves + 2 for i in roots if i.ends[1] == own.field and own.field in free]
        return potential_with(alone)

    def mixings(self) -> Iterator[Mixing]:
        """Those of every kind of line, also with only the fields that an option looks at."""
        own, theory = self._insertions, self._request.theory
        fields = [theory.by_name[name] for name in own.names]
        chords, fermions = self._fields(None), {n for n, f in enumerate(fields) if f.fermion}
        kinds = {(self._fields(kind), 1) for kind in own.kinds}
        sets = [total.fields for total in self.totals if isinstance(total, FermionLoops)]
        groups = {chords}
        for names in sets:
            groups |= {g & {n for n, f in enumerate(fields) if f.name in names} for g in groups}
        for group in groups:
            kinds |= {(group, 1), (group & fermions, 1)}
            kinds |= {(group & fermions, -1)} if self.options & {"floop", "bipart"} else set()
            kinds |= {(group, -1)} if "bipart" in self.options else set()
        for group, sign in kinds:
            yield from mixings(self._matrix(group, sign))

    def _matrix(self, fields: frozenset[int], sign: int) -> Matrix:
        """From the field that enters an insertion to the one that enters the next."""
        v: dict[tuple[int, int], Series] = defaultdict(Series)
        for _, (a, b), leaves in self._all:
            if {a, self._insertions.anti[b]} <= fields:
                v[a, self._insertions.anti[b]] += sign * X**leaves / factorial(leaves)
        return v


def _growth(request: Request, free: _Free, potential: Potential, loops: int, lines: int) -> int:
    """The highest power of phi that a core can bring, beside that of its G's.

    A vertex brings one power for each of its places that holds a leaf of X.

    - A core has up to 2L + m - 2 vertices with three lines or more, and one more for each marked
    vertex. Each brings `at_branch` powers at most. - The `marked` ones are the limited insertions
    and the counterterms. They may have any lines. - A line that a symmetry reverses, or that
    `nodiloop` looks at, may be a single vertex with two lines. Only edges of the skeleton can be
    such, unless legs or counterterms can move too. - `onshell` and its kin subtract parts with a
    single leg X, which are multiples of x. Each such part has a loop of its own. - Where an own leg
    is told from a leaf, a place holds x or phi - x in place of phi, and up to one vertex is split
    off each line that ends in a leg or a tadpole.
    """
    assert request.repeat
    theory, selection, legs = request.theory, request.selection, request.fixed_legs
    name, x = request.repeat.leg.fields[0], (X - potential.derivative(1)).degree()
    held = [(v.fields.count(name), len(v.fields)) for v in theory.vertices]
    at_any = max([2 * theory.makes_counterterms, *(n for n, _ in held)])
    at_branch, along = (max([0, *(min(n, size - k) for n, size in held)]) for k in (3, 2))
    marked = free.limited + (loops if theory.has_counterterms else 0)
    vertices = max(2 * loops + legs + marked - 2, 0) * at_branch + marked * at_any
    if "onshellx" in free.options or any(isinstance(t, LegVertices) for t in free.totals):
        vertices = (vertices + (loops + legs + 1) * along) * x  # they tell own legs from leaves
    movable = selection.symmetrize or theory.has_counterterms
    with_one_vertex = lines if movable else max(3 * loops - 3, loops)
    single_legs = loops if "onshell" in free.options else 0
    whole = vertices + with_one_vertex * along + single_legs * x
    return max(whole, 2 * x, 2 * at_any)  # the first rows, and `onevi`, have rules of their own
