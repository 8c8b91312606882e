"""What happens to a count where it crosses a bridge, within a leaf or on the skeleton.

A bridge counts by the legs behind it: they decide whether it is singular, regular, off shell or a
link. `nosigma` also forbids a self-energy between two bridges. There is one just if a *block*, a
part that no bridge splits, has no leg of its own, two bridges or more, and legs beyond at most two
of them. For this, a monomial's mark says what is attached to the block in hand. It starts afresh
at each bridge.
"""

from feyncount._dressing.problem import Lines, Problem
from feyncount._tensors.ring import Monomial, Polynomial

# A block's bridges with legs beyond them, and all its bridges. A leg of its own makes it safe.
_STATES = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2), (3, 2)]
_EMPTY_BRIDGE, _BRIDGE, _SAFE = 1, 2, 6
_MARKS = [[_STATES.index((min(a + c, 3), min(b + d, 2))) for c, d in _STATES] for a, b in _STATES]
_SELF_ENERGIES = (3, 4, 5)


class Bridges:
    """The ring of a problem, with the mark if it needs one, and the rules for its bridges."""

    def __init__(self, problem: Problem) -> None:
        self._weights = problem.bridges
        kinds = set(self._weights.values())
        self.allowed = any(weight is not None for lines in kinds for weight in lines)
        self.marked = (
            "nosigma" in problem.options and self.allowed and problem.loops + problem.order > 0
        )
        self.alike = len(kinds) == 1 and not self.marked and "onshellx" not in problem.options
        self.ring = problem.ring(_MARKS if self.marked else ())
        self._roles = [role for _, role in problem.sources()]
        self._nothing = next(iter(self._weights))
        self._by_legs: dict[Monomial, Lines] = {}

    def leg(self, source: Monomial) -> Monomial:
        """The monomial of an external leg."""
        return self.ring.marked(source, _SAFE)

    def weights(self, behind: Monomial) -> Lines:
        """The weights of a bridge with these sources behind it."""
        if behind not in self._by_legs:
            side = list(self._nothing)
            for role, times in zip(self._roles, self.ring.sources(behind)[1:], strict=True):
                side[role] += times
            self._by_legs[behind] = self._weights[tuple(side)]
        return self._by_legs[behind]

    def cross(
        self, terms: Polynomial, field: int, copies: int = 1, bridges: int | None = None
    ) -> Polynomial:
        """Multiply what lies behind a bridge by its propagator; `field` enters that side.

        The terms stand for so many `copies` of that side, and there are as many `bridges` unless
        two copies share one.
        """
        ring, result = self.ring, dict[Monomial, int]()
        for monomial, value in terms.items():
            behind = ring.legs_of(monomial) // copies
            weight = ring.power(self.weights(behind)[field], bridges or copies)
            if self.marked:
                legs = ring.degree(behind)
                seen_from_here = _BRIDGE if legs < ring.legs else _EMPTY_BRIDGE
                if _MARKS[ring.mark_of(monomial)][seen_from_here] in _SELF_ENERGIES:
                    continue
                monomial = ring.marked(monomial, _BRIDGE if legs else _EMPTY_BRIDGE)
            ring.add_shifted(result, {monomial: value}, weight)
        return result

    def close(self, terms: Polynomial) -> Polynomial:
        """Apply the rule to the last block of a diagram, and drop the marks."""
        if not self.marked:
            return terms
        result: Polynomial = {}
        for monomial, value in terms.items():
            if self.ring.mark_of(monomial) not in _SELF_ENERGIES:
                unmarked = self.ring.marked(monomial, 0)
                result[unmarked] = result.get(unmarked, 0) + value
        return result
