"""The tree diagrams, from their leaves."""

from feyncount._dressing.leaves import Leaves
from feyncount._dressing.problem import Problem
from feyncount._tensors.ring import Monomial, Polynomial


def first_leg(leaves: Leaves, target: Monomial) -> Monomial | None:
    """A labelled leg of the target, if it has one."""
    ring = leaves.bridges.ring
    return next(
        (leg for leg in leaves.sources if ring.labels(leg) and ring.is_part(leg, target)), None
    )


def trees(problem: Problem, leaves: Leaves, target: Monomial) -> Polynomial:
    """Those with these sources, each found once from the vertex at a labelled leg.

    Without one, Otter's theorem serves: a tree has one more kind of vertex than of line, not
    counting a line that a symmetry reverses.
    """
    bridges, ring = leaves.bridges, leaves.bridges.ring
    if leg := first_leg(leaves, target):
        found = leaves.vertex(target - leg, 1, leg)[leaves.sources[leg][0],]
        whole: Polynomial = {}
        ring.add_dealt(whole, found, {bridges.leg(leg): 1}, 1)
        return bridges.close(whole)
    at_vertices = bridges.close(leaves.vertex(target, 0)[()])
    directed: Polynomial = {}
    mirrored: Polynomial = {}
    for part, ways in ring.parts(target)[1:-1]:
        for (field,), near in leaves.vertex(part, 1).items():
            if target - part not in leaves.sources:  # a leg is no propagator
                ring.add_dealt(directed, near, leaves.leaves(target - part).get(field, {}), ways)
            if 2 * part == target and field == problem.anti[field]:
                ring.add_shifted(mirrored, bridges.cross(ring.copies(near, 2), field, 2, 1), 0)
    twice: Polynomial = {}
    for terms, times in (
        (at_vertices, 2),
        (bridges.close(directed), -1),
        (bridges.close(mirrored), 1),
    ):
        ring.add_shifted(twice, terms, 0, times)
    return {monomial: value // 2 for monomial, value in twice.items()}
