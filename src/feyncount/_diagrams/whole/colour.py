"""Whether the colour factor of a diagram vanishes. It depends only on the coloured lines."""

from collections import defaultdict
from functools import lru_cache
from itertools import count

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.whole.structures import ColourVertex, read_structures
from feyncount._model.parts import Vertex, colour_of
from feyncount._model.theory import Theory
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote


def has_colour(diagram: Diagram) -> bool:
    """Whether it is not 0, for some colours of the legs and some structure at each vertex."""
    theory, subprocess, *_ = diagram._setting
    places: list[dict[str, list[int]]] = []  # by vertex: the indices of the lines with each field
    places += (defaultdict(list) for _ in diagram.vertices)
    indices = count()
    for a, b, name in diagram.propagators:
        if theory.particle(name).colour != 1:
            index = next(indices)
            places[a][theory.anti(name)].append(index)
            places[b][name].append(index)
    for (vertex, _), name in zip(diagram.legs, subprocess.legs(theory), strict=True):
        if theory.particle(name).colour != 1:
            places[vertex][name].append(next(indices))
    network = tuple(
        (_colour_vertex(theory, vertex, colour_of(vertex)), _in_order(vertex, own))
        for vertex, own in zip(diagram.vertices, places, strict=True)
        if own
    )
    return not network or _is_nonzero(network)


def lacking_structure(theory: Theory) -> str | None:
    """Name a vertex that has neither a colour structure of its own nor a usual one."""
    try:
        for vertex in (own for own in theory.vertices if not colour_of(own)):
            _colour_vertex(theory, vertex, ())
    except FeyncountError as error:
        return str(error)
    return None


def _in_order(vertex: Vertex, indices: dict[str, list[int]]) -> tuple[int, ...]:
    """Those of its coloured fields. Like fields may take theirs in any order."""
    return tuple([indices[name].pop() for name in vertex.fields if indices.get(name)])


@lru_cache(maxsize=1 << 12)
def _colour_vertex(theory: Theory, vertex: Vertex, given: tuple[str, ...]) -> ColourVertex:
    colours = [theory.particle(name).colour for name in vertex.fields]
    try:
        return read_structures(given, colours)
    except FeyncountError as error:
        raise FeyncountError(
            f"the colour of the vertex {quote(' '.join(vertex.fields))} cannot be tested: {error}"
        ) from None


@lru_cache(maxsize=1 << 16)
def _is_nonzero(network: tuple[tuple[ColourVertex, tuple[int, ...]], ...]) -> bool:
    from feyncount._diagrams.whole.su3 import is_nonzero  # NumPy loads here

    return is_nonzero(network)
