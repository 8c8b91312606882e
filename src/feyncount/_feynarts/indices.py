"""Follow the values of the legs' indices through the deltas of a diagram of classes."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import permutations, product

from feyncount._combinatorics.sets import tied
from feyncount._diagrams.diagram import Diagram
from feyncount._readers.feynarts.classes import Coupling, Member, Ties
from feyncount._readers.feynarts.restrictions import Restrictions, has_indices

Line = tuple[Member, int]  # the field that enters a vertex, and the number of its leg or propagator


class IndexTest:
    """A diagram fails if its deltas tie two different values, or fix a vertex that is excluded.

    `legs` are the fields that enter it.
    """

    def __init__(
        self, couplings: Sequence[Coupling], restrictions: Restrictions, legs: Sequence[Member]
    ) -> None:
        self._restrictions, self._legs = restrictions, legs
        self._couplings: dict[Hashable, list[Coupling]] = defaultdict(list)
        self._members = {
            own.name: own for c in couplings for f in c.fields for own in (f, f.conjugate())
        }
        for coupling in couplings:
            self._couplings[coupling.order, *sorted(f.name for f in coupling.fields)].append(
                coupling
            )
        values = {
            (index, n)
            for leg in legs
            for index, n in zip(leg.of.indices, leg.values, strict=False)
            if n is not None
        }
        kinds = set()
        for fields, _, ties in couplings:
            for pair in ties:
                own = {fields[end[0]].of.indices[end[1]] for end in pair if isinstance(end, tuple)}
                values |= {(index, end) for end in pair if isinstance(end, int) for index in own}
                kinds.add(len(own))
        by_points = any(has_indices(own) for _, patterns in restrictions.points for own in patterns)
        can_clash = (
            len({n for _, n in values}) > 1 if 2 in kinds else len(dict(values)) < len(values)
        )
        self.is_needed = bool(can_clash or (values and by_points))

    def passes(self, diagram: Diagram) -> bool:
        """Like fields may take the places of their vertex in any way."""
        at: list[list[Line]] = [[] for _ in diagram.vertices]
        for number, ((vertex, _), leg) in enumerate(zip(diagram.legs, self._legs, strict=True)):
            at[vertex].append((leg._replace(values=()), number))
        for number, (a, b, name) in enumerate(diagram.propagators, len(self._legs)):
            at[a].append((self._members[name].conjugate(), number))
            at[b].append((self._members[name], number))
        orders = [vertex.loops for vertex in diagram.vertices]
        ways = (set(self._ties(lines, order)) for lines, order in zip(at, orders, strict=True))
        return any(self._holds(way, at, orders) for way in product(*ways))

    def _ties(self, lines: list[Line], order: int) -> Iterator[Ties]:
        """Those of a vertex, between the indices of lines."""
        for fields, _, ties in self._couplings[order, *sorted(field.name for field, _ in lines)]:
            for own in permutations(lines) if ties else [lines]:
                if not ties or all(
                    field == wanted for (field, _), wanted in zip(own, fields, strict=True)
                ):
                    ends = (
                        [(own[e[0]][1], e[1]) if isinstance(e, tuple) else e for e in pair]
                        for pair in ties
                    )
                    yield frozenset((a, b) for a, b in ends)

    def _holds(self, ties: Sequence[Ties], at: list[list[Line]], orders: list[int]) -> bool:
        given = [
            ((n, k), value)
            for n, leg in enumerate(self._legs)
            for k, value in enumerate(leg.values)
            if value is not None
        ]
        groups = tied([*given, *(pair for own in ties for pair in own)])
        values = {end: [n for n in group if isinstance(n, int)] for end, group in groups.items()}
        if any(len(own) > 1 for own in values.values()):
            return False

        def known(line: Line) -> Member:
            field, number = line
            own = (values.get((number, k), []) for k in range(len(field.of.indices)))
            return field._replace(values=tuple(each[0] if each else None for each in own))

        vertices = zip(at, orders, strict=True)
        return not any(
            self._restrictions.removes([*map(known, lines)], order) for lines, order in vertices
        )
