"""Layouts without crossings, from which the search for a good one starts."""

import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from feyncount._output.drawing.geometry import Points

Link = tuple[int, int]
_TRIES = 4  # for a planar part that lacks few links


def planar_starts(
    size: int, costs: Mapping[Link, float], left: Sequence[int], right: Sequence[int], number: int
) -> Iterator[Points]:
    """Several, with some ends on the left and the others on the right.

    If there is none, they have few crossings: links are left out until the rest is planar, and
    rather those that cost little to cross.
    """
    rng, frame = random.Random(0), _frame(left, right)
    for _ in range(number if nx.is_planar(nx.Graph([*costs, *frame])) else 2 * number):
        if not (links := _planar_part(costs, frame, rng)):
            continue
        _, embedding = nx.check_planarity(nx.Graph(links + frame))
        around = {v: [w for w in embedding.neighbors_cw_order(v) if w >= 0] for v in range(size)}
        faces = _faces(around)
        faces.sort(key=lambda own: (len({*own} & {*left, *right}), len(own) + 2.5 * rng.random()))
        yield _stretched(size, faces, left, right)


def _frame(left: Sequence[int], right: Sequence[int]) -> list[Link]:
    """Links that keep all ends outside, and those of each side together."""
    return [(-1, end) for end in left] + [(-2, end) for end in right] + [(-1, -2)]


def _planar_part(costs: Mapping[Link, float], frame: list[Link], rng: random.Random) -> list[Link]:
    """A spanning tree and as many more links as are planar within a frame; or none at all."""
    links = rng.sample([*costs], len(costs))
    if nx.is_planar(nx.Graph(links + frame)):
        return links
    links.sort(key=lambda link: -costs[link])
    joined, kept = nx.utils.UnionFind(), []
    for a, b in links:
        if joined[a] != joined[b]:
            joined.union(a, b)
            kept.append((a, b))
    if not nx.is_planar(nx.Graph(kept + frame)):
        return []
    for link in links:
        if link not in kept and nx.is_planar(nx.Graph([*kept, link, *frame])):
            kept.append(link)
    return kept


def sides(costs: Mapping[Link, float], left: list[int], right: list[int]) -> list[list[int]]:
    """The ends on the left and on the right. As few as possible move, if that saves a crossing."""
    rng, frame, ends = random.Random(0), _frame(left, right), left + right
    if not (left and right) or nx.is_planar(nx.Graph([*costs, *frame])):
        return [left, right]
    tries = 1 if nx.is_planar(nx.Graph([*costs, *_frame(ends, [])])) else _TRIES
    framed, free = (
        max((_planar_part(costs, own, rng) for _ in range(tries)), key=len)
        for own in (frame, _frame(ends, []))
    )
    if len(free) <= len(framed):
        return [left, right]
    order = around(free, ends)
    arcs = [{*(order * 2)[start:][:n]} for start in range(len(ends)) for n in range(1, len(ends))]
    for own in ({*left} ^ {end} for end in ends):  # another embedding may need just one move
        if 0 < len(own) < len(ends) and nx.is_planar(nx.Graph(free + _frame(*_split(ends, own)))):
            arcs.append(own)
    return _split(
        ends, min(arcs, key=lambda own: (len(own ^ {*left}), abs(2 * len(own) - len(ends))))
    )


def _split(ends: list[int], left: set[int]) -> list[list[int]]:
    return [[end for end in ends if (end in left) == side] for side in (True, False)]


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
    planar, embedding = nx.check_planarity(nx.Graph([*links, *((-1, end) for end in ends)]))
    order = [*embedding.neighbors_cw_order(-1)] if planar else ends
    return order[order.index(ends[0]) :] + order[: order.index(ends[0])]
