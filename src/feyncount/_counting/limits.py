"""The limits that several commands share, checked before any work. docs/limits.md lists all."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import prod

from feyncount._integrals.scope import matter_of
from feyncount._model.theory import MAX_DEGREE, Theory
from feyncount._request.multiparticles import SHELL_HINT
from feyncount._request.process import Process, Subprocess
from feyncount._runtime.errors import FeyncountError

MAX_LEGS = 10_000
MAX_SKELETON_LEGS = 300
MAX_DIFFERENT_LEGS = 12
MAX_CHOICES = 5_000_000
MAX_FIELDS = 50  # for seven loops; the Standard Model has 43 with the antifields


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
    if theory.one_field or matter_of(replace(theory, makes_counterterms=False)):
        scope += " (a count without most options, statements and breakdowns reaches further)"
    check("loops", loops, skeleton_loops(largest_degree(theory), len(theory.by_name)), scope)
    try:
        check("legs", sum(legs.values()), MAX_SKELETON_LEGS, scope)
    except FeyncountError as refusal:
        raise FeyncountError(
            f"{refusal}. More need a closed form, which most breakdowns lack; else 'formula' with "
            f"n* says why there is none. {SHELL_HINT}"
        ) from None
    if leg_pairs(legs.values()) > 3**MAX_DIFFERENT_LEGS:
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


def leg_pairs(alike: Iterable[int]) -> int:
    """The ways to take two disjoint parts from groups of like legs: the size of a product."""
    return prod((n + 1) * (n + 2) // 2 for n in alike)
