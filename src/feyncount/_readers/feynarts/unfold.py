"""Turn a model of classes into a theory: of its particles, or of the classes themselves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from math import prod
from operator import attrgetter

from feyncount._combinatorics.sets import tied
from feyncount._model.parts import Field, Vertex
from feyncount._model.physics import Physics
from feyncount._model.theory import Theory, build
from feyncount._readers.feynarts.classes import ClassModel, Coupling, End, Member
from feyncount._readers.feynarts.particles import particles_of
from feyncount._readers.feynarts.restrictions import Restrictions
from feyncount._readers.mathematica.expressions import items

COUNTERTERM_ORDER = "CTOrder"
_PLACES = {"chord": {"Loop", "FALoop"}, "bridge": {"Internal"}}  # in InsertOnly


def members_of(model: ClassModel, unfolded: bool) -> list[Member]:
    """One for each propagator."""
    classes = model.classes.values()
    return [
        Member(own, False, values)
        for own in classes
        for values in (own.members() if unfolded else [()])
    ]


def theory_of(
    model: ClassModel, name: str, restrictions: Restrictions, unfolded: bool = True
) -> Theory:
    """Its counterterms are `dormant`. Fields that are excluded can still be legs."""
    members = members_of(model, unfolded)
    fields = [
        Field(
            own.name,
            own.conjugate().name,
            fermion=own.of.letter in "FU",
            external=restrictions.excludes(own),
        )
        for own in members
    ]
    name_of = cache(attrgetter("name"))
    vertices: dict[tuple[int, tuple[str, ...]], Vertex] = {}
    for coupling in model.couplings:
        for own in _particles(model, coupling) if unfolded else [coupling.fields]:
            names = [*map(name_of, own)]
            key = coupling.order, (*sorted(names),)
            if key not in vertices and not restrictions.removes(own, coupling.order):
                vertices[key] = Vertex(names, loops=coupling.order)
    physics = Physics(
        particles_of(model, members) if unfolded else {},
        aliases=_aliases(members),
        never=tuple((kind, own.name) for own in members for kind in _never(model, own)),
    )
    theory = build(name, fields, [v for v in vertices.values() if not v.loops], physics)
    return replace(theory, dormant=tuple(v for v in vertices.values() if v.loops))


def _particles(model: ClassModel, coupling: Coupling) -> Iterator[tuple[Member, ...]]:
    """The vertices of particles that its deltas allow."""
    ranges = {
        (n, k): own
        for n, field in enumerate(coupling.fields)
        for k, own in enumerate(field.of.ranges)
    }
    groups: dict[End, frozenset[End]] = tied([*([end] for end in ranges), *coupling.ties])
    choices = {}
    for group in dict.fromkeys(groups.values()):
        allowed = [ranges[end] if isinstance(end, tuple) else (end,) for end in group]
        if known := [own for own in allowed if own is not None]:
            choices[group] = [n for n in known[0] if all(n in own for own in known)]
    model.kernel.budget.spend(prod(map(len, choices.values())) * len(coupling.fields))
    places = [
        [
            None if own is None else [*choices].index(groups[n, k])
            for k, own in enumerate(field.of.ranges)
        ]
        for n, field in enumerate(coupling.fields)
    ]
    for values in product(*choices.values()):
        yield tuple(
            [
                Member(field.of, field.anti, tuple([None if p is None else values[p] for p in own]))
                for field, own in zip(coupling.fields, places, strict=True)
            ]
        )


def _never(model: ClassModel, field: Member) -> list[str]:
    """The kinds of line that a field's InsertOnly does not allow."""
    if "InsertOnly" not in field.of.settings:
        return []
    allowed = {*items(model.value(field.of.settings["InsertOnly"], "InsertOnly"))}
    return [kind for kind, names in _PLACES.items() if not allowed & names]


def _aliases(members: list[Member]) -> dict[str, tuple[str, ...]]:
    """A class stands for all its particles, and so does one with only its first indices."""
    found: dict[str, dict[str, None]] = {}
    for member in members:
        for own in (member, member._replace(anti=True)):
            real = member.conjugate().name if own.anti else member.name
            for length in range(len(own.values) + 1):
                found.setdefault(own._replace(values=own.values[:length]).name, {})[real] = None
            found.setdefault(own.of.letter, {})[real] = None
    return {name: (*own,) for name, own in found.items() if name not in own}
