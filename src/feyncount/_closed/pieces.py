"""Split a selection into pieces, in each of which every insertion is either free or limited."""

from itertools import product

from feyncount._closed.insertions import Insertions
from feyncount._request.selection import Bound, Selection

_ANY_NUMBER = 10**9  # of lines


def pieces(selection: Selection, insertions: Insertions) -> dict[Selection, int]:
    """Selections without duals and required lines, whose counts times these signs add up."""
    plain = selection._replace(duals=frozenset(), required=(), apart=(*selection.named_legs(),))
    options = [[(1, frozenset[str]()), (-1, frozenset([dual]))] for dual in sorted(selection.duals)]
    found: dict[Selection, int] = {}
    for bounds, sign in selection.signed_bounds(_ANY_NUMBER).items():
        for chosen, limited in product(
            product(*options), product(*(_limited(b, insertions) for b in bounds))
        ):
            piece = plain._replace(
                options=plain.options.union(*(own for _, own in chosen)),
                bounds=tuple(bound for _, bound in limited if bound),
            )
            minus = [own for own, _ in (*chosen, *limited)].count(-1)
            found[piece] = found.get(piece, 0) + sign * (-1) ** minus
    return {piece: sign for piece, sign in found.items() if sign}


def _limited(bound: Bound, insertions: Insertions) -> list[tuple[int, Bound | None]]:
    """A bound as a signed sum of bounds that set a limit, and of none."""
    if insertions.limit(bound) is not None:
        return [(1, bound)]
    total, low, high, holds = bound
    if not holds:
        inside = _limited(Bound(total, low, high), insertions)
        return [(1, None), *((-sign, own) for sign, own in inside)]
    if low is not None:
        return [(1, None), (-1, Bound(total, None, low - 1))]
    return [(1, None)] if high is None else [(1, None), (-1, Bound(total, high + 1, None))]
