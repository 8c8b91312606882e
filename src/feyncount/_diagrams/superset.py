"""The nearest count without negative terms: the diagrams to draw from, before they are tested."""

from collections.abc import Sequence
from typing import cast

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.lines import fermion_loops
from feyncount._diagrams.properties import Properties
from feyncount._diagrams.whole.blobs import total_on
from feyncount._plans.plan import BRIDGE_OPTIONS, Plan
from feyncount._request.process import Subprocess
from feyncount._request.request import Request
from feyncount._request.selection import Bound, FermionLoops, LineSum, OfWhole, Selection


class Superset(Plan):
    """Upper bounds cut the ring off. The sums of all other conditions are tracked and looked at.

    What is left for `passes` are the options that go by patterns, and the numbers of fermion loops.
    """

    positive = True

    def __init__(self, request: Request, subprocesses: Sequence[Subprocess]) -> None:
        selection = request.selection.without_whole()
        (implied,) = Selection(selection.options).signed_options(request.legs[0])
        self._tests = [(name, True) for name in sorted(selection.options - BRIDGE_OPTIONS.keys())]
        self._tests += [(name, False) for name in sorted(selection.duals - BRIDGE_OPTIONS.keys())]
        self._on_loops = [b for b in selection.bounds if isinstance(b.total, FermionLoops)]
        self.is_exact = not (self._tests or self._on_loops)
        bounds = [bound for bound in selection.bounds if bound not in self._on_loops]
        if "onevi" in implied:
            bounds.append(Bound(LineSum("bridge"), 0, 1))
        bounds += [
            Bound(LineSum(BRIDGE_OPTIONS[name]), 0, 0, holds=False)
            for name in sorted(selection.duals & BRIDGE_OPTIONS.keys())
        ]
        self._bounds, self._required = [b for b in bounds if not _is_upper(b)], selection.required
        required = [total for one in self._required for sums in one for total in sorted(sums)]
        self._asked = request.sums((request.legs[0], request.loops[0]))
        asked = [total for total in self._asked if not isinstance(total, FermionLoops | OfWhole)]
        self._tracked = [*dict.fromkeys([b.total for b in self._bounds] + required + asked)]
        upper = tuple(Bound(b.total, None, b.high) for b in bounds if b.holds)
        options, named = implied & {*BRIDGE_OPTIONS}, tuple(selection.named_legs())
        wider = Selection(options, bounds=upper, symmetrize=selection.symmetrize, apart=named)
        super().__init__(
            request.theory, subprocesses, request.loops[0], wider, request.weighted, self._tracked
        )

    def passes(self, diagram: Diagram) -> bool:
        """Whether one whose sums are wanted belongs to the selection."""
        for bound in self._on_loops:
            if not bound.accepts(fermion_loops(diagram, cast("FermionLoops", bound.total))):
                return False
        properties = Properties(diagram) if self._tests else None
        return all(getattr(properties, name)() == holds for name, holds in self._tests)

    def asked_sums(self, diagram: Diagram, sums: tuple[int, ...]) -> tuple[int, ...]:
        """The totals that the request's breakdown needs, given the tracked ones."""
        value = dict(zip(self._tracked, sums, strict=True))
        for total in self._asked:
            if isinstance(total, FermionLoops):
                value[total] = fermion_loops(diagram, total)
            elif isinstance(total, OfWhole):
                value[total] = total_on(diagram, total)
        return tuple(value[total] for total in self._asked)

    def wants(self, sums: tuple[int, ...] | None) -> bool:
        """Whether the tracked sums meet the selection."""
        if sums is None:
            return False
        value = dict(zip(self._tracked, sums, strict=True))
        return all(bound.accepts(value[bound.total]) for bound in self._bounds) and all(
            any(all(map(value.get, own)) for own in one) for one in self._required
        )


def _is_upper(bound: Bound) -> bool:
    counts = isinstance(bound.total, LineSum) and all(w >= 0 for _, w in bound.total.weights or ())
    return bound.holds and (bound.low is None or (counts and bound.low <= 0))
