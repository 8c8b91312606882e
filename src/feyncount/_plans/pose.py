"""Put a count into the numbered form of a `Problem`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product

from feyncount._combinatorics.sets import BitSet, below, only, without
from feyncount._dressing.problem import Problem, Side
from feyncount._model.parts import Vertex
from feyncount._model.theory import Theory
from feyncount._plans.gradings import Weights, Window
from feyncount._request.selection import Link
from feyncount._tensors.ring import Monomial, Ring


class Roles:
    """The role of each leg: the named sets that it is in, and where it may be swapped."""

    def __init__(self, named: Sequence[frozenset[int]], unlabelled: Sequence[str | None]) -> None:
        own = [
            (frozenset(s for s in named if leg in s), side) for leg, side in enumerate(unlabelled)
        ]
        roles = list(dict.fromkeys(own))
        self._named = [sets for sets, _ in roles]
        self.of_leg = [roles.index(role) for role in own]
        self.sizes = [self.of_leg.count(role) for role in range(len(roles))]
        self.unlabelled = frozenset(
            i for i, (_, side) in enumerate(roles) if side and self.sizes[i] > 1
        )

    def within(self, legs: frozenset[int]) -> BitSet:
        """The roles of a named set."""
        return sum(only(role) for role, sets in enumerate(self._named) if legs in sets)

    def sides(self) -> Iterable[Side]:
        """All that can lie behind a bridge."""
        return product(*(range(size + 1) for size in self.sizes))

    def holds(self, link: Link, side: Side) -> bool:
        """Whether one side of a bridge has the legs of a link."""
        return all(
            have == size if link.legs in sets else not (link.exact and have)
            for sets, have, size in zip(self._named, side, self.sizes, strict=True)
        )

    def opposite(self, side: Side) -> Side:
        """The other side."""
        return tuple(size - have for have, size in zip(side, self.sizes, strict=True))


NamedLegs = tuple[tuple[str, int], ...]  # a field's name and a role for each leg


def pose(
    theory: Theory,
    vertices: Sequence[Vertex],
    targets: Sequence[NamedLegs],
    roles: Roles,
    window: Window,
    loops: int,
    order: int,
    options: frozenset[str],
    weighted: bool,
    more_caps: tuple[int, ...] = (),
) -> Problem:
    """Number the fields, weigh lines and vertices, and drop the vertices that cannot occur."""
    caps = (*(high for _, high in window.values()), *more_caps)
    ring, most = Ring([(order,)], caps), Counter[str]()
    for name in {name for legs in targets for name, _ in legs}:
        most[name] = (
            len(roles.of_leg) if len(targets) > 1 else sum(n == name for n, _ in targets[0])
        )
    place = {name: i for i, name in enumerate(theory.by_name)}
    anti = [place[theory.anti(name)] for name in place]
    known: dict[tuple[tuple[int, ...], ...], dict[str, Monomial | None]] = {}

    def weigh(each: Iterable[tuple[int, ...]]) -> dict[str, Monomial | None]:
        if (key := tuple(each)) not in known:
            known[key] = {
                name: ring.graded([w[i] if w else 0 for w in key]) for name, i in place.items()
            }
        return known[key]

    chords = weigh(w.fields if w.kind in ("iprop", "chord") else () for w in window)
    bridges = {s: weigh(on_bridge(w, s, roles, anti) for w in window) for s in roles.sides()}
    external = {name for name in place if all(w[name] is None for w in known.values())}
    kept = {}
    for kind, vertex in enumerate(vertices):
        monomial = ring.graded([weights.vertices[kind] for weights in window]) if window else 0
        fields = vertex.fields
        if (
            monomial is not None
            and vertex.loops <= order
            and not (
                external and any(fields.count(n) > most[n] for n in external.intersection(fields))
            )
        ):
            kept[kind] = fields, monomial + vertex.loops * ring.source(0)
    used = {name for fields, _ in kept.values() for name in fields} | set(most)
    names = tuple(name for name in place if name in used or theory.anti(name) in used)
    index = {name: i for i, name in enumerate(names)}
    closed = {number: weights.closed for number, weights in enumerate(window) if weights.closed}
    return Problem(
        names=names,
        anti=tuple(index[theory.anti(name)] for name in names),
        fermion=tuple(bool(theory.by_name[name].fermion) for name in names),
        counted=tuple(
            sum(only(n) for n, own in enumerate(closed.values()) if theory.by_name[f].name in own)
            for f in names
        ),
        loop_gradings=tuple(closed),
        vertices=tuple([((*sorted(map(index.__getitem__, own)),), m) for own, m in kept.values()]),
        kinds=tuple(kept),
        chords=tuple(chords[name] for name in names),
        bridges={side: tuple(own[name] for name in names) for side, own in bridges.items()},
        targets=tuple(tuple(sorted((index[n], role) for n, role in legs)) for legs in targets),
        unlabelled=frozenset() if weighted else roles.unlabelled,
        holding={
            held: ring.graded([_on_vertex(weights, held, roles) for weights in window])
            for held in range(below(len(roles.sizes)) + 1)
            if any(weights.touch for weights in window)
        },
        caps=caps,
        order=order,
        loops=loops,
        options=options,
        weighted=weighted,
    )


def _on_vertex(weights: Weights, held: BitSet, roles: Roles) -> int:
    """What a vertex with legs of these roles adds to a number of `LegVertices`."""
    if weights.touch is None or not held & (named := roles.within(weights.touch.legs)):
        return 0
    return len(weights.touch.legs) + 1 if weights.touch.exclusive and without(held, named) else 1


def on_bridge(weights: Weights, behind: Side, roles: Roles, anti: list[int]) -> tuple[int, ...]:
    """What a bridge adds to a sum, by the field that enters the side behind it; () for nothing."""
    sides = sum(behind), len(roles.of_leg) - sum(behind)
    kinds = {"iprop", "bridge", "sbridge" if 0 in sides else "rbridge"}
    if weights.kind not in kinds and not (weights.kind == "offshell" and 1 in sides):
        return ()
    if weights.link is None or roles.holds(weights.link, roles.opposite(behind)):
        return weights.fields
    return tuple(weights.fields[f] for f in anti) if roles.holds(weights.link, behind) else ()
