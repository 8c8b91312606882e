"""The public face of a theory."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from feyncount._display.views import Tabular, View
from feyncount._model.listing import listing
from feyncount._model.parts import Field, Vertex
from feyncount._model.theory import Effective, Theory, build
from feyncount._model.variants import with_functions
from feyncount._runtime.errors import FeyncountError


class Model(Tabular):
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
        given = (v if isinstance(v, Vertex) else Vertex(v) for v in vertices)
        theory = build(name, fields, given)
        self._theory = with_functions(theory, {f.name: f.functions for f in theory.fields})

    @property
    def name(self) -> str:
        """What messages and titles call the model."""
        return self._theory.name

    @name.setter
    def name(self, name: str) -> None:
        self._theory = replace(self._theory, name=name)

    @property
    def fields(self) -> tuple[Field, ...]:
        """One entry for each propagator."""
        return self._theory.fields

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The vertices. The built-in `effective` has one of every degree, and cannot list them."""
        if self._theory.largest_degree is None:
            raise FeyncountError(f"{self.name} has a vertex of every degree: they have no list")
        return self._theory.vertices

    @property
    def orders(self) -> tuple[str, ...]:
        """The names of the coupling orders."""
        return self._theory.orders

    @property
    def notices(self) -> tuple[str, ...]:
        """What the reader left out or assumed."""
        return self._theory.notices

    def __repr__(self) -> str:
        vertices = "all" if self._theory.largest_degree is None else len(self.vertices)
        return f"<Model {self.name!r}: {len(self.fields)} fields, {vertices} vertices>"

    def _view(self, style: str) -> View:
        return listing(self._theory)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Also open the pickles of version 1.0, which hold the parts themselves."""
        if "_theory" not in state:
            kind = Effective if state.pop("_every_degree") else Theory
            fields = tuple(dict.fromkeys(state.pop("_fields").values()))
            rest: Any = [tuple(state.pop(key)) for key in ("_vertices", "_orders", "_notices")]
            state["_theory"] = kind(state.pop("name"), fields, *rest)
        vars(self).update(state)


def wrap(theory: Theory) -> Model:
    """The model that users see."""
    model = Model([], [])
    model._theory = theory
    return model


def unwrap(model: Model) -> Theory:
    """The theory that the package works with."""
    return model._theory
