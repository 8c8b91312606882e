"""Limits on legs and loops, checked before any work. docs/limits.md lists them."""

from collections import Counter
from collections.abc import Mapping
from math import prod

from feyncount._integrals.scope import Matter, by_moments, matter_of
from feyncount._model.theory import MAX_DEGREE, Theory
from feyncount._request.process import Process, Subprocess
from feyncount._runtime.errors import FeyncountError

MAX_LEGS = 10_000
MAX_SKELETON_LEGS = 300
MAX_DIFFERENT_LEGS = 12
MAX_CHOICES = 5_000_000
MAX_UNLABELLED = 30
MAX_ORDER = 24  # the loops and the unlabelled legs together, also with counterterms
MAX_LINEAR_ORDER = 46  # if every vertex is one boson on a line, as in QED
MAX_FIELDS = 50  # for seven loops; the Standard Model has 43 with the antifields
MAX_PARTS = 3000
MAX_NOSNAIL_LOOPS = 14


def check(what: str, asked: int, most: int, scope: str) -> None:
    """Refuse a number of legs or loops above the limit that holds within `scope`."""
    if asked > most:
        shown = f"{asked:,}" if asked < 10**30 else "that many"
        raise FeyncountError(
            f"{shown} {what} are beyond the limit: up to {most:,} are feasible {scope}; "
            "--force (force=True) lifts the limit"
        )


def largest_degree(theory: Theory) -> int:
    """The largest degree of a vertex; for the effective theory, some large one."""
    return max(theory.degrees_up_to(MAX_DEGREE), default=3)


def skeleton_loops(degree: int, fields: int = 1) -> int:
    """The most loops that skeletons are used for, by the largest vertex and the fields."""
    if fields > MAX_FIELDS or degree > 4:
        return 6
    return 8 if degree == 3 and fields <= 12 else 7


def check_skeletons(theory: Theory, legs: Mapping[str, int], loops: int) -> None:
    """The limits of counting by skeletons."""
    scope = f"for {theory.name}"
    if theory.one_field:
        scope += f" with this selection at {sum(legs.values()):,} legs"
    if theory.one_field or matter_of(theory._replace(makes_counterterms=False)):
        scope += " (a count without most options, statements and breakdowns reaches further)"
    check("loops", loops, skeleton_loops(largest_degree(theory), len(theory.by_name)), scope)
    check("legs", sum(legs.values()), MAX_SKELETON_LEGS, scope)
    if prod((n + 1) * (n + 2) // 2 for n in legs.values()) > 3**MAX_DIFFERENT_LEGS:
        raise FeyncountError(
            f"so many legs of different fields are beyond the limit: {MAX_DIFFERENT_LEGS} that "
            "all differ are feasible, and more if some are alike; --force (force=True) lifts it"
        )


def subprocesses(
    theory: Theory, process: Process, loops: int, force: bool, both_beams: bool = False
) -> list[Subprocess]:
    """The subprocesses, if they are within the limits of counting by skeletons."""
    if not force:
        check(
            "possible subprocesses", process.choices(), MAX_CHOICES, "with smaller multiparticles"
        )
    found = process.subprocesses(theory, both_beams)
    if not force:
        largest = found if process.size > MAX_DIFFERENT_LEGS else found[:1]
        for legs in {tuple(sorted(each.legs(theory))) for each in largest}:
            check_skeletons(theory, Counter(legs), loops)
    return found


def degree_parts(theory: Theory, legs: int, loops: int) -> int:
    """How many lines a breakdown by vertex degrees can have."""
    ways = [1] + [0] * max(0, 2 * loops + legs - 2)
    for degree in theory.sizes_up_to(2 * loops + legs):
        for total in range(degree - 2, len(ways)):
            ways[total] += ways[total - degree + 2]
    return ways[-1]


def check_integral(
    theory: Theory,
    legs: int,
    loops: int,
    options: frozenset[str],
    weighted: bool,
    unlabelled: int = 0,
) -> None:
    """The limits of counting by the one-field integrals."""
    check("legs", legs, MAX_LEGS, f"for {theory.name}")
    if by_moments(legs, loops, options, weighted, theory.has_counterterms):
        check("loops", loops, 300, "for a weighted count")
        check("legs", legs, 50 if "onepi" in options else 200, "beyond 20 loops")
        return
    degrees = theory.degrees_up_to(MAX_DEGREE)
    if "nosnail" in options:
        most = MAX_NOSNAIL_LOOPS
    elif legs > 10:
        most = 20 if weighted else 15
    elif legs == 0 and degrees in ([5], [6]) and not options - {"onshell"}:
        most = 45
    else:
        most = 30 if largest_degree(theory) <= 6 else 24
    if unlabelled or theory.has_counterterms:
        most = min(most, MAX_ORDER - unlabelled)
    check("loops", loops, most, f"for {theory.name} with {legs:,} legs and this selection")


def check_matter(matter: Matter, lines: int, loops: int) -> None:
    """The limits of the integral for a boson with matter. An open line costs a loop order."""
    linear = all(len(v.fields) == 3 and len({*v.fields}) > 1 for v in matter.theory.vertices)
    most = max((MAX_LINEAR_ORDER if linear else MAX_ORDER) - lines, 6)
    check("loops", loops, most, f"for {matter.theory.name} with these legs")
