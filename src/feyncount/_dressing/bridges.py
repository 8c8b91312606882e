"""What happens to a count where it crosses a bridge, within a leaf or on the skeleton.

A bridge counts by the number of legs behind it: that decides whether it is singular, regular or
off shell. `nosigma` also forbids a self-energy between two bridges: a bridgeless part, be it one
vertex, that has no leg of its own and exactly two bridges with legs beyond them. For this, one
more variable marks what is attached to the part in hand. It starts afresh at each bridge.
"""

from feyncount._dressing.problem import Problem
from feyncount._dressing.ring import Polynomial, Ring

# The marks of attachments add up, and stop at _LEG: beyond two bridges nothing more matters.
_BRIDGE = 1  # a bridge with legs beyond it
_SELF_ENERGY = 2 * _BRIDGE
_LEG = 3
_LONE_LEAF = 7  # a leaf that holds every leg, so that no other mark joins it


class Bridges:
    """The ring of a problem, with the mark if it needs one, and the rules for its bridges."""

    def __init__(self, problem: Problem) -> None:
        self._weights = problem.bridges
        self.allowed = any(weight is not None for lines in self._weights for weight in lines)
        self.alike = len(set(self._weights)) == 1
        self.ring, self._mark = problem.ring(), 0
        if "nosigma" in problem.options and self.allowed and problem.loops and problem.legs:
            legs = [times for _, times in problem.legs]
            self.ring = Ring(legs, (*problem.caps, _LONE_LEAF), ceiling=_LEG)
            self._mark = self.ring.graded([0] * len(problem.caps) + [1]) or 0
            self.alike = False

    def leg(self, source: int) -> int:
        """The monomial of an external leg."""
        return self.ring.source(source) + _LEG * self._mark

    def cross(self, terms: Polynomial, field: int, in_leaf: bool = False) -> Polynomial:
        """Multiply what lies behind a bridge by the bridge's propagator."""
        ring, result = self.ring, dict[int, int]()
        for monomial, value in terms.items():
            legs = ring.degree(monomial)
            mark, unmarked = self._unmark(monomial)
            with_this_bridge = mark + _BRIDGE if legs < ring.legs else mark
            if with_this_bridge == _SELF_ENERGY or mark == _LONE_LEAF:
                continue
            mark = _LONE_LEAF if in_leaf and legs == ring.legs else _BRIDGE if legs else 0
            marked = {unmarked + mark * self._mark: value}
            ring.add_shifted(result, marked, self._weights[legs][field])
        return result

    def close(self, terms: Polynomial, skeleton_has_bridge: bool) -> Polynomial:
        """Apply the rule to the last part of a diagram, and drop the marks.

        If one leaf holds every leg, a self-energy lies between it and any bridge of the skeleton.
        """
        result: Polynomial = {}
        for monomial, value in terms.items():
            mark, unmarked = self._unmark(monomial)
            if mark != _SELF_ENERGY and not (mark == _LONE_LEAF and skeleton_has_bridge):
                result[unmarked] = result.get(unmarked, 0) + value
        return result

    def _unmark(self, monomial: int) -> tuple[int, int]:
        return divmod(monomial, self._mark) if self._mark else (0, monomial)
