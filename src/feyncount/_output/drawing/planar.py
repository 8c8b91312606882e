"""Layouts without crossings, from which the search for a good one starts."""

import random
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from feyncount._output.drawing.geometry import Points

Link = tuple[int, int]


def planar_starts(
    size: int, links: Sequence[Link], incoming: Sequence[int], outgoing: Sequence[int], number: int
) -> Iterator[Points]:
    """Several, with the incoming ends on the left and the outgoing ones on the right.

    If there is none, they have few crossings: links are left out until the rest is planar.
    """
    import networkx as nx

    rng = random.Random(0)
    frame = [("in", end) for end in incoming] + [("out", end) for end in outgoing] + [("in", "out")]
    for _ in range(number):
        shuffled = rng.sample(links, len(links))
        planar, embedding = nx.check_planarity(nx.Graph([*shuffled, *frame]))
        if not planar:
            graph = nx.Graph([*frame, *nx.minimum_spanning_tree(nx.Graph(shuffled)).edges])
            for link in shuffled:
                if not graph.has_edge(*link):
                    graph.add_edge(*link)
                    if not nx.is_planar(graph):
                        graph.remove_edge(*link)
            planar, embedding = nx.check_planarity(graph)
        if planar:
            around = {
                v: [w for w in embedding.neighbors_cw_order(v) if w not in ("in", "out")]
                for v in range(size)
            }
            faces = _faces(around)
            faces.sort(
                key=lambda face: (
                    len({*face} & {*incoming, *outgoing}),
                    len(face) + 2.5 * rng.random(),
                )
            )
            yield _stretched(size, faces, incoming, outgoing)


def _faces(around: dict[int, list[Any]]) -> list[list[int]]:
    """The vertices along each face."""
    left, faces = {(v, w): None for v in around for w in around[v]}, []
    while left:
        (v, w), face = next(iter(left)), []
        while (v, w) in left:
            del left[v, w]
            face.append(v)
            v, w = w, around[w][around[w].index(v) - 1]
        faces.append(face)
    return faces


def _stretched(
    size: int, faces: list[list[int]], incoming: Sequence[int], outgoing: Sequence[int]
) -> Points:
    """Tutte's layout, with a ring of helper points within each face; the last is pinned outside."""
    springs, total = [], size
    for face in faces:
        ring, centre = range(total, total + len(face)), total + len(face)
        total += len(face) + 1
        for i, vertex in enumerate(face):
            springs += [
                (vertex, face[i - 1]),
                (ring[i], vertex),
                (ring[i], face[i - 1]),
                (ring[i], ring[i - 1]),
            ]
            if face is not faces[-1]:
                springs.append((ring[i], centre))
    matrix, pinned = np.zeros((total, total)), np.zeros(total, complex)
    for a, b in springs:
        matrix[[a, b, a, b], [a, b, b, a]] += [1, 1, -1, -1]
    outer = [*ring, centre]
    matrix[outer] = np.eye(total)[outer]
    pinned[ring] = np.exp(2j * np.pi * np.arange(len(ring)) / len(ring))
    points = np.linalg.solve(matrix, pinned)[:size]
    across = sum(points[end] / len(outgoing) for end in outgoing) - sum(
        points[end] / len(incoming) for end in incoming
    )
    return points * np.exp(-1j * np.angle(across)) * np.sqrt(size)  # type: ignore[no-any-return]


def around(links: list[tuple[int, int]], ends: list[int]) -> list[int]:
    """Loose ends in an order in which they can surround the rest without crossings, if any."""
    if not ends:
        return ends
    import networkx as nx

    planar, embedding = nx.check_planarity(nx.Graph([*links, *((-1, end) for end in ends)]))
    order = [*embedding.neighbors_cw_order(-1)] if planar else ends
    return order[order.index(ends[0]) :] + order[: order.index(ends[0])]
