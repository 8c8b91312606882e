"""The paper's conventions, computed, to prove why its numbers differ from the correct ones."""

from collections.abc import Collection
from fractions import Fraction
from functools import cache
from math import comb, factorial, prod

from feyncount._combinatorics.partitions import partitions, repeats
from feyncount._counting.run import plain_table
from feyncount._integrals.potential import Potential
from feyncount._integrals.series import X, inverse
from feyncount._readers.load import load_theory

AMPUTATION = "narrower two-loop amputation"
PAIRS = "ordered pairs"
EXCLUSION = "phi4 exclusion"
CUBIC = "cubic steps only"

EXPLANATIONS = {
    AMPUTATION: "The two-loop formula also drops the diagrams that have, on a line of a loop, a "
    "one-loop self-energy of two cubic vertices: V'''(0)^2 ((G - 1 - v)/2 - x phi) of them.",
    PAIRS: "Two one-loop currents among s are chosen in s(s - 1) ways, where there are s(s - 1)/2.",
    EXCLUSION: "In phi4 only splits with a current of two legs are left out, though no current of "
    "an even number of legs exists.",
    CUBIC: "At tree level only the cubic steps are counted, as with an auxiliary field.",
}


@cache
def counts(
    model: str, options: str, weighted: bool = False
) -> dict[tuple[int, int], int | Fraction]:
    """The correct counts for all legs and loops of the paper's tables."""
    return plain_table(model, range(13), range(3), options, weighted)


def amputated(model: str, legs: int, loops: int, conventions: Collection[str]) -> int:
    """The amputated diagrams of one loop order."""
    correct = int(counts(model, "amputated")[legs, loops])
    if loops != 2 or AMPUTATION not in conventions:
        return correct
    potential = Potential(load_theory(model))
    _, (_, g) = potential.leaves(legs + 1, 1)
    phi = g.integral()
    v = 1 - inverse(g, legs + 1)
    dropped = potential.bare(3) ** 2 * ((g - 1 - v) / 2 - X * phi)
    return correct - int(dropped[legs] * factorial(legs))


def steps(model: str, legs: int, loops: int, conventions: Collection[str]) -> int:
    """The paper's sum over subsets and their splits, term by term, up to two loops."""
    graphs = counts(model, "onepi")
    if not any(graphs[legs, order] for order in range(3)):
        return 0
    total = 0
    for size in range(2, legs):
        for split in partitions(size, size - 1):
            if model == "phi4" and any(
                part == 2 if EXCLUSION in conventions else part % 2 == 0 for part in split
            ):
                continue
            if CUBIC in conventions and loops == 0 and graphs[3, 0] and len(split) > 2:
                continue
            s = sum(part > 1 for part in split)  # the currents that can have loops
            pairs = comb(s, 2) * (2 if PAIRS in conventions else 1)
            up_to = (1, 1 + s, 1 + 2 * s + pairs)  # choices of loop orders for the currents
            ways = factorial(size) // (prod(map(factorial, split)) * repeats(split))
            each = (graphs[len(split) + 1, n] * up_to[loops - n] for n in range(loops + 1))
            total += comb(legs - 1, size) * ways * int(sum(each))
    return total
