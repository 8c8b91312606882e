"""The nearest count without negative terms: the diagrams to draw from, before they are tested."""

from collections.abc import Sequence

from feyncount._plans.plan import BRIDGE_OPTIONS, Plan
from feyncount._request.process import Subprocess
from feyncount._request.request import Request
from feyncount._request.selection import Bound, LineSum, Selection


class Superset(Plan):
    """Upper bounds cut the ring off. The sums of all other conditions are tracked and looked at.

    What is left for `tests` are the options that go by patterns, each with whether it must hold.
    """

    positive = True

    def __init__(self, request: Request, subprocesses: Sequence[Subprocess]) -> None:
        selection = request.selection
        (implied,) = Selection(selection.options).signed_options(request.legs[0])
        self.tests = [(name, True) for name in sorted(selection.options - BRIDGE_OPTIONS.keys())]
        self.tests += [(name, False) for name in sorted(selection.duals - BRIDGE_OPTIONS.keys())]
        bounds = [*selection.bounds]
        if "onevi" in implied:
            bounds.append(Bound(LineSum("bridge"), 0, 1))
        bounds += [
            Bound(LineSum(BRIDGE_OPTIONS[name]), 0, 0, holds=False)
            for name in sorted(selection.duals & BRIDGE_OPTIONS.keys())
        ]
        self._bounds, self._required = [b for b in bounds if not _is_upper(b)], selection.required
        required = [total for one in self._required for sums in one for total in sorted(sums)]
        self._tracked = [*dict.fromkeys([b.total for b in self._bounds] + required)]
        upper = [Bound(b.total, None, b.high) for b in bounds if b.holds]
        upper += [Bound(total, None, None) for total in self._tracked]  # they may name legs
        wider = Selection(
            implied & {*BRIDGE_OPTIONS}, frozenset(), (*upper,), (), selection.symmetrize
        )
        super().__init__(
            request.theory, subprocesses, request.loops[0], wider, request.weighted, self._tracked
        )

    def wants(self, sums: tuple[int, ...] | None) -> bool:
        """Whether the tracked sums meet the selection."""
        if sums is None:
            return False
        value = dict(zip(self._tracked, sums, strict=True))
        return all(_within(bound, value[bound.total]) for bound in self._bounds) and all(
            any(all(map(value.get, own)) for own in one) for one in self._required
        )


def _is_upper(bound: Bound) -> bool:
    counts = isinstance(bound.total, LineSum) and all(w >= 0 for _, w in bound.total.weights or ())
    return bound.holds and (bound.low is None or (counts and bound.low <= 0))


def _within(bound: Bound, value: int) -> bool:
    above, below = (
        bound.low is None or bound.low <= value,
        bound.high is None or value <= bound.high,
    )
    return (above and below) == bound.holds
