"""A diagram as a style sees it: everything is numbered from 1, and made of rays."""

from functools import cached_property

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.rays import leg_index, sign_of


class Ray:
    """A field where it enters a vertex, with its `index`, and its `place` among the fields there.

    A propagator is seen by the ray that its field enters, and an incoming leg by its own. The ray
    of an outgoing leg is `turned` for its loop: then field and momentum leave the vertex.
    """

    __slots__ = ("diagram", "field", "index", "place", "turned", "vertex")

    def __init__(
        self, diagram: "Numbered", vertex: int, place: int, index: int, turned: bool = False
    ) -> None:
        self.diagram, self.vertex, self.place, self.index = diagram, vertex, place, index
        name, self.turned = diagram.own.vertices[vertex].fields[place], turned
        self.field: str = diagram.theory.anti(name) if turned else name

    @property
    def other(self) -> "Ray | None":
        """The other end of its propagator."""
        return self.diagram.rays[(self.index - 1 ^ 1) + 1] if self.index > 0 else None

    @property
    def kind(self) -> int:
        """1 for an incoming leg, 2 for an outgoing one, and 3 for a propagator."""
        return 3 if self.index > 0 else 2 - self.index % 2

    @property
    def number(self) -> int:
        """That of its propagator, or of its leg among those of its side."""
        return (abs(self.index) + 1) // 2

    @property
    def leg(self) -> int:
        """The number of its leg among all."""
        return self.number + (self.diagram.incoming if self.kind == 2 else 0)

    @property
    def degree(self) -> int:
        """That of its vertex."""
        return len(self.diagram.own.vertices[self.vertex].fields)

    def momentum(self, sign: int) -> str:
        """The one that goes with its field; with the sign -1, the opposite."""
        sign *= 1 if self.index % 2 or self.turned else -1
        if self.index > 0:
            return self.diagram.routing.along(self.number - 1, sign)
        return ("" if sign > 0 else "-") + self.diagram.routing.legs[self.leg - 1]


class Numbered:
    """The diagram itself is `own`. Its `rays` are by their indices."""

    def __init__(self, diagram: Diagram, number: int) -> None:
        self.own, self.number, self.theory = diagram, number, diagram._setting.theory
        self.incoming = len(diagram._setting.subprocess.incoming)
        self.routing, self._indices = diagram._routing(), diagram._indices()
        self.by_vertex = [
            [Ray(self, vertex, place, index) for place, index in enumerate(own)]
            for vertex, own in enumerate(self._indices)
        ]
        self.rays = {ray.index: ray for own in self.by_vertex for ray in own}

    @cached_property
    def sign(self) -> int:
        """1 or -1."""
        return sign_of(self.theory, self.own.vertices, self._indices)

    def legs(self, outgoing: bool) -> list[Ray]:
        """Those of one side."""
        places = range(self.incoming, len(self.own.legs)) if outgoing else range(self.incoming)
        rays = (self.rays[leg_index(leg, self.incoming)] for leg in places)
        return [Ray(self, ray.vertex, ray.place, ray.index, outgoing) for ray in rays]

    def propagators(self) -> list[Ray]:
        """In their order."""
        return [self.rays[2 * k + 1] for k in range(len(self.own.propagators))]
