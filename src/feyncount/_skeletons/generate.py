"""Generate skeletons, with BLISS (through igraph) to tell them apart and find their symmetries."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement

import igraph

from feyncount._runtime.progress import counted, report, tick
from feyncount._skeletons.graph import Edges
from feyncount._skeletons.skeleton import Permutation, SkeletonGraph


def generate(loops: int, max_degree: int) -> list[SkeletonGraph]:
    """All skeletons of two or more loops with no degree above `max_degree`, small ones first.

    The cubic ones grow loop by loop, and the others follow by shrinking their edges.
    """
    level = {canonical([(0, 1)] * 3), canonical([(0, 0), (0, 1), (1, 1)])}
    for _ in range(2, loops):
        level = {canonical(grown) for edges in level for grown in _with_another_loop(edges)}
    found: list[Edges] = []
    for step in range(2 * loops - 2):
        report("skeletons", step, 2 * loops - 2)
        found += level
        level = {canonical(small) for edges in level for small in _shrunk(edges, max_degree)}
    found.sort(key=lambda edges: (len(edges), edges))
    return [
        SkeletonGraph(edges, _conjugacy_classes(edges)) for edges in counted("symmetries", found)
    ]


def _size(edges: Iterable[tuple[int, int]]) -> int:
    return 1 + max(map(max, edges))


def _with_another_loop(edges: Edges) -> Iterator[list[tuple[int, int]]]:
    u = _size(edges)
    w = u + 1
    for i, j in combinations_with_replacement(range(len(edges)), 2):
        (a, b), (c, d) = edges[i], edges[j]
        rest = [edge for k, edge in enumerate(edges) if k not in (i, j)]
        if i == j:
            yield [*rest, (a, u), (u, w), (u, w), (b, w)]
            yield [*rest, (a, u), (b, u), (u, w), (w, w)]
        else:
            yield [*rest, (a, u), (b, u), (c, w), (d, w), (u, w)]


def _shrunk(edges: Edges, max_degree: int) -> Iterator[list[tuple[int, int]]]:
    degree = Counter(end for edge in edges for end in edge)
    for a, b in set(edges):
        if a != b and degree[a] + degree[b] - 2 <= max_degree:
            new = [a if vertex == b else vertex - (vertex > b) for vertex in range(len(degree))]
            rest = [(new[c], new[d]) for c, d in edges]
            rest.remove((a, a))
            yield rest


def _coloured(edges: Iterable[tuple[int, int]]) -> tuple[igraph.Graph, list[int]]:
    """A simple graph for BLISS: self-loops colour their vertex, parallel edges a new one."""
    bundles = Counter((a, b) if a <= b else (b, a) for a, b in edges)
    colours = [0] * _size(bundles)
    simple = []
    for (a, b), times in bundles.items():
        if a == b:
            colours[a] = 2 * times
        elif times == 1:
            simple.append((a, b))
        else:
            simple += [(a, len(colours)), (b, len(colours))]
            colours.append(2 * times + 1)
    return igraph.Graph(len(colours), simple), colours


def canonical(edges: Iterable[tuple[int, int]]) -> Edges:
    """Number the vertices in a way that is the same for isomorphic multigraphs."""
    edges = list(edges)
    graph, colours = _coloured(edges)
    tick()
    graph.vs["old"] = range(len(colours))
    relabelled = graph.permute_vertices(graph.canonical_permutation(color=colours))
    order = [v for v in relabelled.vs["old"] if colours[v] % 2 == 0]
    new = dict(zip(order, range(len(order)), strict=True))
    return tuple(sorted((min(new[a], new[b]), max(new[a], new[b])) for a, b in edges))


def _conjugacy_classes(edges: Edges) -> tuple[tuple[Permutation, int], ...]:
    size = _size(edges)
    graph, colours = _coloured(edges)
    generators = [tuple(g[:size]) for g in graph.automorphism_group(color=colours)]
    group = [tuple(range(size))]
    left = set(group)
    for member in group:
        fresh = {tuple(g[v] for v in member) for g in generators} - left
        left |= fresh
        group += fresh
    classes = []
    while left:
        members = [min(left)]
        left.remove(members[0])
        for member in members:
            fresh = {tuple(g[member[g.index(v)]] for v in range(size)) for g in generators} & left
            left -= fresh
            members += fresh
        classes.append((members[0], len(members)))
    return tuple(classes)
