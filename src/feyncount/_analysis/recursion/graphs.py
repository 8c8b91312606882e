"""The vertices of the recursion for several fields: bare ones, and 1PI graphs."""

from collections.abc import Mapping
from dataclasses import replace

from feyncount._counting import run
from feyncount._counting.choice import rough_seconds
from feyncount._model.theory import Theory
from feyncount._plans.gradings import plain_weights
from feyncount._request.conservation import why_zero
from feyncount._request.process import Leg, Process, Repeat
from feyncount._request.request import Request
from feyncount._request.selection import ONEPI, Bound, LineSum, OrderSum, Selection
from feyncount._runtime.errors import FeyncountError

Names = tuple[str, ...]  # sorted
_SETTING_UP = 0.01  # rough seconds of the smallest count


def without_barred_vertices(request: Request) -> Request:
    """Take the bounds of 0 on orders into the model. The recursion can keep to no others."""
    theory, kept = request.theory, list[Bound]()
    for bound in request.selection.bounds:
        if isinstance(bound.total, OrderSum):
            weights = plain_weights(theory, theory.vertices, bound.total).vertices
            if bound.high != 0 or (bound.low or 0) > 0 or min(weights, default=0) < 0:
                raise FeyncountError(
                    "cost takes only those bounds on coupling orders that remove vertices, such as "
                    "QED==0, for an order that is never negative; leave the others out"
                )
            pairs = zip(theory.vertices, weights, strict=True)
            theory = replace(theory, vertices=tuple(vertex for vertex, n in pairs if not n))
        else:
            kept.append(bound)
    return request._replace(theory=theory, selection=request.selection._replace(bounds=(*kept,)))


def propagating(request: Request) -> list[str]:
    """The fields that a current may have."""
    theory, totals = request.theory, (bound.total for bound in request.selection.bounds)
    lines = (
        t.weights or () for t in totals if isinstance(t, LineSum) and t.kind in ("iprop", "bridge")
    )
    forbidden = {theory.by_name[name] for weights in lines for name, _ in weights}
    used = {
        theory.by_name[name]
        for v in theory.vertices_up_to(request.legs[-1] + 2 * request.loops[-1])
        for name in v.fields
    }
    return [name for name, field in theory.by_name.items() if field in used - forbidden]


class Graphs:
    """The 1PI graphs of a request's model. `most` legs of each field occur in its processes.

    A *rehearsal* counts nothing: it takes every graph to exist, and adds up the rough `seconds`.
    """

    def __init__(self, request: Request, most: Mapping[str, int], rehearsal: bool = False) -> None:
        selection = ONEPI & Selection(bounds=request.selection.bounds)
        self._request, self._rehearsal = request._replace(selection=selection), rehearsal
        self._theory: Theory = request.theory
        self._often, self._times = max(most.items(), key=lambda item: item[1])
        self._known: dict[tuple[Names, int, int], int] = {}
        self.seconds = 0.0

    def count(self, fields: Names, loops: int) -> int:
        """Those with these legs. One count serves for all numbers of the commonest field."""
        others = tuple(name for name in fields if name != self._often)
        if (others, len(fields), loops) not in self._known:
            is_neutral = self._theory.anti(self._often) == self._often
            many = is_neutral and self._times > 7 and len(fields) >= len(others) + 2
            rows = [*range(len(fields), len(others) + self._times + 2)] if many else []
            repeat = Repeat(Leg((self._often,)), False, len(fields)) if rows else None
            request = self._request._replace(
                process=Process.of(fields), legs=rows or [len(fields)], loops=[loops], repeat=repeat
            )
            self._known |= {(others, n, loops): count for n, count in self._counts(request).items()}
        return self._known[others, len(fields), loops]

    def _counts(self, request: Request) -> dict[int, int]:
        if self._rehearsal:
            self.seconds += _SETTING_UP + rough_seconds(request)
            return dict.fromkeys(request.legs, 1)
        if not request.repeat and why_zero(self._theory, request.row(0), request.loops[0]):
            return dict.fromkeys(request.legs, 0)
        return {legs: int(count) for (legs, _), count in run.table(request).items()}
