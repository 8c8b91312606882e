"""One diagram, as users get it."""

import json
from collections import Counter
from collections.abc import Collection, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from feyncount._diagrams.isomorphism import ColouredGraph
from feyncount._diagrams.momenta import Routing
from feyncount._diagrams.rays import along_fermion_flow, indices_at, sign_of
from feyncount._diagrams.setting import Setting
from feyncount._display import rendering
from feyncount._model.parts import Vertex

if TYPE_CHECKING:
    import networkx


class Diagram:
    """A Feynman diagram, as `sample` makes it. Isomorphic ones are equal.

    Its `vertices` are the model's, and are numbered from 0 by their places here. A member
    (a, b, field) of `propagators` carries the field from vertex a to vertex b. `legs` has the
    vertex and the field of each leg of the `process`, in its order.
    """

    vertices: tuple[Vertex, ...]
    propagators: tuple[tuple[int, int, str], ...]
    legs: tuple[tuple[int, str], ...]

    def __init__(
        self,
        setting: Setting,
        vertices: Sequence[tuple[int, Vertex]],
        lines: Sequence[tuple[int, int, str]],
        ends: Sequence[int],
    ) -> None:
        self._setting, by_name = setting, setting.theory.by_name
        new = {old: n for n, old in enumerate(dict.fromkeys([*ends, *range(len(vertices))]))}
        self._numbers, self.vertices = zip(*(vertices[old] for old in new), strict=True)
        forward = []
        for start, end, name in lines:
            a, b, field = new[start], new[end], by_name[name]
            if name != field.name or (name == field.antiname and a > b):
                a, b = b, a
            forward.append((a, b, field.name))
        self.propagators = tuple(sorted(forward))
        names = (*setting.subprocess.incoming, *setting.subprocess.outgoing)
        self.legs = tuple(zip(map(new.__getitem__, ends), names, strict=True))

    @property
    def process(self) -> str:
        """Its subprocess, such as "u u~ > g g"."""
        return str(self._setting.subprocess)

    @property
    def loops(self) -> int:
        """Its own loops and those of its counterterms."""
        return len(self.propagators) + 1 + sum(vertex.loops - 1 for vertex in self.vertices)

    @property
    def orders(self) -> dict[str, int]:
        """The total of each coupling order of the model."""
        totals = Counter[str]()
        for vertex in self.vertices:
            totals.update(vertex.orders)
        return {name: totals[name] for name in self._setting.theory.orders}

    @cached_property
    def symmetry_factor(self) -> Fraction:
        """One over the number of its automorphisms."""
        return Fraction(1, self._graph.symmetries())

    @property
    def sign(self) -> int:
        """1 or -1, from the order of its anticommuting fields."""
        return sign_of(self._setting.theory, self.vertices, self._indices())

    @property
    def momenta(self) -> tuple[str, ...]:
        """For each propagator (a, b, field), what flows from a to b, such as "-k1+p1"."""
        return tuple(map(self._routing().along, range(len(self.propagators))))

    @property
    def _ends(self) -> list[int]:
        return [vertex for vertex, _ in self.legs]

    def _indices(self) -> list[list[int]]:
        return indices_at(self._setting, self.vertices, self.propagators, self._ends)

    def _routing(self) -> Routing:
        incoming = len(self._setting.subprocess.incoming)
        return Routing(self.propagators, self._ends, incoming, self._setting.momenta)

    @property
    def _graph(self) -> ColouredGraph:
        return self._graph_with(self._setting.labels)

    def _graph_with(self, labels: Sequence[int], undirected: Collection[int] = ()) -> ColouredGraph:
        """With other labels on the legs, and no arrows on the fermions of some vertices."""
        theory = self._setting.theory
        lines = []
        for a, b, name in self.propagators:
            has_arrow = a not in undirected or not theory.by_name[name].fermion
            lines.append((a, b, theory.anti(name) if has_arrow else name, name))
        return ColouredGraph(
            [
                (n, vertex.fields, vertex.loops)
                for n, vertex in zip(self._numbers, self.vertices, strict=True)
            ],
            [(vertex, label) for (vertex, _), label in zip(self.legs, labels, strict=True)],
            lines,
        )

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        return self._setting.subprocess, self._graph.key()

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Diagram) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __getstate__(self) -> dict[str, Any]:
        """Without the key, which another version of BLISS could make differently."""
        return {name: value for name, value in vars(self).items() if name != "_key"}

    def __repr__(self) -> str:
        lines = ", ".join(f"{a}-{b} {name}" for a, b, name in self.propagators)
        return f"<Diagram {self.process}: legs at {self._ends}, propagators [{lines}]>"

    def _with_legs_at(self, ends: Sequence[int]) -> "Diagram":
        vertices = [*zip(self._numbers, self.vertices, strict=True)]
        return Diagram(self._setting, vertices, self.propagators, ends)

    def _reversed(self, lines: Collection[tuple[int, int, str]]) -> "Diagram":
        """With some propagators turned round, which must make up closed loops."""
        turned = [(b, a, f) if (a, b, f) in lines else (a, b, f) for a, b, f in self.propagators]
        vertices = [*zip(self._numbers, self.vertices, strict=True)]
        return Diagram(self._setting, vertices, turned, self._ends)

    def _with_fermion_flow(self) -> "Diagram":
        """As users get it. Counts and tests need no direction on the lines of Majorana fermions."""
        if not self._setting.theory.has_majoranas:
            return self
        turned = copy(self)
        turned.propagators = tuple(along_fermion_flow(self._setting, self.propagators, self._ends))
        return turned

    def _row(self) -> dict[str, Any]:
        return {
            "vertices": [
                {"vertex": n, "fields": [*v.fields], **({"loops": v.loops} if v.loops else {})}
                for n, v in zip(self._numbers, self.vertices, strict=True)
            ],
            "propagators": [[*line] for line in self.propagators],
            "legs": [[*leg] for leg in self.legs],
            "momenta": [*self.momenta],
            "sign": self.sign,
            "symmetry_factor": str(self.symmetry_factor),
            "orders": self.orders,
            "process": self.process,
        }

    def to_json(self) -> str:
        """One JSON object, a row of `feyncount sample --format json`."""
        return json.dumps(self._row())

    def to_form(self) -> str:
        """Declarations for FORM and the expression `d1`, as `--format form` writes them."""
        return rendering.form(self)

    def to_dot(self, *, labels: bool = True, momenta: bool = False) -> str:
        """A graph for Graphviz."""
        return rendering.source(self, "dot", labels=labels, momenta=momenta)

    def to_tikz(
        self, *, labels: bool = True, momenta: bool = False, keep_sides: bool = False
    ) -> str:
        r"""A `tikzpicture`, for any LaTeX with \usepackage{tikz-feynman}."""
        return rendering.source(self, "tikz", labels=labels, momenta=momenta, keep_sides=keep_sides)

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """The vertices and the nodes "leg 1", "leg 2", ..., with a `field` along each edge."""
        import networkx

        row = self._row()
        graph = networkx.MultiDiGraph(
            symmetry_factor=self.symmetry_factor, orders=self.orders, process=self.process
        )
        graph.add_nodes_from(enumerate(row["vertices"]))
        graph.add_edges_from((a, b, {"field": name}) for a, b, name in self.propagators)
        for n, (vertex, name) in enumerate(self.legs, 1):
            incoming = n <= len(self._setting.subprocess.incoming)
            graph.add_node(f"leg {n}", leg=n, incoming=incoming)
            graph.add_edge(*(f"leg {n}", vertex)[:: 1 if incoming else -1], field=name)
        return graph

    def _repr_svg_(self) -> str | None:
        return rendering.svg([self])
