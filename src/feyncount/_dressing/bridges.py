"""What happens to a count where it crosses a bridge, within a leaf or on the skeleton.

A bridge counts by the legs behind it: they decide whether it is singular, regular, off shell or a
link. `nosigma` also forbids a self-energy between two bridges. There is one just if a *block*, a
part that no bridge splits, has no leg of its own, two bridges or more, and legs beyond at most two
of them. For this, a monomial's mark says what is attached to the block in hand. It starts afresh
at each bridge.
"""

from collections.abc import Iterator

from feyncount._dressing.beyond import MANY, Beyond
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
        self._by_legs: dict[tuple[Monomial, int], Lines] = {}
        self._repeated_role = problem.repeated[1] if problem.repeated else 0
        self.beyond = Beyond(problem, self.ring)

    def leg(self, source: Monomial) -> Monomial:
        """The monomial of an external leg."""
        return self.ring.marked(self.beyond.leg(source), _SAFE)

    def weights(self, behind: Monomial, left: int = MANY) -> Lines:
        """The weights of a bridge with these sources behind it; `left` is as for `Beyond`."""
        if (behind, left) not in self._by_legs:
            side = list(self._nothing)
            for role, times in zip(self._roles, self.ring.sources(behind)[1:], strict=True):
                side[role] += times
            if left < MANY:  # the weights are those of a row with more legs; those go behind
                spare = sum(max(self._weights)) - sum(side) - self.beyond.legs(behind, left)
                side[self._repeated_role] += spare
            self._by_legs[behind, left] = self._weights[tuple(side)]
        return self._by_legs[behind, left]

    def cross(
        self, terms: Polynomial, field: int, copies: int = 1, bridges: int | None = None
    ) -> Polynomial:
        """Multiply what lies behind a bridge by its propagator; `field` enters that side.

        The terms stand for so many `copies` of that side, and there are as many `bridges` unless
        two copies share one.
        """
        ring, result = self.ring, dict[Monomial, int]()
        for monomial, value, left in self._cases(terms, copies):
            behind = ring.legs_of(monomial) // copies
            weight = ring.power(self.weights(behind, left)[field], bridges or copies)
            if self.marked:
                legs = ring.degree(behind)
                seen_from_here = _BRIDGE if self.beyond.legs(behind, left) else _EMPTY_BRIDGE
                if _MARKS[ring.mark_of(monomial)][seen_from_here] in _SELF_ENERGIES:
                    continue
                monomial = ring.marked(monomial, _BRIDGE if legs else _EMPTY_BRIDGE)
            ring.add_shifted(result, {monomial: value}, weight)
        return {m: n for m, n in result.items() if n} if self.beyond.varies else result

    def _cases(self, terms: Polynomial, copies: int) -> Iterator[tuple[Monomial, int, int]]:
        """The terms, each with the repeated legs that are left, where that can matter."""
        for monomial, value in terms.items():
            if self.beyond.varies and copies == 1 and self._depends(self.ring.legs_of(monomial)):
                yield from ((m, sign * value, n) for m, n, sign in self.beyond.cases(monomial))
            else:
                yield monomial, value, MANY

    def _depends(self, behind: Monomial) -> bool:
        """Whether it does. Every row has two repeated legs or more, and four legs in all."""
        if self.ring.degree(behind) < MANY:
            return False
        usual = self.weights(behind)
        differs = any(self.weights(behind, left) != usual for left in range(MANY))
        return differs or (self.marked and not self.beyond.legs(behind, 0))

    def close(self, terms: Polynomial) -> Polynomial:
        """Apply the rule to the last block of a diagram, and drop the marks."""
        terms = self.beyond.close(terms)
        if not self.marked:
            return terms
        result: Polynomial = {}
        for monomial, value in terms.items():
            if self.ring.mark_of(monomial) not in _SELF_ENERGIES:
                unmarked = self.ring.marked(monomial, 0)
                result[unmarked] = result.get(unmarked, 0) + value
        return result
