"""The skeletons of a loop order, as users get them."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction

from feyncount._counting import limits, run
from feyncount._counting.arguments import Choices, Definitions, make_request, single
from feyncount._display.cells import Result, Row
from feyncount._display.views import Tabular, View
from feyncount._model.theory import Theory
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.request import Effort
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public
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
    """A list of skeletons that a notebook shows as a table."""

    _legs: int | None = None  # those of the process that was counted

    def _view(self, style: str) -> View:
        rows = [_row(skeleton) for skeleton in self]
        return View([{"legs": self._legs, **row} for row in rows], [*rows[0]] if rows else None)


def _row(s: Skeleton) -> Row:
    """Its figures."""
    row = {
        "number": s.number,
        "loops": s.loops,
        "skeleton": s.name,
        "symmetry_factor": Result(s.symmetry_factor),
    }
    return row if s.count is None else row | {"count": Result(s.count)}


@public
def skeletons(
    model: ModelLike | None = None,
    process: str | None = None,
    *,
    loops: int,
    legs: int | None = None,
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    symmetrize: str | None = None,
    counterterms: bool = False,
    weighted: bool = False,
    verify: bool = False,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Skeletons:
    """The skeletons that a model can fill, or all; with what `count` takes, their diagrams too.

    >>> [(s.name, s.count) for s in skeletons("phi3", legs=1, loops=2)]
    [('0-0 0-1 1-1', 2), ('0-1 0-1 0-1', 1)]
    """
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only)
    theory = None if model is None else as_theory(model)
    return list_skeletons(
        theory, process, legs, loops, choices, Effort(force, jobs, executor, verify)
    )


def list_skeletons(
    theory: Theory | None,
    process: str | None,
    legs: int | None,
    loops: int,
    choices: Choices,
    effort: Effort,
) -> Skeletons:
    """What `skeletons` does once it has the theory."""
    single(legs, loops)
    if whole_number(loops, "loops") == 0:
        raise FeyncountError("a tree has no skeleton; give --loops 1 or more")
    selecting = any(choices) or any(effort._replace(force=False))
    counting = process is not None or legs is not None or selecting
    if counting and theory is None:
        raise FeyncountError("a process or a selection needs a model; give one")
    if choices.counterterms or (theory is not None and theory.has_counterterms):
        raise FeyncountError(
            "diagrams with counterterms have skeletons of several loop orders; use "
            "'count --by skeleton' (breakdown)"
        )
    if theory is not None and theory.largest_degree == 0:
        raise FeyncountError(f"{theory.name} has no vertices, and so no skeletons")
    degree = min(2 * loops, 2 * loops if theory is None else theory.largest_degree or 2 * loops)
    if not effort.force:
        limits.check("loops", loops, limits.skeleton_loops(degree), "for a list of skeletons")
    found, counts = Skeletons(), None
    if counting and theory is not None:
        request = make_request(
            theory, process, legs, loops, choices._replace(by="skeleton"), effort
        )
        counts, found._legs = run.breakdowns(request).single(), request.legs[0]
    for graph, number in numbers(loops, degree).items():
        count = None if counts is None else counts.get(graph.name, 0)
        factor = Fraction(1, graph.symmetry)
        found.append(Skeleton(number, loops, graph.name, graph.edges, factor, count))
    return found
