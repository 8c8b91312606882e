"""Flavour symmetry: subprocesses that a renaming of the fields turns into each other count alike.

Symmetries are guessed by colour refinement, and each is checked before it is used.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations

from feyncount._dressing.problem import Legs, Problem

Colours = list[int]  # by field


def representatives(problem: Problem, traits: Sequence[Hashable]) -> dict[Legs, Legs]:
    """For each target, one that has as many diagrams. Fields with different `traits` differ."""
    renamings, targets = list(_symmetries(problem, traits)), set(problem.targets)
    found: dict[Legs, Legs] = {}
    for first in problem.targets:
        orbit = [] if first in found else [first]
        found.setdefault(first, first)
        for legs in orbit:
            for new in renamings:
                image = tuple(sorted([(new[field], role) for field, role in legs]))
                if image in targets and image not in found:
                    found[image] = first
                    orbit.append(image)
    return found


def _symmetries(problem: Problem, traits: Sequence[Hashable]) -> Iterator[list[int]]:
    """Renamings that swap two external fields, and with them whatever must follow."""
    lines = zip(traits, problem.chords, *problem.bridges.values(), strict=True)
    (colours,) = _refine(problem, [_numbered(list(lines), {})])
    orbit = list(range(len(colours)))
    for a, b in combinations(sorted({field for field, _ in problem.sources()}), 2):
        if (
            colours[a] == colours[b]
            and orbit[a] != orbit[b]
            and (new := _swap(problem, colours, a, b))
        ):
            yield new
            for field, image in enumerate(new):
                old, kept = orbit[image], orbit[field]
                orbit = [kept if own == old else own for own in orbit]


def _swap(problem: Problem, colours: Colours, a: int, b: int) -> list[int] | None:
    left, right = list(colours), list(colours)
    left[a] = right[b] = -1
    left[b] = right[a] = -2
    while True:
        left, right = _refine(problem, [left, right])
        if sorted(left) != sorted(right):
            return None
        moved = [f for f, colour in enumerate(left) if right[f] != colour]
        unsure = next((f for f in moved if left.count(left[f]) > 1), None)
        if unsure is None:
            break
        image = next(f for f in moved if right[f] == left[unsure])
        left[unsure] = right[image] = -1
    new = [right.index(colour) if f in moved else f for f, colour in enumerate(left)]
    renamed = Counter((tuple(sorted([new[f] for f in own])), m) for own, m in problem.vertices)
    keeps_pairs = all(new[bar] == problem.anti[new[f]] for f, bar in enumerate(problem.anti))
    return new if keeps_pairs and renamed == Counter(problem.vertices) else None


def _refine(problem: Problem, colourings: list[Colours]) -> list[Colours]:
    """Tell fields apart by their neighbours, with the same numbers in all colourings."""
    while True:
        numbers: dict[Hashable, int] = {}
        refined = []
        for colours in colourings:
            around: dict[int, list[int]] = defaultdict(list)
            for fields, monomial in problem.vertices:
                kind = numbers.setdefault(
                    (monomial, *sorted([colours[f] for f in fields])), len(numbers)
                )
                for field in fields:
                    around[field].append(kind)
            views = [
                (colours[f], colours[bar], (*sorted(around[f]),))
                for f, bar in enumerate(problem.anti)
            ]
            refined.append(_numbered(views, numbers))
        if len(set(refined[0])) == len(set(colourings[0])):
            return refined
        colourings = refined


def _numbered(views: Sequence[Hashable], numbers: dict[Hashable, int]) -> Colours:
    return [numbers.setdefault(view, len(numbers)) for view in views]
