"""The lines of a diagram, as several tests need them."""

from collections import defaultdict
from collections.abc import Iterator

from feyncount._diagrams.diagram import Diagram
from feyncount._request.selection import FermionLoops

Propagator = tuple[int, int, str]


def undirected_lines(diagram: Diagram) -> list[Propagator]:
    """The propagators in the order of a `Multigraph`'s edges."""
    return sorted([(a, b, name) if a < b else (b, a, name) for a, b, name in diagram.propagators])


def closed_loops(diagram: Diagram) -> Iterator[list[Propagator]]:
    """The closed loops of fermions or ghosts, through vertices that have just two of those."""
    theory = diagram._setting.theory
    at: dict[int, list[int]] = defaultdict(list)  # the fermion propagators of each vertex
    for number, (a, b, name) in enumerate(diagram.propagators):
        if theory.by_name[name].fermion:
            at[a].append(number)
            at[b].append(number)
    left = dict.fromkeys(at)
    while left:
        vertices, numbers = [left.popitem()[0]], set[int]()
        for vertex in vertices:  # the list grows
            numbers.update(at[vertex])
            for end in {end for number in at[vertex] for end in diagram.propagators[number][:2]}:
                if end in left:
                    del left[end]
                    vertices.append(end)
        fields = [name for vertex in vertices for name in diagram.vertices[vertex].fields]
        if len(numbers) == len(vertices) == sum(theory.by_name[f].fermion for f in fields) / 2:
            yield [diagram.propagators[number] for number in sorted(numbers)]


def fermion_loops(diagram: Diagram, total: FermionLoops) -> int:
    """How many closed loops have none but its fields."""
    return sum(all(name in total.fields for *_, name in loop) for loop in closed_loops(diagram))


def single_flavour_loops(diagram: Diagram) -> Iterator[list[Propagator]]:
    """The closed loops that have one field, with a direction, all the way round."""
    theory = diagram._setting.theory
    for loop in closed_loops(diagram):
        names, starts = {name for *_, name in loop}, {start for start, *_ in loop}
        if len(names) == 1 and len(starts) == len(loop) and theory.anti(loop[0][2]) not in names:
            yield loop
