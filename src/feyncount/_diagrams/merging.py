"""Two ways to take diagrams that differ a little for one. Each gives a graph that they share."""

from collections.abc import Sequence
from itertools import product

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.isomorphism import ColouredGraph
from feyncount._diagrams.lines import single_flavour_loops


def undirected(diagram: Diagram, labels: Sequence[int]) -> ColouredGraph:
    """Without the direction of the closed fermion and ghost loops that have a single flavour."""
    on_loops = {start for loop in single_flavour_loops(diagram) for start, *_ in loop}
    return diagram._graph_with(labels, on_loops)


def topology(diagram: Diagram, labels: Sequence[int]) -> ColouredGraph:
    """With nothing but the mass of each line, and the loop order of each counterterm."""
    theory = diagram._setting.theory
    masses = [str(theory.mass(name)) for *_, name in diagram.propagators]
    return ColouredGraph(
        [vertex.loops for vertex in diagram.vertices],
        [(v, (n, theory.mass(name))) for (v, name), n in zip(diagram.legs, labels, strict=True)],
        [(a, b, mass, mass) for (a, b, _), mass in zip(diagram.propagators, masses, strict=True)],
    )


def reversals(diagram: Diagram) -> set[Diagram]:
    """The diagrams that are the same when `undirected`, itself included."""
    ways = product(*([[], loop] for loop in single_flavour_loops(diagram)))
    return {diagram._reversed({line for loop in turned for line in loop}) for turned in ways}
