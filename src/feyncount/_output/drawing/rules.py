"""What would make a layout look regular: straight chains, a level axis, and symmetries.

Each rule is a set of linear equations for the points. Symmetries are those of the bare graph,
whatever its fields, or else of its *outline*: what is left without tadpoles and self-energies.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import igraph
import networkx as nx
import numpy as np

from feyncount._output.drawing.geometry import Points
from feyncount._output.drawing.planar import Link

Equation = dict[int, float]  # the coefficients of some points, whose sum is to be 0
_BUBBLE = 1.25  # the length of one, where a line is 1
_SLANT, _BEND = 0.16, 0.75  # angles that are small enough to be taken away
_MISFIT = 0.25
_MOST_SYMMETRIES = 48  # that are looked at


class LayoutRule(NamedTuple):
    """Equations for the coordinates across the page, and up it."""

    across: list[Equation]
    up: list[Equation]


class Rules:
    """For links with their ends on the `left` and the `right`. The `fat` ones are loops.

    `axis` has the points through which everything passes on its way from left to right.
    """

    def __init__(
        self, links: Sequence[Link], left: list[int], right: list[int], fat: Collection[Link]
    ) -> None:
        self._left, self._right, self._fat = left, right, fat
        self._whole = nx.Graph(links)
        self._live = _between(self._whole, [*left, *right])
        self._coarse = _without_blobs(self._live, {*left, *right})
        self._outline = self._coarse.copy()
        for chain in _chains(self._coarse):
            self._outline.remove_nodes_from(chain[1:-1])
            self._outline.add_edge(chain[0], chain[-1])
        self.axis = self._find_axis()

    def _find_axis(self) -> list[int]:
        if not (self._left and self._right):
            return []
        graph = self._live.copy()
        graph.add_edges_from([(-1, end) for end in self._left] + [(-2, end) for end in self._right])
        chain, before = [], nx.immediate_dominators(graph.to_directed(), -1)
        point = before[-2]
        while point != -1:
            chain.append(point)
            point = before[point]
        return chain[::-1]

    def straight(self) -> Iterator[LayoutRule]:
        """The rules that hold whatever the layout is, the most wanted first."""
        yield LayoutRule([], [{point: 1} for point in self.axis])
        for chain in dict.fromkeys([*_chains(self._coarse), *_chains(self._live)]):
            lengths = np.cumsum([self._length(a, b) for a, b in pairwise(chain)])
            shares = zip(chain[1:-1], lengths / lengths[-1], strict=False)
            on_line = [{chain[0]: 1 - share, chain[-1]: share, n: -1} for n, share in shares]
            yield LayoutRule(on_line, on_line)
        for ends in (self._left, self._right):
            yield LayoutRule([{a: 1, b: -1} for a, b in pairwise(ends)], [])

    def _length(self, a: int, b: int) -> float:
        """Its share of a chain."""
        is_fat = (min(a, b), max(a, b)) in self._fat
        return _BUBBLE if is_fat else float(nx.shortest_path_length(self._whole, a, b))

    def symmetric(self, points: Points) -> Iterator[list[LayoutRule]]:
        """Each mirror that could fit these points, as rules of which one is enough."""
        left, right = (
            sorted(own, key=lambda n: points[n].imag) for own in (self._left, self._right)
        )
        flipped = dict(zip(left + right, left[::-1] + right[::-1], strict=True))
        for part in self._parts():
            fixed = {n: flipped.get(n, n) for n in part if n in flipped or n in self.axis}
            yield self._mirrors(points, part, fixed, (1, -1))
        if len(left) == len(right):
            for images, signs in ((right, (-1, 1)), (right[::-1], (-1, -1))):
                swapped = dict(zip(left + images, images + left, strict=True))
                yield self._mirrors(points, {*self._whole}, swapped, signs)

    def ladders(self, points: Points) -> LayoutRule:
        """Bridges that nearly go on in one line, past a vertex with legs, are to do so exactly."""
        inner = nx.restricted_view(self._live, self._left + self._right, [])
        bridges, on_line = nx.Graph(nx.bridges(inner)), []
        for point in (n for n, degree in bridges.degree if degree == inner.degree[n] == 2):
            a, b = bridges[point]
            before, after = points[point] - points[a], points[b] - points[point]
            if abs(np.angle(after / before)) < _BEND:
                share = abs(before) / (abs(before) + abs(after))
                on_line.append({a: 1 - share, b: share, point: -1})
        return LayoutRule(on_line, on_line)

    def upright(self, points: Points) -> LayoutRule:
        """Links that are nearly level or vertical are to be exactly so."""
        steps = [({a: 1.0, b: -1.0}, points[a] - points[b]) for a, b in self._whole.edges]
        return LayoutRule(
            [own for own, step in steps if abs(step.real) < _SLANT * abs(step.imag)],
            [own for own, step in steps if abs(step.imag) < _SLANT * abs(step.real)],
        )

    def beyond_axis(self) -> list[int]:
        """The points to the right of its end."""
        rest = nx.restricted_view(self._whole, self.axis[-1:], [])
        return [n for own in nx.connected_components(rest) if own & {*self._right} for n in own]

    def _parts(self) -> list[set[int]]:
        """Those between the points of the axis, which are mirrored each for itself."""
        parts: dict[frozenset[int], set[int]] = {}
        for piece in nx.connected_components(nx.restricted_view(self._whole, self.axis, [])):
            bounds = nx.node_boundary(self._whole, piece)
            sides = {
                side for side, ends in ((-1, self._left), (-2, self._right)) if piece & {*ends}
            }
            parts.setdefault(frozenset(bounds | sides), set()).update(piece, bounds)
        return [part for key, part in parts.items() if len(key) > 1 or not self.axis]

    def _mirrors(
        self, points: Points, part: set[int], given: dict[int, int], signs: tuple[int, int]
    ) -> list[LayoutRule]:
        images = signs[0] * points.real + 1j * signs[1] * points.imag
        found = []
        for graph in (self._whole, self._live, self._outline):
            own = graph.subgraph(part)
            if swaps := [*_involutions(own, {a: b for a, b in given.items() if a in own})]:
                misfits = [np.mean([abs(images[a] - points[s[a]]) for a in s]) for s in swaps]
                if min(misfits) > _MISFIT and not self._left + self._right:
                    continue  # without legs to hold it, the picture would merely turn
                rule = _mirror_rule(swaps[np.argmin(misfits)], signs)
                found += [] if rule in found else [rule]
        return found


def _mirror_rule(swap: dict[int, int], signs: tuple[int, int]) -> LayoutRule:
    """Each point's partner has its coordinates, with these signs."""

    def equations(sign: float) -> list[Equation]:
        return [{a: 1, b: -sign} if a != b else {a: 1 - sign} for a, b in swap.items()]

    return LayoutRule(*map(equations, signs))


