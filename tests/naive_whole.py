"""The oracle for the options on whole diagrams: their definitions, applied by brute force."""

from collections import defaultdict
from itertools import combinations, permutations, product

import numpy as np

OUTSIDE = -1


def drawable(diagram, in_order):
    """Try every order of the lines round each vertex, and count the faces, as Euler did."""
    legs = sorted(diagram.attached)
    edges = [*{tuple(sorted(edge)) for edge in diagram.edges if edge[0] != edge[1]}]
    edges += [(OUTSIDE, diagram.attached[leg]) for leg in legs]
    if not in_order:
        edges = [*set(edges)]
    around = defaultdict(list)
    for n, edge in enumerate(edges):
        for side in (0, 1):
            around[edge[side]].append((n, side))
    ways = [
        [own] if in_order and v == OUTSIDE else [[own[0], *p] for p in permutations(own[1:])]
        for v, own in around.items()
    ]
    for chosen in product(*ways):
        following = {a: b for own in chosen for a, b in zip(own, own[1:] + own[:1], strict=True)}
        faces, left = 0, set(following)
        while left:
            faces, end = faces + 1, next(iter(left))
            while end in left:
                left.remove(end)
                end = following[end[0], 1 - end[1]]
        if len(around) - len(edges) + faces == 2:
            return True
    return not edges


def blocks(diagram):
    """Each as its lines: two are in one block if some cycle has both."""
    found, lines = [], range(len(diagram.edges))
    for own in (set(c) for size in lines for c in combinations(lines, size + 1)):
        edges = [diagram.edges[n] for n in own]
        ends = [end for edge in edges for end in edge]
        if all(ends.count(e) == 2 for e in ends) and len([*diagram.components(ends, edges)]) == 1:
            touching = [block for block in found if block & own]
            found = [block for block in found if not block & own] + [own.union(*touching)]
    return found


def scaleless(diagram, massless, light_like):
    """Without any `light_like` legs, this tells a zero snail."""
    for block in blocks(diagram):
        if all(diagram.fields[n].name in massless for n in block):
            others = [edge for n, edge in enumerate(diagram.edges) if n not in block]
            parts = diagram.components(edges=others)
            behind = [{n for n, v in diagram.attached.items() if v in part} for part in parts]
            behind = [legs for legs in behind if legs]
            is_self_energy = len(behind) == 2 and any({leg} in behind for leg in light_like)
            if len(behind) < 2 or is_self_energy:
                return True
    return False


def su3():
    """UFO's tensors in floats, with Gell-Mann's matrices and orthonormal sextets."""
    unit, generators = np.eye(3), [np.diag([1, -1, 0]) / 2, np.diag([1, 1, -2]) / 12**0.5]
    for i, j in combinations(range(3), 2):
        step = np.outer(unit[i], unit[j])
        generators += [(step + step.T) / 2, (step - step.T) / 2j]
    t = np.array(generators)
    k = [np.outer(unit[i], unit[j]) for i in range(3) for j in range(i + 1)]
    k = np.array([(m + m.T) / np.linalg.norm(m + m.T) for m in k])
    trace = np.einsum("aij,bjk,cki", t, t, t)
    epsilon = np.array([[np.cross(a, b) for b in unit] for a in unit])
    return {
        "T": t,
        "f": -2j * (trace - trace.swapaxes(1, 2)),
        "d": 2 * (trace + trace.swapaxes(1, 2)),
        "Epsilon": epsilon,
        "EpsilonBar": epsilon,
        "K6": k,
        "K6Bar": k,
        "T6": 2 * np.einsum("mij,ajk,nki->amn", k, t, k),
    }
