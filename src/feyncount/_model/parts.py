"""The parts that a model is made of: fields and vertices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType

from feyncount._runtime.checks import truth, whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote


def _integers(values: Mapping[str, int], what: str) -> dict[str, int]:
    if not isinstance(values, Mapping) or not all(
        isinstance(name, str) and type(value) is int for name, value in values.items()
    ):
        raise FeyncountError(f"{what} must map names to integers, as in {{'QED': 1}}")
    return dict(values)


@dataclass(frozen=True, init=False)
class Field:
    """A field and its antifield, joined by a propagator. Without `antiname` it is neutral.

    An `external` field is never a propagator, and a `notadpole` field never a singular bridge.
    `functions` holds the integers that a `psum` statement adds up.

    >>> Field("e-", "e+", fermion=True).antiname
    'e+'
    """

    name: str
    antiname: str
    fermion: bool
    external: bool
    notadpole: bool
    functions: Mapping[str, int] = field(hash=False)

    def __init__(
        self,
        name: str,
        antiname: str | None = None,
        *,
        fermion: bool = False,
        external: bool = False,
        notadpole: bool = False,
        functions: Mapping[str, int] = MappingProxyType({}),
    ) -> None:
        antiname = name if antiname is None else antiname
        for text in (name, antiname):
            if not isinstance(text, str) or text.split() != [text]:
                raise FeyncountError(f"a field's name is one word of text, not {quote(text)}")
        vars(self).update(
            name=name,
            antiname=antiname,
            fermion=truth(fermion, "fermion"),
            external=truth(external, "external"),
            notadpole=truth(notadpole, "notadpole"),
            functions=_integers(functions, "a field's functions"),
        )


@dataclass(frozen=True, init=False, repr=False)
class Vertex:
    """Fields that meet, all incoming, and the coupling orders of their vertex.

    A counterterm has `loops`, the loop order that it adds to a diagram. Only then may a vertex
    have fewer than three fields.

    >>> Vertex("e+ e- a", {"QED": 1}).fields
    ('e+', 'e-', 'a')
    """

    fields: tuple[str, ...]
    orders: Mapping[str, int] = field(hash=False)
    loops: int = 0

    def __init__(
        self,
        fields: str | Sequence[str],
        orders: Mapping[str, int] = MappingProxyType({}),
        *,
        loops: int = 0,
    ) -> None:
        if not isinstance(fields, Iterable):
            raise FeyncountError(f"a vertex is a list of field names, not {quote(fields)}")
        names = tuple(fields.split() if isinstance(fields, str) else fields)
        if not all(isinstance(name, str) for name in names) or not names:
            raise FeyncountError("a vertex takes the names of its fields, as in 'e+ e- a'")
        loops = whole_number(loops, "a vertex's loop order")
        if len(names) < 3 and not loops:
            raise FeyncountError(
                f"the {len(names)}-point vertex {quote(' '.join(names))} would give infinitely "
                "many diagrams at every loop order; if it is a counterterm, give it a loop order "
                "with --loop-order or Vertex(..., loops=1), and else remove it"
            )
        vars(self).update(fields=names, orders=_integers(orders, "a vertex's orders"), loops=loops)

    def __repr__(self) -> str:
        loops = f", loops={self.loops}" if self.loops else ""
        return f"Vertex(fields={self.fields}, orders={self.orders}{loops})"


def size(vertex: Vertex) -> int:
    """Its degree, and 2 for each loop. A diagram's total of (size - 2) is 2*loops + legs - 2."""
    return len(vertex.fields) + 2 * vertex.loops


def with_colour(vertex: Vertex, structures: Iterable[str]) -> Vertex:
    """Give a new vertex its colour structures, as UFO writes them. Without any it has the usual."""
    vars(vertex)["_colour"] = tuple(structures)
    return vertex


def colour_of(vertex: Vertex) -> tuple[str, ...]:
    """Those that it was given."""
    return tuple(vars(vertex).get("_colour", ()))


def with_texts(vertex: Vertex, texts: Mapping[str, str]) -> Vertex:
    """Give a new vertex its functions, as a style file writes them."""
    vars(vertex)["_texts"] = dict(texts)
    return vertex


def texts_of(vertex: Vertex) -> Mapping[str, str]:
    """Those that it was given."""
    return dict(vars(vertex).get("_texts", {}))
