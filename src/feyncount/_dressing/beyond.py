"""Rules that ask how many legs lie beyond a part, in a ring that holds several rows at once.

With one row, the legs beyond a part are simply all the others. With rows of more and more legs x, a
part with x^j cannot know how many are left. But no rule tells two from more. So a part is treated
as if many were left, and is corrected for the two cases that just 0 or 1 are.

A correction is *committed* to its case by one more grading u, whose cap c is above any j + 1. Every
x brings one u, so a plain term has x^j u^j. A term committed to k further legs x gets u^(c - k)
instead. With more than k it passes the cap, and with fewer it is dropped in the end, where only the
powers u^j and u^c count.
"""

from collections.abc import Collection

from feyncount._dressing.problem import Problem
from feyncount._tensors.ring import Monomial, Polynomial, Ring

MANY = 2


class Beyond:
    """The legs of the repeated source that a part leaves for the rest of the diagram."""

    def __init__(self, problem: Problem, ring: Ring) -> None:
        self._ring, self.varies = ring, problem.commits
        if problem.repeated and self.varies:
            self._source = problem.sources().index(problem.repeated) + 1
            self._cap = problem.caps[-1]
            self._unit = ring.graded([0] * (len(problem.caps) - 1) + [1]) or 0

    def leg(self, source: Monomial) -> Monomial:
        """The monomial of an external leg."""
        is_repeated = self.varies and source == self._ring.source(self._source)
        return source + self._unit if is_repeated else source

    def legs(self, monomial: Monomial, left: int = MANY) -> int:
        """All legs beyond a part, if so many of the repeated ones are left."""
        ring = self._ring
        beyond = ring.legs - ring.degree(monomial)
        if not self.varies:
            return beyond
        return beyond - ring.sources(ring.targets[0] - ring.legs_of(monomial))[self._source] + left

    def cases(self, monomial: Monomial) -> list[tuple[Monomial, int, int]]:
        """A term as a signed sum: each monomial, the legs that it takes to be left, and a sign."""
        power = self._ring.grades(monomial)[-1]
        if power > self._cap - MANY:
            return [(monomial, self._cap - power, 1)]
        found = [(monomial, MANY, 1)]
        for left in range(MANY):
            committed = monomial + (self._cap - left - power) * self._unit
            found += [(committed, left, 1), (committed, MANY, -1)]
        return found

    def unless(self, terms: Polynomial, barred: Collection[int]) -> Polynomial:
        """Drop what leaves so many legs in all for the rest of the diagram: 0, 1 or either."""
        if not self.varies:
            return {m: n for m, n in terms.items() if self.legs(m) not in barred}
        result: Polynomial = {}
        for monomial, value in terms.items():
            is_near = self.legs(monomial, 0) < MANY
            for own, left, sign in self.cases(monomial) if is_near else [(monomial, MANY, 1)]:
                if self.legs(own, left) not in barred:
                    result[own] = result.get(own, 0) + sign * value
        return {monomial: value for monomial, value in result.items() if value}

    def close(self, terms: Polynomial) -> Polynomial:
        """Keep the whole diagrams that have the legs which they were committed to, without u."""
        if not self.varies:
            return terms
        result: Polynomial = {}
        for monomial, value in terms.items():
            if (power := self._ring.grades(monomial)[-1]) != self._cap - 1:
                plain = monomial - power * self._unit
                result[plain] = result.get(plain, 0) + value
        return result
