"""The vertices that can occur any number of times in a diagram with many legs X.

Such an *insertion* has leaves of X in all places but two, and lies along a line or within a leaf.
It is *free* if it adds to none of the sums that a selection bounds.
"""

from collections.abc import Iterator
from typing import NamedTuple

from feyncount._model.parts import Vertex
from feyncount._plans.gradings import Weights, plain_weights
from feyncount._plans.pose import Roles, on_bridge
from feyncount._request.request import Request
from feyncount._request.selection import Bound, Total
from feyncount._runtime.errors import FeyncountError

_EACH_SIDE = 2  # legs X, from which a bridge does not tell how many there are


class NoClosedForm(FeyncountError):
    """The counts have no generating function that is known to be rational."""


class Insertion(NamedTuple):
    """A vertex by its place in the theory, and its two fields beside so many `leaves`."""

    vertex: int
    ends: tuple[int, int]
    leaves: int


class Insertions:
    """Those of a `stripped` request, with numbers for the fields.

    A *kind* of line is None for a chord, or what lies behind a bridge with many X on either side.
    """

    def __init__(self, request: Request) -> None:
        theory, repeat = request.theory, request.repeat
        assert repeat
        self._theory, self.names = theory, [*theory.by_name]
        self.anti = [self.names.index(theory.anti(name)) for name in self.names]
        self.field = self.names.index(repeat.leg.fields[0])
        self.vertices: list[Vertex] = [v for v in theory.vertices if not v.loops]
        fixed = request.fixed_legs
        self._roles = Roles(request.selection.named_legs(), [None] * (fixed + 2 * _EACH_SIDE))
        role, sizes = self._roles.of_leg[-1], self._roles.sizes
        self.in_leaves = tuple(_EACH_SIDE if own == role else 0 for own in range(len(sizes)))
        self.kinds: list[tuple[int, ...] | None] = [None]
        self.kinds += (
            s for s in self._roles.sides() if _EACH_SIDE <= s[role] <= sizes[role] - _EACH_SIDE
        )
        self.all = [own for n, v in enumerate(self.vertices) for own in self._of(n, v)]

    def _of(self, number: int, vertex: Vertex) -> Iterator[Insertion]:
        others = [f for f in map(self.names.index, vertex.fields) if f != self.field]
        if len(others) <= 2:
            a, b = [*others, self.field, self.field][:2]
            yield from (
                Insertion(number, ends, len(vertex.fields) - 2) for ends in {(a, b), (b, a)}
            )

    def weights(self, total: Total) -> Weights:
        """What vertices and lines add to a sum."""
        return plain_weights(self._theory, self.vertices, total)

    def on_lines(self, weights: Weights, kind: tuple[int, ...] | None) -> tuple[int, ...]:
        """What a line of one kind adds, for each field."""
        if kind is None:
            own = weights.fields if weights.kind in ("iprop", "chord") else ()
        else:
            own = on_bridge(weights, kind, self._roles, self.anti)
        return own or (0,) * len(self.names)

    def costs(self, total: Total) -> set[int]:
        """What an insertion, with the line that follows it, can add to a sum; without 0."""
        weights = self.weights(total)
        ends = {end for insertion in self.all for end in insertion.ends}
        ends |= {self.anti[end] for end in ends}
        lines = {self.on_lines(weights, kind) for kind in self.kinds}
        found = {weights.vertices[insertion.vertex] for insertion in self.all}
        return (found | {own[end] for own in lines for end in ends}) - {0}

    def sign(self, total: Total) -> int:
        """1 or -1 if insertions drive a sum that way, and 0 if they leave it alone."""
        if not self.costs(total):
            return 0
        weights = plain_weights(self._theory, self._theory.vertices, total)
        signs = {1 if n > 0 else -1 for n in (*weights.vertices, *weights.fields) if n}
        if len(signs) > 1:
            raise NoClosedForm(
                "a bounded sum has terms of either sign, so that any number of them can cancel, "
                "and the function need not be rational in phi; leave that bound out"
            )
        return signs.pop()

    def limit(self, bound: Bound) -> int | None:
        """The most insertions that can add to the sum of a bound; None if it sets no limit."""
        sign = self.sign(bound.total)
        end = bound.high if sign > 0 else bound.low
        if sign and (end is None or not bound.holds):
            return None
        return max(sign * (end or 0), 0) // min(map(abs, self.costs(bound.total)), default=1)
