"""The public functions that count."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from typing import Literal, TypedDict, Unpack, overload

from feyncount._counting import run
from feyncount._counting.arguments import (
    Choices,
    Definitions,
    control_request,
    make_request,
    single,
)
from feyncount._counting.forecasts.report import Forecasts, forecast_for
from feyncount._counting.results import Breakdown, Table
from feyncount._model.variants import Variants
from feyncount._readers.load import ModelLike
from feyncount._request.request import Effort
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public


class _Others(TypedDict, total=False):
    """For type checkers: the keywords of `count` that do not change its type."""

    legs: int | None
    loops: int
    options: str | Iterable[str]
    where: str | Iterable[str]
    only: str | Iterable[str] | None
    define: Definitions
    symmetrize: str | None
    counterterms: bool
    verify: bool
    force: bool
    jobs: int | None
    executor: Executor | None
    timeout: float | None


@overload
def count(
    model: ModelLike,
    process: str | None = None,
    *,
    weighted: Literal[False] = False,
    **others: Unpack[_Others],
) -> int: ...
@overload
def count(
    model: ModelLike,
    process: str | None = None,
    *,
    weighted: Literal[True],
    **others: Unpack[_Others],
) -> Fraction: ...
@overload
def count(
    model: ModelLike, process: str | None = None, *, weighted: bool, **others: Unpack[_Others]
) -> int | Fraction: ...
@public
def count(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | None = None,
    loops: int = 0,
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
) -> int | Fraction:
    """The number of connected diagrams or, if `weighted`, the sum of their symmetry factors.

    `model` is a `Model`, a built-in name or a path. Give a `process` or, for a model of one
    field, its `legs`. `options` and the statements in `where` select diagrams, `only` names the
    fields that may be propagators, and `define` names
    multiparticles, as in "v = W+ W- Z". With `symmetrize` "in", "out", "both" or "all", diagrams
    that differ by a permutation of like legs count once. `counterterms` adds one for every vertex
    and propagator at each loop order.

    `verify` counts again by another route, and logs what was checked. `force` lifts the limits on
    legs and loops. Long work is shared among `jobs` processes (by default one for each core), or
    given to an `executor`. After `timeout` seconds it stops with an error that is a `TimeoutError`.

    >>> count("qcd", "g g > g g", loops=1, options="amputated")
    81
    >>> count("phi4", legs=2, loops=2, weighted=True)
    Fraction(2, 3)
    """
    single(legs, loops)
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only)
    request = make_request(
        model, process, legs, loops, choices, Effort(force, jobs, executor, verify)
    )
    (result,) = run.table(request, explain=True).values()
    return result


@public
def count_table(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | Iterable[int] | None = None,
    loops: int | Iterable[int] = 0,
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
) -> Table:
    """Like `count`, for ranges of legs and loops: the count for each pair (legs, loops).

    A process may have a range of one leg, as in "g g > t t~ 0..4g".

    >>> count_table("phi4", legs=[2, 4], loops=range(1, 3))
    {(2, 1): 1, (2, 2): 3, (4, 1): 7, (4, 2): 42}
    """
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only)
    request = make_request(
        model, process, legs, loops, choices, Effort(force, jobs, executor, verify), "range"
    )
    return run.table(request, explain=True)


@public
def breakdown(
    model: ModelLike,
    process: str | None = None,
    *,
    by: str | Iterable[str],
    legs: int | None = None,
    loops: int = 0,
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
) -> Breakdown:
    """Like `count`, split by "skeleton", "order", "degrees", "process" or "counterterms".

    "fermion-loops" splits it by the closed loops of all fermions but ghosts, and "fermion-loops:t"
    by those of the fields named. Whatever a statement can bound serves too, as in "iprop:t,b". With
    several kinds in a list, each part has a tuple of labels. Parts of 0 are left out.

    >>> breakdown("gluon", legs=4, by="degrees")
    {'3^2': 3, '4^1': 1}
    """
    single(legs, loops)
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only, by)
    request = make_request(
        model, process, legs, loops, choices, Effort(force, jobs, executor, verify)
    )
    if not request.by:
        raise FeyncountError("say what to break the count down by, as in by='order'")
    return run.breakdowns(request).single()


@public
def count_qgraf(
    file: str | os.PathLike[str] = "qgraf.dat",
    *,
    submodel: str | None = None,
    loop_order: str | None = None,
    renormalise: str | None = None,
    massless: str | Iterable[str] | None = None,
    colour: str | Iterable[str] | Mapping[str, int] | None = None,
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    only: str | Iterable[str] | None = None,
    symmetrize: str | None = None,
    counterterms: bool = False,
    weighted: bool = False,
    verify: bool = False,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Table:
    """What a QGRAF control file asks for, with any further selections that `count` takes."""
    choices = Choices(options, where, (), symmetrize, counterterms, weighted, only)
    variants = Variants(None, renormalise, massless, colour)
    request, _ = control_request(
        file, submodel, loop_order, variants, choices, Effort(force, jobs, executor, verify)
    )
    return run.table(request, explain=True)


@public
def forecast(
    model: ModelLike,
    process: str | None = None,
    *,
    legs: int | Iterable[int] | None = None,
    loops: int | Iterable[int] = 0,
    by: str | Iterable[str] | None = None,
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
) -> Forecasts:
    """What `count_table`, or with `by` a `breakdown`, would need. It takes about two seconds.

    >>> [row.method for row in forecast("qcd", "g g > g g", loops=[0, 1], by="skeleton")]
    ['trees', 'skeletons']
    """
    choices = Choices(
        options, where, define, symmetrize, counterterms, weighted, only, () if by is None else by
    )
    request = make_request(
        model, process, legs, loops, choices, Effort(force, jobs, executor, verify), "range"
    )
    return forecast_for(request)
