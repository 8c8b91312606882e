"""Options as signed sums of patterns on a skeleton: inclusion and exclusion.

To add an option, write a function that yields its conditions and enter it in `_CONDITIONS`. What an
option says about bridges alone needs no pattern: it is a bound on a kind of propagator.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

from feyncount._combinatorics.sets import has, members, only, several, without
from feyncount._skeletons.graph import Sites
from feyncount._skeletons.skeleton import SkeletonGraph


class Pattern(NamedTuple):
    """Demands on a dressed skeleton, each a set of sites."""

    legless: Sites = 0  # without legs, in their leaves too
    one_leg: Sites = 0  # with exactly one
    own_leg: Sites = 0  # vertices on which a leg ends
    bare: Sites = 0  # edges without a vertex along them
    single: Sites = 0  # with exactly one
    odd: Sites = 0  # with an odd number
    even: Sites = 0
    fermion: Sites = 0  # edges of fermions only
    signed: Sites = 0  # each vertex there counts -1, unless it has just two lines
    # These two have a run of all sites for each set of fermions whose loops are counted.
    counted: Sites = 0  # edges with only that set's fermions
    marks: Sites = 0  # one site for each loop that adds to that set's count


Sum = dict[Pattern, int]  # 1 for the diagrams that meet a condition, and else 0
ANYTHING = Pattern()


def _not(*patterns: Pattern) -> Sum:
    """None of these, which exclude each other."""
    total: Sum = {ANYTHING: 1}
    for pattern in patterns:
        total[pattern] = total.get(pattern, 0) - 1
    return total


def _self_loops(skeleton: SkeletonGraph) -> list[Sites]:
    return [site for (a, b), sites in skeleton.bundles.items() if a == b for site in sites]


def _noselfloop(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    return (_not(Pattern(bare=site)) for site in _self_loops(skeleton))


def _nodiloop(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    for (a, b), sites in skeleton.bundles.items():
        yield from (_not(Pattern(bare=x | y)) for x, y in combinations(sites, 2) if a != b)
    yield from (_not(Pattern(single=site)) for site in _self_loops(skeleton))


def _noparallel(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    for (a, b), sites in skeleton.bundles.items():
        yield from (_not(Pattern(bare=x | y)) for x, y in combinations(sites, 2) if a == b)


def _bipart(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    """Colour the vertices; an edge between two of one colour needs an odd number of vertices."""
    first = {next(members(block)) for block in skeleton.blocks}
    colourings = product(*([0] if v in first else [0, 1] for v in range(skeleton.size)))
    total: Sum = {}
    for colours in colourings if not skeleton.is_cycle else [[v % 2 for v in range(skeleton.size)]]:
        same = sum(
            skeleton.edge_site(e)
            for e, (a, b) in enumerate(skeleton.edges)
            if colours[a] == colours[b]
        )
        total[Pattern(odd=same & skeleton.chords, even=without(skeleton.chords, same))] = 1
    yield total


def _cycli(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    if any(len(pieces) > 1 for pieces in skeleton.branches):
        yield {}


def _nocut(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    """At most one piece at a vertex has vertices. Only a self-loop can be without."""
    for pieces in skeleton.branches:
        for a, b in combinations(pieces, 2):
            empty = [Pattern(bare=piece) for piece in (a, b) if not several(piece)]
            both: Sum = {Pattern(bare=a | b): -1} if len(empty) == 2 else {}
            yield dict.fromkeys(empty, 1) | both


def _nosnail(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    """No piece without legs hangs on a vertex. `Factors.loads` sees to those along the edges."""
    return (_not(Pattern(legless=piece)) for pieces in skeleton.branches for piece in pieces)


def _onshellx(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    """Of several pieces at a vertex, none has just one leg, nor none if the vertex has a leg.

    `Leaves` sees to the vertices with one piece, and `onshell` to a leg beyond a bridge.
    """
    for vertex, pieces in enumerate(skeleton.branches):
        block = next(block for block in skeleton.blocks if has(block, vertex))
        if len(pieces) > 1:
            for piece in pieces:
                sites = map(only, members(piece & block))
                lone = (Pattern(legless=without(piece, site), one_leg=site) for site in sites)
                yield _not(Pattern(legless=piece, own_leg=only(vertex)), *lone)


def _nosigma(skeleton: SkeletonGraph, legs: int) -> Iterator[Sum]:
    """No piece without legs hangs on two chords, or on both ends of the one with all the legs.

    `Factors.loads` sees to the vertices along a chord, and `Bridges` to pieces between bridges.
    """
    if skeleton.is_cycle:
        return
    alike: dict[tuple[bool, ...], list[int]] = {}  # two edges on the same loops form a cut
    for site in members(skeleton.chords):
        alike.setdefault(tuple(has(loop, site) for loop in skeleton.basic_loops), []).append(site)
        if legs:
            yield _not(Pattern(legless=without(skeleton.sites, only(site))))
    for sites in alike.values():
        for a, b in combinations(sites, 2):
            yield from (_not(Pattern(legless=p)) for p in skeleton.pieces(only(a) | only(b)))


_CONDITIONS: dict[str, Callable[[SkeletonGraph, int], Iterable[Sum]]] = {
    "noselfloop": _noselfloop,
    "nodiloop": _nodiloop,
    "noparallel": _noparallel,
    "bipart": _bipart,
    "cycli": _cycli,
    "nocut": _nocut,
    "nosnail": _nosnail,
    "onshellx": _onshellx,
    "nosigma": _nosigma,
}


def conditions(skeleton: SkeletonGraph, options: frozenset[str], legs: int) -> list[Sum]:
    """All that the options demand of one skeleton, the widest demands first."""
    found = [
        own
        for name in sorted(options & _CONDITIONS.keys())
        for own in _CONDITIONS[name](skeleton, legs)
    ]
    return sorted(found, key=lambda own: max((p.legless.bit_count() for p in own), default=-1))
