"""The skeletons of a loop order, as users get them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from feyncount._counting import limits, run
from feyncount._counting.arguments import Arguments, make_request, single
from feyncount._display.cells import Result, Row
from feyncount._display.views import Tabular
from feyncount._readers.load import ModelLike, as_theory
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.guard import guarded
from feyncount._skeletons.catalogue import numbers


@dataclass(frozen=True)
class Skeleton:
    """A vacuum graph: its `number`, which is the same for every model, and its `edges`.

    `count` is the diagrams of a process that have it, if one was given.
    """

    number: int
    loops: int
    name: str
    edges: tuple[tuple[int, int], ...]
    symmetry_factor: Fraction
    count: int | Fraction | None = None


class Skeletons(list[Skeleton], Tabular):
    """A list that a notebook shows as a table."""

    def _rows(self) -> list[Row]:
        return [skeleton_row(skeleton) for skeleton in self]


def skeleton_row(s: Skeleton) -> Row:
    """Its figures."""
    row = {
        "number": s.number,
        "loops": s.loops,
        "skeleton": s.name,
        "symmetry_factor": Result(s.symmetry_factor),
    }
    return row if s.count is None else row | {"count": Result(s.count)}


def skeletons(
    model: ModelLike | None = None,
    process: str | None = None,
    *,
    loops: int,
    legs: int | None = None,
    timeout: float | None = None,
    **more: Unpack[Arguments],
) -> Skeletons:
    """The skeletons that a model can fill, or all; with what `count` takes, their diagrams too.

    >>> [(s.name, s.count) for s in skeletons("phi3", legs=1, loops=2)]
    [('0-0 0-1 1-1', 2), ('0-1 0-1 0-1', 1)]
    """
    single(legs, loops)
    if whole_number(loops, "loops") == 0:
        raise FeyncountError("a tree has no skeleton; give --loops 1 or more")
    counting = (
        process is not None or legs is not None or any(v for k, v in more.items() if k != "force")
    )
    if counting and model is None:
        raise FeyncountError("a process or a selection needs a model; give one")
    theory, counts = None if model is None else as_theory(model), None
    if more.get("counterterms") or (theory is not None and theory.has_counterterms):
        raise FeyncountError(
            "diagrams with counterterms have skeletons of several loop orders; use "
            "'count --by skeleton' (breakdown)"
        )
    if theory is not None and theory.largest_degree == 0:
        raise FeyncountError(f"{theory.name} has no vertices, and so no skeletons")
    degree = min(2 * loops, 2 * loops if theory is None else theory.largest_degree or 2 * loops)
    if not more.get("force"):
        limits.check("loops", loops, limits.skeleton_loops(degree), "for a list of skeletons")
    with guarded(timeout):
        if counting and theory is not None:
            (parts,) = run.breakdown(
                make_request(theory, process, legs, loops, **more), "skeleton"
            ).values()
            counts = {part.label: part.diagrams for part in parts}
        return Skeletons(
            Skeleton(
                n,
                loops,
                s.name,
                s.edges,
                Fraction(1, s.symmetry),
                None if counts is None else counts.get(s.name, 0),
            )
            for s, n in numbers(loops, degree).items()
        )
