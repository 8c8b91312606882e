"""The quotient of a skeleton by each of its automorphisms: the terms of Burnside's sum."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

from feyncount._combinatorics.partitions import partitions, repeats
from feyncount._combinatorics.sets import members, only, several
from feyncount._skeletons.graph import Sites
from feyncount._skeletons.skeleton import Permutation, SkeletonGraph


class EdgeOrbit(NamedTuple):
    """Edges that an automorphism carries into each other.

    `ends` holds, for each orbit of half-edges, its vertex orbit and how many of them one vertex
    has. There are two, or one if a power of the automorphism reverses the edges. Self-loops can
    always be reversed as well; such an orbit stands for `both_ways` at once.
    """

    length: int
    ends: tuple[tuple[int, int], ...]
    sites: Sites
    both_ways: bool = False


class Quotient(NamedTuple):
    """The orbits of `weight` automorphisms; `vertices` holds the sites of each vertex orbit.

    `bundles` holds the `edges` again, grouped by the orbits of parallel edges.
    """

    weight: int
    vertices: tuple[Sites, ...]
    edges: tuple[EdgeOrbit, ...]
    bundles: tuple[tuple[EdgeOrbit, ...], ...]
    moved: Sites
    permutation: Permutation

    def arrows(self, skeleton: SkeletonGraph, orbit: int) -> Iterator[tuple[int, int]]:
        """The edges of an orbit, each from the vertex at its first end to that at its second."""
        sites = self.edges[orbit].sites
        a, b = skeleton.edges[next(members(sites)) - skeleton.size]
        for _ in range(self.edges[orbit].length):
            yield a, b
            a, b = self.permutation[a], self.permutation[b]


def identity(skeleton: SkeletonGraph) -> Quotient:
    """The skeleton itself, as a quotient."""
    bundles = tuple(
        tuple(EdgeOrbit(1, ((a, 1), (b, 1)), site) for site in sites)
        for (a, b), sites in skeleton.bundles.items()
    )
    vertices = range(skeleton.size)
    return Quotient(1, tuple(map(only, vertices)), sum(bundles, ()), bundles, 0, tuple(vertices))


def quotients(skeleton: SkeletonGraph) -> Iterator[Quotient]:
    """Quotients that stand for every automorphism once.

    An automorphism is a permutation of the vertices, followed by one within each bundle of
    parallel edges; only the cycle type of the second matters, once for each orbit of bundles.
    """
    within_bundles = skeleton.symmetry // sum(size for _, size in skeleton.classes)
    for permutation, size in skeleton.classes:
        vertices, orbit_of = _vertex_orbits(permutation)
        moved = sum(orbit for orbit in vertices if several(orbit))
        choices = list(_bundle_orbits(skeleton.bundles, permutation, vertices, orbit_of))
        for choice in product(*choices):
            rarities, bundles = zip(*choice, strict=True)
            edges, weight = sum(bundles, ()), size * within_bundles // prod(rarities)
            sites = moved + sum([e.sites for e in edges if e.length > 1])
            yield Quotient(weight, vertices, edges, bundles, sites, permutation)


def _vertex_orbits(permutation: Permutation) -> tuple[tuple[int, ...], dict[int, int]]:
    orbits: list[int] = []
    orbit_of: dict[int, int] = {}
    for start in range(len(permutation)):
        vertex, sites = start, 0
        while vertex not in orbit_of:
            orbit_of[vertex] = len(orbits)
            sites |= only(vertex)
            vertex = permutation[vertex]
        if sites:
            orbits.append(sites)
    return tuple(orbits), orbit_of


def _bundle_orbits(
    bundles: dict[tuple[int, int], list[Sites]],
    permutation: Permutation,
    vertices: tuple[Sites, ...],
    orbit_of: dict[int, int],
) -> Iterator[list[tuple[int, tuple[EdgeOrbit, ...]]]]:
    """For each orbit of bundles, its ways to fall into edge orbits, each one in so many."""
    left = dict(bundles)
    for a, b in bundles:
        if (a, b) not in left:
            continue
        images, c, d = [], a, b
        while (ends := (c, d) if c <= d else (d, c)) in left:
            images.append(left.pop(ends))
            c, d = permutation[c], permutation[d]
        strands = [*map(sum, zip(*images, strict=True))]
        first, second = orbit_of[a], orbit_of[b]
        sizes, ways = (vertices[first].bit_count(), vertices[second].bit_count()), []
        for rarity, cycles in _cycle_types(len(strands)):
            orbits, start = [], 0
            for cycle in cycles:
                length = cycle * len(images)
                halves: tuple[tuple[int, int], ...]
                if c != a and cycle % 2:  # the bundle comes back turned, an odd number of times
                    halves = ((first, 2 * length // sizes[0]),)
                else:
                    halves = (first, length // sizes[0]), (second, length // sizes[1])
                orbits.append(
                    EdgeOrbit(length, halves, sum(strands[start : start + cycle]), a == b)
                )
                start += cycle
            ways.append((rarity << len(cycles) if a == b else rarity, tuple(orbits)))
        yield ways


@cache
def _cycle_types(size: int) -> list[tuple[int, tuple[int, ...]]]:
    """Those of the permutations of so many things; one permutation in so many has each."""
    return [(prod(cycles) * repeats(cycles), cycles) for cycles in partitions(size)]