def _involutions(graph: Any, given: dict[int, int]) -> Iterator[dict[int, int]]:
    """Symmetries that undo themselves, and take some points to `given` ones."""
    nodes = sorted(graph)
    if not nodes or not {*given.values()} <= {*nodes}:
        return
    numbered = igraph.Graph(len(nodes), [(nodes.index(a), nodes.index(b)) for a, b in graph.edges])
    before = [n + 1 if n in given else 0 for n in nodes]
    after = [given[n] + 1 if n in given else 0 for n in nodes]
    fits, first, _ = numbered.isomorphic_bliss(numbered, True, color1=before, color2=after)
    found = [tuple(first)] if fits else []
    generators = numbered.automorphism_group(color=before) if fits else []
    for own in found:  # the list grows
        if all(own[image] == n for n, image in enumerate(own)):
            yield {nodes[n]: nodes[image] for n, image in enumerate(own)}
        for generator in generators:
            if (new := tuple(own[n] for n in generator)) not in found:
                found += [new] if len(found) < _MOST_SYMMETRIES else []


def _between(graph: Any, ends: list[int]) -> Any:
    """Without the pieces that hang on one point and have no leg."""
    closed = nx.Graph([*graph.edges, *((-1, end) for end in ends)])
    block = next((own for own in nx.biconnected_components(closed) if -1 in own), ())
    return graph.subgraph(block).copy()


def _without_blobs(graph: Any, ends: set[int]) -> Any:
    """With a link in the place of each block that is entered at one point and left at another."""
    coarse, joints = graph.copy(), {*nx.articulation_points(graph), *ends}
    for block in nx.biconnected_components(graph):
        if len(own := block & joints) == 2:
            coarse.remove_nodes_from(block - own)
            coarse.add_edge(*own)
    return coarse


def _chains(graph: Any) -> Iterator[tuple[int, ...]]:
    """The paths through points with two links, unless another way lies where they would."""
    inner, paths = graph.subgraph(n for n, degree in graph.degree if degree == 2), []
    for piece in nx.connected_components(inner):
        if len(bounds := sorted(nx.node_boundary(graph, piece))) == 2 and not graph.has_edge(
            *bounds
        ):
            paths.append(tuple(nx.shortest_path(graph.subgraph({*piece, *bounds}), *bounds)))
    ends = [(path[0], path[-1]) for path in paths]
    return (path for path, own in zip(paths, ends, strict=True) if ends.count(own) == 1)
