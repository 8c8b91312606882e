"""A count in the form that the dressing needs, and that workers receive: numbers only."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from feyncount._dressing.gradings import Window
from feyncount._dressing.ring import Ring
from feyncount._model.model import Model, Vertex

Lines = tuple[int | None, ...]


class Problem(NamedTuple):
    """Fields are numbered, and what the gradings count is a monomial (None where forbidden)."""

    anti: tuple[int, ...]
    fermion: tuple[bool, ...]
    vertices: tuple[tuple[tuple[int, ...], int], ...]  # sorted fields, and a monomial
    chords: Lines
    bridges: tuple[Lines, ...]  # by the number of legs on one side
    legs: tuple[tuple[int, int], ...]  # a field, and how many
    caps: tuple[int, ...]
    loops: int
    options: frozenset[str]
    weighted: bool

    def ring(self) -> Ring:
        """The ring of the monomials."""
        return Ring([times for _, times in self.legs], self.caps)


def pose(
    model: Model,
    vertices: Sequence[Vertex],
    legs: Mapping[str, int],
    window: Window,
    loops: int,
    options: frozenset[str],
    weighted: bool,
) -> Problem:
    """Number the fields, weigh lines and vertices, and drop the vertices that cannot occur."""
    index = {name: i for i, name in enumerate(model._fields)}
    caps = tuple(high for _, high in window.values())
    ring = Ring(list(legs.values()), caps)

    def lines(*kinds: str) -> Lines:
        return tuple(
            ring.graded([w.fields[field] * (w.kind in ("iprop", *kinds)) for w in window])
            for field in index.values()
        )

    chords = lines("chord")
    bridges = tuple(
        lines(
            "bridge",
            "sbridge" if side in (0, ring.legs) else "rbridge",
            "offshell" if 1 in (side, ring.legs - side) else "bridge",
        )
        for side in range(ring.legs + 1)
    )
    kinds = {chords, *bridges}
    external = {n for n, i in index.items() if all(kind[i] is None for kind in kinds)}
    kept = []
    for number, vertex in enumerate(vertices):
        monomial = ring.graded([weights.vertices[number] for weights in window])
        fields = vertex.fields
        if monomial is not None and all(
            fields.count(name) <= legs.get(name, 0) for name in external.intersection(fields)
        ):
            kept.append((tuple(sorted(index[name] for name in fields)), monomial))
    return Problem(
        anti=tuple(index[model._anti(name)] for name in index),
        fermion=tuple(bool(field.fermion) for field in model._fields.values()),
        vertices=tuple(kept),
        chords=chords,
        bridges=bridges,
        legs=tuple((index[name], times) for name, times in legs.items()),
        caps=caps,
        loops=loops,
        options=options,
        weighted=weighted,
    )
