"""The public function that samples."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from itertools import chain
from random import Random
from typing import NamedTuple

from feyncount._counting import run
from feyncount._counting.arguments import Choices, Definitions, make_request, single
from feyncount._counting.choice import costs
from feyncount._counting.methods.ordered import OrderedTrees
from feyncount._counting.populations import (
    FEW_TRIES,
    MAX_LISTED,
    MAX_TRIES,
    check_listable,
    check_sample_size,
    check_tries,
    chosen_seed,
    population_of,
)
from feyncount._counting.results import Count
from feyncount._counting.zeros import hints
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.population import Population
from feyncount._diagrams.sample import Sample
from feyncount._diagrams.sifting import Sifter, if_kept
from feyncount._diagrams.walking.walk import below
from feyncount._readers.load import ModelLike
from feyncount._request.conservation import why_zero
from feyncount._request.request import Effort, Request
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public

MAX_ALL = 50_000
_QUICKLY_LISTED = 50_000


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
) -> Sample:
    """`n` of the diagrams that `count` counts, each as likely as any other.

    If `weighted`, each is as likely as its symmetry factor. They are independent, or all differ if
    `unique`. The same `seed` gives the same ones. `all` gives every diagram of a small count.

    >>> sorted(str(d.symmetry_factor) for d in sample("phi4", legs=2, loops=2, all=True))
    ['1/4', '1/4', '1/6']
    """
    single(legs, loops)
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only)
    request = make_request(
        model, process, legs, loops, choices, Effort(force, jobs, executor, verify)
    )
    return fulfil(request, Wish(n, seed, unique, all))


def fulfil(request: Request, wish: Wish) -> Sample:
    """The diagrams that are wished for."""
    if wish.all:
        diagrams = [*stream(request, wish, MAX_ALL)]
        return sample_of(request, diagrams, len(diagrams), None)
    n = whole_number(wish.n, "n")
    check_sample_size(n, request.effort.force)
    seed = chosen_seed(wish.seed)
    population = population_of(request)
    total = _total(population)
    if total == 0:
        raise _nothing(request)
    if wish.seed is None:
        note(f"the seed is {seed}")
    drawn = _some(population, total, wish._replace(n=n), seed)
    return sample_of(request, [diagram._with_fermion_flow() for diagram in drawn], total, seed)


def stream(request: Request, wish: Wish, most: int = MAX_LISTED) -> Iterator[Diagram]:
    """Every diagram, each made when it is asked for. A refusal comes at once, if it can."""
    whole_number(wish.n, "n")
    if wish[:3] != Wish()[:3] or request.weighted:
        raise FeyncountError(
            "--all gives every diagram once; leave out -n, --seed, --unique and --weighted"
        )
    population, force = population_of(request), request.effort.force
    if not (force or request.selection.whole) and MAX_LISTED >= population.total > most:
        raise _too_long(f"{population.total:,}")
    if request.effort.verify:
        run.table(request)
    check_listable(population, "Draw a sample with -n")
    diagrams = _every(population)
    first = next(diagrams, None) if population.total else None
    if first is None:
        raise _nothing(request)

    def within_limit() -> Iterator[Diagram]:
        for number, diagram in enumerate(chain([first], diagrams), 1):
            if number > most and not force:
                raise _too_long(f"more than {most:,}")
            yield diagram._with_fermion_flow()

    return within_limit()


def _too_long(number: str) -> FeyncountError:
    return FeyncountError(
        f"there are {number} diagrams, and --all gives up to {MAX_ALL:,} as a table or a list; "
        f"draw a sample with -n, write up to {MAX_LISTED:,} with --format json or a style, or lift "
        "the limit with --force (force=True)"
    )


def _nothing(request: Request) -> FeyncountError:
    reason = why_zero(request.theory, request.row(request.legs[0]), request.loops[0])
    hint = "; ".join(filter(None, [reason, *hints(request)]))
    return FeyncountError(
        "the count is 0, so there is no diagram to show: "
        + (hint or "try another loop order, or a wider selection")
    )


def _total(population: Population) -> Count | None:
    """The count. With options on whole diagrams it needs a list, and is None if that is long."""
    request = population.request
    needs_list = request.selection.whole and not costs(request, request.legs[0], [OrderedTrees()])
    if needs_list and population.total > _QUICKLY_LISTED:
        note("the count with these options would need a long list, so the sample has no total")
        return None
    if request.selection.whole or request.effort.verify:
        (total,) = run.table(request).values()
        return total
    return population.total


def _some(population: Population, total: Count | None, wish: Wish, seed: int) -> list[Diagram]:
    """Drawn one by one or, where nearly all or only few would do, chosen from a list."""
    request, distinct, different = population.request, population, total
    tries = Fraction(population.total) / (total or population.total)  # for the whole options
    listable = min(MAX_LISTED, int(10 * wish.n * tries))  # a draw costs about ten in a list
    is_rare = tries > FEW_TRIES and population.total <= listable
    if request.weighted and (wish.unique or is_rare):
        distinct = population_of(request._replace(weighted=False))
        different = _total(distinct)
    if wish.unique and different is not None and wish.n > different:
        raise FeyncountError(
            f"there are only {different:,} different diagrams, so {wish.n:,} cannot be unique; "
            "ask for fewer, or for --all"
        )
    if different is not None and (is_rare or (wish.unique and 2 * wish.n > different)):
        check_listable(distinct)
        return _from_list([*_every(distinct)], wish, Random(seed), request.weighted)
    tries *= population.tries
    check_tries(request, tries, wish.n * tries)
    return _drawn(population, wish, seed)


def sample_of(
    request: Request, diagrams: list[Diagram], total: Count | None, seed: int | None
) -> Sample:
    """Some diagrams of a request, as a result."""
    found = Sample(diagrams, total, seed)
    found._names_processes = request.process is not None and request.process.only() is None
    return found


def _every(population: Population) -> Iterator[Diagram]:
    sifter = Sifter(population.request.selection)
    for family in population.families():
        for kept in sifter.kept(family):
            yield from kept.members()


def _drawn(population: Population, wish: Wish, seed: int) -> list[Diagram]:
    """In rounds, until enough pass the options on whole diagrams, and differ if they must."""
    request, found, numbers = population.request, list[Diagram](), range(wish.n)
    use = partial(if_kept, Sifter(request.selection))
    while True:
        found += filter(None, population.draw(seed, numbers, use, here=True))
        found = [*dict.fromkeys(found)] if wish.unique else found
        if len(found) >= wish.n:
            return found[: wish.n]
        rate = numbers.stop / max(len(found), 1) if request.selection.whole else 2
        more = int(rate * (wish.n - len(found))) + 4
        if rate > FEW_TRIES and numbers.stop + more > MAX_TRIES and not request.effort.force:
            raise FeyncountError(
                f"only {len(found):,} of {numbers.stop:,} candidates passed the options; ask for "
                "fewer diagrams or drop an option, or go on with --force (force=True)"
            )
        numbers = range(
            numbers.stop, numbers.stop + (min(more, 4 * numbers.stop) if rate > 2 else more)
        )


def _from_list(left: list[Diagram], wish: Wish, dice: Random, weighted: bool) -> list[Diagram]:
    found: list[Diagram] = []
    while len(found) < wish.n:
        place = below(dice, len(left))
        if not (weighted and below(dice, left[place].symmetry_factor.denominator)):
            found.append(left[place])
            if wish.unique:
                left[place] = left[-1]
                left.pop()
    return found
