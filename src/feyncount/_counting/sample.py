"""The public function that samples."""

import secrets
from collections.abc import Iterable
from concurrent.futures import Executor
from fractions import Fraction
from random import Random
from typing import NamedTuple

from feyncount._counting import run
from feyncount._counting.arguments import Choices, Definitions, make_request, single
from feyncount._counting.choice import SKELETONS, jobs_for
from feyncount._counting.zeros import hints
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.population import Population
from feyncount._diagrams.sample import Sample
from feyncount._diagrams.walking.walk import below
from feyncount._readers.load import ModelLike
from feyncount._request.conservation import why_zero
from feyncount._request.request import Effort, Request
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public

MAX_ALL = 50_000
MAX_SAMPLE = 1_000_000
MAX_TRIES = 300_000  # in all, where few pass
_FEW_TRIES = 20  # for each diagram


class Wish(NamedTuple):
    """How many diagrams, with what seed and whether they must differ; or `all` of them."""

    n: int = 1
    seed: int | None = None
    unique: bool = False
    all: bool = False


@public
def sample(
    model: ModelLike,
    process: str | None = None,
    *,
    n: int = 1,
    seed: int | None = None,
    unique: bool = False,
    all: bool = False,
    legs: int | None = None,
    loops: int = 0,
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    define: Definitions = (),
    symmetrize: str | None = None,
    counterterms: bool = False,
    weighted: bool = False,
    verify: bool = False,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Sample:
    """`n` of the diagrams that `count` counts, each as likely as any other.

    If `weighted`, each is as likely as its symmetry factor. They are independent, or all differ if
    `unique`. The same `seed` gives the same ones. `all` gives every diagram of a small count.

    >>> sorted(str(d.symmetry_factor) for d in sample("phi4", legs=2, loops=2, all=True))
    ['1/4', '1/4', '1/6']
    """
    single(legs, loops)
    choices = Choices(options, where, define, symmetrize, counterterms, weighted)
    request = make_request(
        model, process, legs, loops, choices, Effort(force, jobs, executor, verify)
    )
    return fulfil(request, Wish(n, seed, unique, all))


def population_of(request: Request) -> Population:
    """The diagrams of a single cell, counted."""
    (job,) = jobs_for(request, [SKELETONS])
    (tally,) = run.tallies(request, [job]).values()
    return Population(request, {s: parts for s, parts in tally.items() if s is not None})


def fulfil(request: Request, wish: Wish) -> Sample:
    """The diagrams that are wished for."""
    n, force = whole_number(wish.n, "n"), request.effort.force
    if wish.all and (wish[:3] != Wish()[:3] or request.weighted):
        raise FeyncountError(
            "--all gives every diagram once; leave out -n, --seed, --unique and --weighted"
        )
    if not n:
        raise FeyncountError("n must be 1 or more")
    if n > MAX_SAMPLE and not force:
        raise FeyncountError(f"n may be up to {MAX_SAMPLE:,}; --force (force=True) allows more")
    seed = secrets.randbelow(10**9) if wish.seed is None else whole_number(wish.seed, "the seed")
    population = population_of(request)
    if not population.total:
        reason = why_zero(request.theory, request.row(request.legs[0]), request.loops[0])
        hint = (
            "; ".join(filter(None, [reason, *hints(request)]))
            or "try another loop order, or a wider selection"
        )
        raise FeyncountError(f"the count is 0, so there is no diagram to show: {hint}")
    if wish.all:
        if population.total > MAX_ALL and not force:
            raise FeyncountError(
                f"there are {population.total:,} diagrams, and --all gives up to {MAX_ALL:,}; draw "
                "a sample with -n, or lift the limit with --force (force=True)"
            )
        return _sample(request, _every(population, force), population, None)
    distinct = population
    if wish.unique and request.weighted:
        distinct = population_of(request._replace(weighted=False))
    if wish.unique and n > distinct.total:
        raise FeyncountError(
            f"there are only {distinct.total:,} different diagrams, so {n:,} cannot be unique; "
            "ask for fewer, or for --all"
        )
    if wish.seed is None:
        note(f"the seed is {seed}")
    if wish.unique and 2 * n > distinct.total:
        diagrams = _from_list(_every(distinct, force), n, Random(seed), request.weighted)
    else:
        _check_tries(population, n * population.tries, force)
        diagrams = _unique(population, n, seed) if wish.unique else population.draw(seed, range(n))
    return _sample(request, diagrams, population, seed)


def _sample(
    request: Request, diagrams: list[Diagram], population: Population, seed: int | None
) -> Sample:
    found = Sample(diagrams, population.total, seed)
    found._names_processes = request.process is not None and request.process.only() is None
    return found


def _check_tries(population: Population, in_all: Fraction, force: bool) -> None:
    if population.tries > _FEW_TRIES:
        rate = f"only one candidate in {round(population.tries):,} passes the options"
        if in_all > MAX_TRIES and not force:
            raise FeyncountError(
                f"{rate}, so this needs about {round(in_all):,} tries; ask for fewer diagrams or "
                "drop an option, or go on with --force (force=True)"
            )
        note(rate)


def _every(population: Population, force: bool) -> list[Diagram]:
    _check_tries(population, population.fewest_shapes, force)
    return population.every()


def _unique(population: Population, n: int, seed: int) -> list[Diagram]:
    found: dict[Diagram, None] = {}
    numbers = range(n)
    while len(found) < n:
        found |= dict.fromkeys(population.draw(seed, numbers))
        numbers = range(numbers.stop, numbers.stop + 2 * (n - len(found)) + 4)
    return list(found)[:n]


def _from_list(left: list[Diagram], n: int, dice: Random, weighted: bool) -> list[Diagram]:
    found: list[Diagram] = []
    while len(found) < n:
        place = below(dice, len(left))
        if not (weighted and below(dice, left[place].symmetry_factor.denominator)):
            left[place], left[-1] = left[-1], left[place]
            found.append(left.pop())
    return found
