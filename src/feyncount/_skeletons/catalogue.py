"""The skeletons of a loop order: from the shipped tables, or else generated.

A table has a line for each skeleton: the ends of its edges, then `member*size` for each conjugacy
class, with one character a vertex. `python -m feyncount._skeletons.catalogue` writes the tables.
"""

import os
from functools import lru_cache

from feyncount._skeletons.skeleton import ONE_LOOP, SkeletonGraph

TABULATED = range(2, 7)
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"


@lru_cache(maxsize=16)
def skeletons(loops: int, max_degree: int) -> tuple[SkeletonGraph, ...]:
    """The skeletons of one or more loops with no degree above `max_degree`, small ones first."""
    if loops == 1:
        return (ONE_LOOP,)
    if loops not in TABULATED:
        from feyncount._skeletons.generate import generate

        return tuple(generate(loops, max_degree))
    return tuple(_decode(*row) for row in _rows(loops, max_degree))


def number_of(loops: int, max_degree: int) -> int:
    """How many skeletons there are: exactly within the tables, and about so many beyond."""
    if loops <= TABULATED[-1]:
        return len(_rows(loops, max_degree)) if loops > 1 else 1
    last, before = (number_of(n, max_degree) for n in TABULATED[:-3:-1])
    more = loops - TABULATED[-1]
    return int(last * (last / before) ** more * 1.2 ** (more * (more + 1) / 2))


@lru_cache(maxsize=16)
def _rows(loops: int, max_degree: int) -> list[list[str]]:
    with open(_table(loops), encoding="ascii") as file:
        rows = [*map(str.split, file)]
    return [row for row in rows if max(map(row[0].count, set(row[0]))) <= max_degree]


def numbers(loops: int, max_degree: int) -> dict[SkeletonGraph, int]:
    """The skeletons with their numbers, which do not depend on `max_degree`."""
    if loops in TABULATED:
        every = enumerate(skeletons(loops, 2 * loops), 1)
        return {s: number for number, s in every if max(s.degrees) <= max_degree}
    rising = sorted(skeletons(loops, max_degree), key=lambda s: max(s.degrees))
    return {skeleton: number for number, skeleton in enumerate(rising, 1)}


def _table(loops: int) -> str:
    return os.path.join(os.path.dirname(__file__), "tables", f"{loops}.txt")


def _decode(ends: str, *classes: str) -> SkeletonGraph:
    vertices = [*map(_DIGITS.index, ends)]
    pairs = (text.split("*") for text in classes)
    return SkeletonGraph(
        tuple(zip(vertices[::2], vertices[1::2], strict=True)),
        tuple((tuple(map(_DIGITS.index, member)), int(size)) for member, size in pairs),
    )


def _encode(skeleton: SkeletonGraph) -> str:
    ends = "".join(_DIGITS[end] for edge in skeleton.edges for end in edge)
    classes = (f"{''.join(_DIGITS[v] for v in member)}*{size}" for member, size in skeleton.classes)
    return f"{ends} {' '.join(classes)}\n"


def _write_tables() -> None:
    from feyncount._skeletons.generate import generate

    for loops in TABULATED:
        lines = map(_encode, generate(loops, 2 * loops))
        with open(_table(loops), "w", encoding="ascii") as file:
            file.writelines(lines)


if __name__ == "__main__":
    _write_tables()
