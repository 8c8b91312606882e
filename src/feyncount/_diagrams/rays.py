"""Number the fields at the vertices as QGRAF does, and take the sign from their order.

Incoming legs have the indices -1, -3, ... and outgoing ones -2, -4, ... Propagator k, from 1, has
the index 2k - 1 at the vertex that its field enters, and 2k at the other.
"""

from collections import defaultdict
from collections.abc import Sequence

from feyncount._diagrams.momenta import Line
from feyncount._diagrams.setting import Setting
from feyncount._model.parts import Vertex
from feyncount._model.theory import Theory


def leg_index(leg: int, incoming: int) -> int:
    """That of a leg, by its place in the process."""
    return -1 - 2 * leg if leg < incoming else -2 - 2 * (leg - incoming)


def indices_at(
    setting: Setting, vertices: Sequence[Vertex], lines: Sequence[Line], ends: Sequence[int]
) -> list[list[int]]:
    """For each vertex the indices of its fields, in the model's order.

    Among like fields, propagators that leave come first, then the legs from the last to the first,
    and then propagators that enter. So a line of Majorana fermions reads like one of Dirac
    fermions.
    """
    theory, incoming = setting.theory, len(setting.subprocess.incoming)
    free: dict[tuple[int, str], list[int]] = defaultdict(list)  # taken from the end
    for k, (_, b, name) in reversed([*enumerate(lines, 1)]):
        free[b, name].append(2 * k - 1)
    for leg, name in enumerate(setting.subprocess.legs(theory)):
        free[ends[leg], name].append(leg_index(leg, incoming))
    for k, (a, _, name) in reversed([*enumerate(lines, 1)]):
        free[a, theory.anti(name)].append(2 * k)
    return [[free[n, name].pop() for name in vertex.fields] for n, vertex in enumerate(vertices)]


def sign_of(theory: Theory, vertices: Sequence[Vertex], indices: Sequence[Sequence[int]]) -> int:
    """That of the permutation which sorts the anticommuting fields.

    Sorted, they are the outgoing legs from the first to the last, the incoming ones from the last
    to the first, and then 1, 2, 3, ...
    """
    ranks = [
        (2, index) if index > 0 else (1, index) if index % 2 else (0, -index)
        for vertex, own in zip(vertices, indices, strict=True)
        for name, index in zip(vertex.fields, own, strict=True)
        if theory.by_name[name].fermion
    ]
    places, sign = sorted(range(len(ranks)), key=ranks.__getitem__), 1
    for n in range(len(places)):
        while (other := places[n]) != n:
            places[n], places[other], sign = places[other], other, -sign
    return sign


def along_fermion_flow(setting: Setting, lines: Sequence[Line], ends: Sequence[int]) -> list[Line]:
    """The lines, with those of Majorana fermions turned along one flow for each fermion line.

    The flow is that of its first Dirac leg, or else of its first Dirac propagator; failing both, it
    enters by the first leg.
    """
    theory, directed = setting.theory, [*lines]

    def is_majorana(name: str) -> bool:
        return theory.by_name[name].fermion and theory.anti(name) == name

    left = {n for n, (*_, name) in enumerate(lines) if theory.by_name[name].fermion}
    # Each end of a fermion line: its vertex, the field that enters there, and its line if any.
    halves: list[tuple[int, str, int | None]] = [
        (end, name, None) for end, name in zip(ends, setting.subprocess.legs(theory), strict=True)
    ]
    for n, (a, b, name) in enumerate(lines):
        halves += (b, name, n), (a, theory.anti(name), n)
    halves = [half for half in halves if theory.by_name[half[1]].fermion]
    at: dict[int, list[int | None]] = defaultdict(list)
    for vertex, _, line in halves:
        at[vertex].append(line)

    def follow(vertex: int, enters: bool) -> None:
        while len(at[vertex]) == 2 and (following := left.intersection(at[vertex])):
            left.remove(n := following.pop())
            a, b, name = lines[n]
            other = b if vertex == a else a
            if is_majorana(name):
                directed[n] = (vertex, other, name) if enters else (other, vertex, name)
            vertex = other

    for vertex, name, line in sorted(halves, key=lambda half: is_majorana(half[1])):
        if line in left:  # it keeps its direction
            left.remove(line)
            follow(lines[line][1], True)
            follow(lines[line][0], False)
        elif line is None:
            follow(vertex, name == theory.by_name[name].name)
    return sorted(directed)
