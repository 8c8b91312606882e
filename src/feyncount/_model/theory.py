"""A theory: what the counting methods know of a model. It never changes once it is built."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from feyncount._model.parts import Field, Vertex, colour_of, size, with_colour
from feyncount._model.physics import Particle, Physics
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import nearest, quote

MAX_DEGREE = 1000
MASSLESS = "0"
_NO_PHYSICS = Physics()
_GHOST = re.compile("gh|.*ghost|eta", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Theory:
    """Fields, one for each propagator, and vertices. `notices` say what a reader assumed."""

    name: str
    fields: tuple[Field, ...]
    vertices: tuple[Vertex, ...]
    orders: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    physics: Physics = _NO_PHYSICS
    makes_counterterms: bool = False  # at each order, one for each vertex and each propagator
    renormalised: str | None = None  # a coupling order, if they are made only for its fields
    dormant: tuple[Vertex, ...] = ()  # the model's own counterterms, until they are asked for

    @cached_property
    def by_name(self) -> Mapping[str, Field]:
        """Each field under its own name and that of its antifield."""
        return {name: field for field in self.fields for name in (field.name, field.antiname)}

    def anti(self, name: str) -> str:
        """The name of the antifield."""
        pair = self.by_name[name]
        return pair.antiname if name == pair.name else pair.name

    def particle(self, name: str) -> Particle:
        """What is known of a field, which may be nothing."""
        return self.physics.particles.get(name) or Particle()

    def mass(self, name: str) -> str | None:
        """The name of a field's mass: `MASSLESS` if it has none, and None if that is not known."""
        particle = self.particle(name)
        return MASSLESS if particle.massless else particle.mass or None

    def is_ghost(self, name: str) -> bool:
        """By its spin where the model has that, and else by its name."""
        field, particle = self.by_name[name], self.particle(name)
        return particle.ghost if particle.spin else bool(field.fermion and _GHOST.match(field.name))

    @cached_property
    def by_code(self) -> Mapping[int, str]:
        """The fields that have a PDG code."""
        return {code: name for name in self.by_name if (code := self.particle(name).code)}

    @cached_property
    def hierarchy(self) -> Mapping[str, int]:
        """Each order's weight in WEIGHTED. Undeclared it is 1, but 2 for QED beside QCD."""
        usual = {"QED": 2} if "QCD" in self.orders else {}
        return {n: self.physics.hierarchy.get(n, usual.get(n, 1)) for n in self.orders}

    def without(self, names: Iterable[str]) -> "Theory":
        """The theory that lacks these fields, their antifields and their vertices."""
        gone = {name for given in names for name in (given, self.anti(given))}
        return replace(
            self,
            fields=tuple(field for field in self.fields if field.name not in gone),
            vertices=tuple(vertex for vertex in self.vertices if gone.isdisjoint(vertex.fields)),
            dormant=tuple(vertex for vertex in self.dormant if gone.isdisjoint(vertex.fields)),
        )

    def renamed(self, names: Mapping[str, str]) -> "Theory":
        """The theory with a new name for every field."""
        return replace(
            self,
            fields=tuple(
                replace(f, name=names[f.name], antiname=names[f.antiname]) for f in self.fields
            ),
            vertices=tuple(
                replace(v, fields=tuple(names[n] for n in v.fields)) for v in self.vertices
            ),
            physics=self.physics._replace(
                particles={new: self.particle(n) for n, new in names.items()}
            ),
        )

    def vertices_up_to(self, most: int) -> list[Vertex]:
        """The vertices of at most this `size`: the theory's own, and then those that are made."""
        own = self._own_up_to(most)
        if not self.makes_counterterms:
            return own
        bare = [(v.fields, v.orders, colour_of(v)) for v in own if not v.loops]
        bare += [((f.antiname, f.name), {}, ()) for f in self.fields]
        made = [
            with_colour(Vertex(fields, self._made_orders(orders, k), loops=k), colour)
            for k in range(1, most // 2)
            for fields, orders, colour in bare
            if len(fields) + 2 * k <= most and not self.renormalised_fields.isdisjoint(fields)
        ]
        return own + made

    def _made_orders(self, orders: Mapping[str, int], loops: int) -> Mapping[str, int]:
        if self.renormalised is None:
            return {}
        return {**orders, self.renormalised: orders.get(self.renormalised, 0) + 2 * loops}

    def pure_vertices(self, order: str) -> list[Vertex]:
        """Those that have a coupling order, and no other."""
        return [v for v in self.vertices if [name for name, n in v.orders.items() if n] == [order]]

    @cached_property
    def renormalised_fields(self) -> frozenset[str]:
        """The fields whose vertices and propagators get the counterterms that are made."""
        if self.renormalised is None:
            return frozenset(self.by_name)
        names = {name for v in self.pure_vertices(self.renormalised) for name in v.fields}
        return frozenset(names | {*map(self.anti, names)})

    def numbers_up_to(self, most: int) -> list[int]:
        """The place of each of those in `vertices`; the ones that are made are numbered on."""
        own = [place for place, vertex in enumerate(self.vertices) if size(vertex) <= most]
        made = len(self.vertices_up_to(most)) - len(own)
        return [*own, *range(len(self.vertices), len(self.vertices) + made)]

    def _own_up_to(self, most: int) -> list[Vertex]:
        if most >= self._largest_size:
            return [*self.vertices]
        return [vertex for vertex in self.vertices if size(vertex) <= most]

    @cached_property
    def _largest_size(self) -> int:
        return max(map(size, self.vertices), default=0)

    def degrees_up_to(self, most: int) -> list[int]:
        """The degrees of those vertices, each once."""
        made = [2] if self.makes_counterterms and most >= 4 else []
        return sorted({*made, *(len(vertex.fields) for vertex in self._own_up_to(most))})

    def sizes_up_to(self, most: int) -> list[int]:
        """Sizes of those vertices, from which all the others can be added up."""
        made = [4] if self.makes_counterterms else []
        return sorted({*made, *map(size, self._own_up_to(most))})

    @property
    def has_counterterms(self) -> bool:
        """Whether some vertex has a loop order."""
        return self.makes_counterterms or any(vertex.loops for vertex in self.vertices)

    @cached_property
    def has_majoranas(self) -> bool:
        """Whether some fermion is its own antifield."""
        return any(field.fermion and field.name == field.antiname for field in self.fields)

    @property
    def largest_degree(self) -> int | None:
        """The most fields at a vertex, or None if the vertices never end."""
        return max((len(vertex.fields) for vertex in self.vertices), default=0)

    @property
    def one_field(self) -> bool:
        """Whether there is a single field, and that one neutral."""
        return len(self.by_name) == 1

    @property
    def content(self) -> str:
        """What it has, for a message that says that one neutral field is needed."""
        return {0: "no field", 1: "a charged field"}.get(len(self.fields), "several fields")


class Effective(Theory):
    """One neutral field with a vertex of every degree, none of which `vertices` lists."""

    def _own_up_to(self, most: int) -> list[Vertex]:
        return [Vertex([self.fields[0].name] * k) for k in range(3, most + 1)]

    def degrees_up_to(self, most: int) -> list[int]:
        return [*range(2 if self.makes_counterterms and most >= 4 else 3, most + 1)]

    def sizes_up_to(self, most: int) -> list[int]:
        return list(range(3, most + 1))

    @property
    def largest_degree(self) -> None:
        return None


class Draft:
    """Collects and checks the parts of a theory, each with the place that it came from."""

    def __init__(self) -> None:
        self.by_name: dict[str, Field] = {}
        self.notices: list[str] = []
        self.vertices: list[Vertex] = []
        self._orders: dict[str, None] = {}  # an ordered set

    def add_field(self, new: Field, place: Place | None = None) -> None:
        """Add a field whose names are free."""
        for name in (new.name, new.antiname):
            if name in self.by_name:
                raise FeyncountError(f"the field {quote(name)} is declared twice; keep one", place)
        self.by_name[new.name] = self.by_name[new.antiname] = new

    def add_orders(self, names: Iterable[str]) -> None:
        """Know these coupling orders, even if no vertex has them."""
        self._orders.update(dict.fromkeys(names))

    def add_vertex(self, new: Vertex, place: Place | None = None) -> None:
        """Add a vertex of known fields."""
        for name in new.fields:
            if name not in self.by_name:
                hint = nearest(name, self.by_name)
                raise FeyncountError(f"a vertex has the unknown field {quote(name)}; {hint}", place)
        if len(new.fields) > MAX_DEGREE:
            raise FeyncountError(f"a vertex may have {MAX_DEGREE} fields at most", place)
        self.vertices.append(new)
        self.add_orders(new.orders)

    def finish(self, name: str, physics: Physics = _NO_PHYSICS) -> Theory:
        """The theory of all that was added."""
        fields = tuple(dict.fromkeys(self.by_name.values()))
        return Theory(name, fields, (*self.vertices,), (*self._orders,), (*self.notices,), physics)


def build(
    name: str,
    fields: Iterable[Field | str],
    vertices: Iterable[Vertex],
    physics: Physics = _NO_PHYSICS,
) -> Theory:
    """A checked theory. A name stands for a neutral boson."""
    draft = Draft()
    for field in fields:
        draft.add_field(field if isinstance(field, Field) else Field(field))
    for vertex in vertices:
        draft.add_vertex(vertex)
    return draft.finish(name, physics)
