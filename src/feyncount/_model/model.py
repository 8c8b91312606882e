"""Fields, vertices and models."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType

from feyncount._errors import FeyncountError, Place, nearest, quote

MAX_DEGREE = 1000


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
            fermion=fermion,
            external=external,
            notadpole=notadpole,
            functions=_integers(functions, "a field's functions"),
        )


@dataclass(frozen=True, init=False)
class Vertex:
    """Three or more fields that meet, all incoming, and the coupling orders of their vertex.

    >>> Vertex("e+ e- a", {"QED": 1}).fields
    ('e+', 'e-', 'a')
    """

    fields: tuple[str, ...]
    orders: Mapping[str, int] = field(hash=False)

    def __init__(
        self, fields: str | Sequence[str], orders: Mapping[str, int] = MappingProxyType({})
    ) -> None:
        if not isinstance(fields, Iterable):
            raise FeyncountError(f"a vertex is a list of field names, not {quote(fields)}")
        names = tuple(fields.split() if isinstance(fields, str) else fields)
        if not all(isinstance(name, str) for name in names):
            raise FeyncountError("a vertex takes the names of its fields, as in 'e+ e- a'")
        if len(names) < 3:
            raise FeyncountError(
                f"the {len(names)}-point vertex {quote(' '.join(names))} would give infinitely "
                "many diagrams at every loop order; remove it (a vertex needs three fields or more)"
            )
        vars(self).update(fields=names, orders=_integers(orders, "a vertex's orders"))


class Model:
    """Fields and vertices. A name stands for a neutral boson, and names for a plain vertex.

    >>> yukawa = Model([Field("f", "f~", fermion=True), "h"], ["f~ f h", "h h h h"])
    >>> len(yukawa.fields), len(yukawa.vertices)
    (2, 2)
    """

    def __init__(
        self,
        fields: Iterable[Field | str],
        vertices: Iterable[Vertex | str | Sequence[str]],
        *,
        name: str = "model",
    ) -> None:
        if any(isinstance(x, str) or not isinstance(x, Iterable) for x in (fields, vertices)):
            raise FeyncountError("give lists of fields and vertices: Model(['h'], ['h h h'])")
        self.name = name
        self._fields: dict[str, Field] = {}  # under the names of both field and antifield
        self._vertices: list[Vertex] = []
        self._orders: dict[str, None] = {}  # an ordered set
        self._notices: list[str] = []
        self._every_degree = False  # true for the effective theory, whose vertices never end
        for item in fields:
            self._add_field(item if isinstance(item, Field) else Field(item))
        for vertex in vertices:
            self._add_vertex(vertex if isinstance(vertex, Vertex) else Vertex(vertex))

    @property
    def fields(self) -> tuple[Field, ...]:
        """One entry for each propagator."""
        return tuple(dict.fromkeys(self._fields.values()))

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The vertices. The built-in `effective` has one of every degree, and cannot list them."""
        if self._every_degree:
            raise FeyncountError(f"{self.name} has a vertex of every degree: they have no list")
        return tuple(self._vertices)

    @property
    def orders(self) -> tuple[str, ...]:
        """The names of the coupling orders."""
        return tuple(self._orders)

    @property
    def notices(self) -> tuple[str, ...]:
        """What the reader left out or assumed."""
        return tuple(self._notices)

    def __repr__(self) -> str:
        vertices = "all" if self._every_degree else len(self._vertices)
        return f"<Model {self.name!r}: {len(self.fields)} fields, {vertices} vertices>"

    def _add_field(self, new: Field, place: Place | None = None) -> None:
        for name in (new.name, new.antiname):
            if name in self._fields:
                raise FeyncountError(f"the field {quote(name)} is declared twice; keep one", place)
        self._fields[new.name] = self._fields[new.antiname] = new

    def _add_vertex(self, new: Vertex, place: Place | None = None) -> None:
        for name in new.fields:
            if name not in self._fields:
                hint = nearest(name, self._fields)
                raise FeyncountError(f"a vertex has the unknown field {quote(name)}; {hint}", place)
        if len(new.fields) > MAX_DEGREE:
            raise FeyncountError(f"a vertex may have {MAX_DEGREE} fields at most", place)
        self._vertices.append(new)
        self._orders.update(dict.fromkeys(new.orders))

    def _anti(self, name: str) -> str:
        pair = self._fields[name]
        return pair.antiname if name == pair.name else pair.name

    def _vertices_up_to(self, degree: int) -> list[Vertex]:
        if self._every_degree:
            return [Vertex(list(self._fields) * k) for k in range(3, degree + 1)]
        return [vertex for vertex in self._vertices if len(vertex.fields) <= degree]

    def _degrees_up_to(self, degree: int) -> list[int]:
        if self._every_degree:
            return list(range(3, degree + 1))
        return sorted({len(vertex.fields) for vertex in self._vertices_up_to(degree)})

    @property
    def _content(self) -> str:
        """What it has, for a message that says that one neutral field is needed."""
        return {0: "no field", 1: "a charged field"}.get(len(self.fields), "several fields")

    @property
    def _one_field(self) -> bool:
        """Whether the model has a single field, and that one neutral."""
        return len(self._fields) == 1


def resolve(name: str, known: Iterable[str], what: str, place: Place | None = None) -> str:
    """The known name that `name` means: letter case is forgiven where only one matches."""
    names = list(known)
    matches = [name] if name in names else [n for n in names if n.lower() == name.lower()]
    if len(matches) != 1:
        raise FeyncountError(f"unknown {what} {quote(name)}; {nearest(name, names)}", place)
    return matches[0]
