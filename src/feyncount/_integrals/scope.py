"""Which one-field method serves which request. This module loads without FLINT."""

from collections import Counter
from math import factorial
from typing import NamedTuple

from feyncount._model.theory import Theory
from feyncount._request.process import Subprocess

OPTIONS = frozenset({"onepi", "notadpole", "onshell", "nosnail", "noselfloop"})
MATTER_OPTIONS = frozenset({"onepi", "notadpole", "onshell", "floop"})
Coupling = tuple[tuple[int, int], ...]  # how many vertices have so many bosons


def by_moments(
    legs: int, loops: int, options: frozenset[str], weighted: bool, counterterms: bool
) -> bool:
    """Whether the moments of the path integral replace the integral over cycle lengths."""
    many_loops = loops > (10 if legs <= 50 else 20)
    return weighted and many_loops and not (counterterms or options & {"nosnail", "noselfloop"})


def is_truncated(legs: int, loops: int) -> bool:
    """Whether a series up to these legs is shorter than the closed form."""
    return legs <= 3 * loops


class OpenLegs(NamedTuple):
    """A subprocess as the integral sees it: its bosons, and its open lines of each coupling."""

    bosons: int
    lines: tuple[tuple[Coupling, int], ...]

    @property
    def open(self) -> int:
        """The number of lines."""
        return sum(n for _, n in self.lines)


class Matter(NamedTuple):
    """One neutral `boson`, and charged fields that meet only it and their own antifields."""

    theory: Theory
    boson: str
    couplings: dict[str, Coupling]

    def legs(self, subprocess: Subprocess) -> tuple[OpenLegs, int]:
        """Its legs, and the number of ways to join them into lines."""
        given, lines, ways = Counter(subprocess.legs(self.theory)), Counter[Coupling](), 1
        for name, coupling in self.couplings.items():
            lines[coupling] += given[name]
            ways *= factorial(given[name]) if given[name] == given[self.theory.anti(name)] else 0
        return OpenLegs(given[self.boson], tuple(sorted((+lines).items()))), ways


def matter_of(theory: Theory) -> Matter | None:
    """The theory as a boson with matter, if it has that structure."""
    neutral = [field.name for field in theory.fields if field.name == field.antiname]
    if len(neutral) != 1 or theory.one_field or theory.has_counterterms:
        return None
    found = {f.name: Counter[int]() for f in theory.fields if f.name != neutral[0]}
    for vertex in theory.vertices:
        if others := [name for name in vertex.fields if name != neutral[0]]:
            if len(others) != 2 or others[0] != theory.anti(others[1]):
                return None
            found[theory.by_name[others[0]].name][len(vertex.fields) - 2] += 1
    return Matter(theory, neutral[0], {f: tuple(sorted(own.items())) for f, own in found.items()})
