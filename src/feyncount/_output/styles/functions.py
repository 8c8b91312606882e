"""What a style's `[name]` stands for in a model."""

from collections.abc import Mapping
from typing import NamedTuple

from feyncount._model.builtin import is_builtin
from feyncount._model.parts import Vertex, texts_of
from feyncount._model.pdg import mass_name
from feyncount._model.physics import Particle
from feyncount._model.theory import Theory

Texts = Mapping[str, str]


class StyleTexts(NamedTuple):
    """The model's constants, and the functions of its fields by name and its vertices by number.

    `names` and `momenta` have the fields and the momenta that must be written otherwise.
    """

    constants: Texts
    fields: Mapping[str, Texts]
    vertices: Mapping[int, tuple[Vertex, Texts]]
    names: Texts = {}
    momenta: Texts = {}


def texts_for(theory: Theory, most: int) -> StyleTexts:
    """Those of a theory, for its vertices up to this `size`."""
    numbered = zip(theory.numbers_up_to(most), theory.vertices_up_to(most), strict=True)
    return StyleTexts(
        theory.physics.constants,
        theory.physics.texts or {name: _physical(theory, name) for name in theory.by_name},
        {number: (vertex, _of_vertex(theory, vertex)) for number, vertex in numbered},
    )


def _physical(theory: Theory, name: str) -> Texts:
    """For a model that is no file of QGRAF: `mass`, `spin` and `colour`, where they are known."""
    particle, mass = theory.particle(name), theory.mass(name)
    if theory.one_field and is_builtin(theory.name):
        usual = Particle(spin=3, colour=8) if theory.name == "gluon" else Particle(spin=1, colour=1)
        particle = usual._replace(colour=particle.colour or usual.colour)
        mass = mass or ("0" if theory.name == "gluon" else mass_name(name))
    known = {"mass": mass, "spin": particle.spin, "colour": particle.colour}
    own = {key: str(value) for key, value in theory.by_name[name].functions.items()}
    return {key: str(value) for key, value in known.items() if value} | own


def _of_vertex(theory: Theory, vertex: Vertex) -> Texts:
    return {name: str(vertex.orders.get(name, 0)) for name in theory.orders} | {**texts_of(vertex)}
