"""Find the like legs of a request: those that a range or a closed form can have any number of."""

from collections import Counter

from feyncount._request.process import Leg, Process, Repeat
from feyncount._request.request import Request


def stripped(request: Request) -> Request | None:
    """The same table, as few legs and a `repeat` of one neutral field; None if it has no such.

    Legs keep their numbers as far as the selection names them. Where nothing tells the two sides
    apart, the field is taken off both.
    """
    theory, selection = request.theory, request.selection
    process = request.process or request.row(min(request.legs[0], _named(request)))
    if request.process is None:
        repeat: Repeat | None = Repeat(Leg((theory.fields[0].name,)), False, process.size)
    else:
        repeat = request.repeat or _commonest(process)
    if repeat is None or repeat.leg.fields != (theory.anti(repeat.leg.fields[0]),):
        return None
    if not (repeat.outgoing or process.only()):  # two beams count once if swapped, and more do not
        return None
    crossing = process.only() and not (selection.symmetrize or selection.named_legs())
    sides, kept = [], _named(request)
    for outgoing, first, side in zip(
        (False, True), (0, len(process.incoming)), process, strict=True
    ):
        stays = len(side) if outgoing != repeat.outgoing and not crossing else kept - first
        sides.append(tuple(leg for i, leg in enumerate(side) if i < stays or leg != repeat.leg))
    if not repeat.outgoing and kept > len(sides[0]):
        return None
    repeat = repeat._replace(place=len(sides[repeat.outgoing]))
    return request._replace(process=Process(*sides), repeat=repeat)


def has_labels(request: Request) -> bool:
    """Whether the legs of its `repeat` keep theirs."""
    assert request.repeat
    return request.selection.unlabelled(1, 1)[request.repeat.outgoing] is None


def _named(request: Request) -> int:
    """The first so many legs include all that the selection names."""
    return max((max(legs, default=-1) + 1 for legs in request.selection.named_legs()), default=0)


def _commonest(process: Process) -> Repeat | None:
    alike = Counter((leg, bool(n)) for n, side in enumerate(process) for leg in side)
    return next((Repeat(*key, 0) for key, _ in alike.most_common(1)), None)
