"""Where to put the vertices of a small multigraph, and the curves of its edges."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from feyncount._skeletons.graph import Edges

Points = NDArray[Any]  # complex numbers
_STARTS = 24
_LOOP = 0.55  # the length of a self-loop, where an edge is about 1


def positions(edges: Edges) -> Points:
    """The clearest of several layouts that keep distances in the graph, longest side across."""
    size = 1 + max(map(max, edges))
    links = sorted({(a, b) for a, b in edges if a != b})
    if not links:
        return np.zeros(1, complex)
    distance = np.full((size, size), float(size))
    for a, b in links:
        distance[a, b] = distance[b, a] = 1
    for k in range(size):
        distance = np.minimum(distance, distance[:, [k]] + distance[[k]])
    weight = (1 - np.eye(size)) / distance**2
    points = np.random.default_rng(0).normal(size=(_STARTS, size, 2)) @ np.array([1, 1j])
    for _ in range(300):  # stress majorisation, of all starts at once
        apart = points[:, :, None] - points[:, None, :]
        ideal = points[:, None, :] + distance * apart / (abs(apart) + 1e-9)
        points = (points + 3 * (weight * ideal).sum(2) / weight.sum(1)) / 4
    stress = (weight * (abs(apart) - distance) ** 2).sum((1, 2))
    best = points[np.argmin(stress + _clutter(points, links))]
    turns = [np.conj(best[a] - best[b]) for a, b in combinations(range(size), 2)]
    turned = [(best - best.mean()) * turn / abs(turn) for turn in turns]
    return min(turned, key=lambda p: round(float(np.ptp(p.imag)), 2))  # type: ignore[no-any-return]


def _clutter(points: Points, links: list[tuple[int, int]]) -> Points:
    """For each layout: a penalty for lines that cross, and a large one for lines near a vertex."""
    penalty = np.zeros(len(points))
    for a, b in links:
        # Coordinates in which the line runs from 0 to 1.
        seen = (points - points[:, [a]]) / (points[:, [b]] - points[:, [a]])
        near = (abs(seen.imag) < 0.18) & (seen.real > 0.02) & (seen.real < 0.98)
        penalty += 5 * near.sum(1)
        for c, d in links:
            if not {a, b} & {c, d}:
                p, q = seen[:, c], seen[:, d]
                meets = p.real + (q.real - p.real) * p.imag / (p.imag - q.imag + 1e-12)
                penalty += 0.4 * ((p.imag * q.imag < 0) & (meets > 0) & (meets < 1))
    return penalty


def curves(edges: Edges, points: Points) -> Iterator[Points]:
    """A curve for each edge: parallel ones bow apart, and self-loops take the widest gap."""
    t = np.linspace(0, 1, 33)
    bundles = Counter(edges)
    taken: dict[int, list[float]] = {vertex: [] for vertex in range(len(points))}
    for (a, b), times in bundles.items():
        for i in range(times * (a != b)):
            spread = 0.5 if _in_triangle(edges, a, b) else 0.9
            bow = (i - (times - 1) / 2) * min(spread, 3.2 * spread / times)
            line = points[a] + (points[b] - points[a]) * (t + 2j * bow * t * (1 - t))
            taken[a].append(np.angle(line[8] - line[0]))
            taken[b].append(np.angle(line[-9] - line[-1]))
            yield line
    for (a, b), times in bundles.items():
        if a == b:
            yield from _self_loops(points[a], sorted(taken[a]), times)


def _in_triangle(edges: Edges, a: int, b: int) -> bool:
    near_a, near_b = ({end for edge in edges if v in edge for end in edge} for v in (a, b))
    return len(near_a & near_b) > 2


def _self_loops(point: complex, taken: list[float], times: int) -> Iterator[Points]:
    if taken:
        gaps = np.diff([*taken, taken[0] + 2 * np.pi])
        width = gaps.max() / (times + 0.5)
        start = taken[gaps.argmax()] + 0.75 * width
    else:
        start, width = 0.0, 2 * np.pi / times
    opening = np.pi if width > 2.9 else 0.85 * width  # a circle where there is room, else a petal
    angle = np.linspace(-0.5, 0.5, 49)
    length = _LOOP * (1 if opening > 1.5 else 1.2)
    for i in range(times):
        yield point + length * np.cos(np.pi * angle) * np.exp(
            1j * (start + i * width + opening * angle)
        )
