"""Turn bounds on sums over vertices and propagators into variables of the ring.

A ring variable counts upward from zero and is cut off at a cap, which is what makes a tight bound
cheap. Two identities bring every sum into that form: the vertices' total of (size - 2) is
2*loops + legs - 2, and a graph has loops - 1 more propagators than vertices.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from feyncount._model.parts import Vertex, size
from feyncount._model.theory import Theory
from feyncount._request.selection import (
    Bound,
    DegreeCount,
    FermionLoops,
    LegVertices,
    LineKind,
    LineSum,
    Link,
    OrderSum,
    Total,
)


class Weights(NamedTuple):
    """What each vertex adds to a sum, and each field's propagators of one kind."""

    vertices: tuple[int, ...]
    kind: LineKind
    fields: tuple[int, ...]
    link: Link | None
    touch: LegVertices | None = None  # in place of all those
    closed: frozenset[str] = frozenset()  # or the fields whose loops are counted


class Measure(NamedTuple):
    """A diagram's sum is `offset` plus its total of `weights` (none below 0), at most `most`."""

    weights: Weights
    offset: int
    most: int


Window = dict[Weights, tuple[int, int]]  # the least and the most for each total


_FEW_TERMS = 4  # beyond these, a bound avoids a difference of two counts even at a higher cap


def plain_weights(theory: Theory, vertices: Sequence[Vertex], total: Total) -> Weights:
    """The weights of a sum as it is defined; they may be negative."""
    names = theory.by_name
    nothing = Weights((0,) * len(vertices), "iprop", (0,) * len(names), None)
    if isinstance(total, LegVertices):
        return nothing._replace(touch=total)
    if isinstance(total, FermionLoops):
        return nothing._replace(closed=total.fields)
    if isinstance(total, OrderSum):
        factors = dict(total.weights)
        sums = [
            sum([factors[o] * n for o, n in v.orders.items() if o in factors]) for v in vertices
        ]
        return nothing._replace(vertices=tuple(sums))
    if isinstance(total, DegreeCount):
        return nothing._replace(
            vertices=tuple(int(total.degree in (None, len(v.fields))) for v in vertices)
        )

    assert isinstance(total, LineSum)

    def weight(field: str) -> int:
        if total.weights is None:
            return 1
        alike = (field,) if total.link else (field, theory.anti(field))
        return sum(w for name, w in total.weights if name in alike)

    return Weights(nothing.vertices, total.kind, tuple(map(weight, names)), total.link)


class Grader:
    """Measures the diagrams with given vertices to choose from, legs, loops and counterterms."""

    def __init__(
        self, theory: Theory, vertices: Sequence[Vertex], legs: int, loops: int, order: int
    ) -> None:
        self._theory, self._vertices, self._loops = theory, vertices, loops
        self._excess = [size(vertex) - 2 for vertex in vertices]
        self._budget = 2 * (loops + order) + legs - 2

    def measure(self, total: Total, sign: int = 1) -> Measure:
        """Express a sum, or with `sign` -1 its negative, by weights that are not negative."""
        plain = plain_weights(self._theory, self._vertices, total)
        if isinstance(total, LegVertices):
            return Measure(plain, 0, len(total.legs) * (len(total.legs) + 1) ** total.exclusive)
        if isinstance(total, FermionLoops):
            return Measure(plain, 0, self._loops)
        on_vertices, on_lines = ([sign * w for w in own] for own in (plain.vertices, plain.fields))
        lift = max(0, -min(on_lines, default=0))
        on_lines = [weight + lift for weight in on_lines]
        pairs = [(w - lift, excess) for w, excess in zip(on_vertices, self._excess, strict=True)]
        slope = min((w // excess for w, excess in pairs), default=0)
        pairs = [(w - slope * excess, excess) for w, excess in pairs]
        most = max((w * self._budget // excess for w, excess in pairs), default=0)
        most += max(on_lines, default=0) * (self._budget + self._loops - 1)
        weights = plain._replace(vertices=tuple(w for w, _ in pairs), fields=tuple(on_lines))
        return Measure(weights, slope * self._budget - lift * (self._loops - 1), most)

    def windows(self, bounds: Iterable[Bound], positive: bool = False) -> list[tuple[int, Window]]:
        """Windows whose counts, times their signs, add up to the count within all bounds.

        If `positive`, upper bounds give a single window.
        """
        terms: list[tuple[int, Window]] = [(1, {})]
        for bound in bounds:
            terms = [
                (sign * other_sign, both)
                for other_sign, other in self._expand(
                    bound, not positive and len(terms) < _FEW_TERMS
                )
                for sign, window in terms
                if (both := _intersect(window, other)) is not None
            ]
        return terms

    def _expand(self, bound: Bound, may_double: bool) -> list[tuple[int, Window]]:
        ways = [self._window(self.measure(bound.total), bound.low, bound.high)]
        if isinstance(bound.total, OrderSum | DegreeCount):  # near its maximum, count down
            low, high = (None if n is None else -n for n in (bound.high, bound.low))
            ways.append(self._window(self.measure(bound.total, -1), low, high))

        def cost(way: tuple[bool, Window]) -> tuple[bool, int]:
            doubles = way[0] != bound.holds and bool(way[1])
            return doubles and not may_double, sum(high for _, high in way[1].values())

        inside, window = min(ways, key=cost)
        if inside == bound.holds:
            return [(1, window)]
        return [(1, {}), (-1, window)] if window else []

    @staticmethod
    def _window(measure: Measure, low: int | None, high: int | None) -> tuple[bool, Window]:
        """A window, and whether the range is its inside or its outside."""
        low = 0 if low is None else max(0, low - measure.offset)
        high = measure.most if high is None else min(measure.most, high - measure.offset)
        if low > high:
            return False, {}
        if high < measure.most:
            return True, {measure.weights: (low, high)}
        return (False, {measure.weights: (0, low - 1)}) if low else (True, {})


def _intersect(first: Window, second: Window) -> Window | None:
    both = dict(first)
    for weights, (low, high) in second.items():
        old_low, old_high = both.get(weights, (low, high))
        both[weights] = max(low, old_low), min(high, old_high)
    return both if all(low <= high for low, high in both.values()) else None
