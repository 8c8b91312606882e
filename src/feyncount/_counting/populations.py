"""Count the diagrams that are about to be listed or drawn, and keep lists within their limit."""

from fractions import Fraction
from random import SystemRandom

from feyncount._counting.methods.skeletons import SKELETONS, SkeletonJob, subprocesses_of
from feyncount._diagrams.population import Population
from feyncount._request.request import Request
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note

MAX_LISTED = 2_000_000
MAX_SAMPLE = 1_000_000
MAX_TRIES = 300_000  # in all, where few pass
FEW_TRIES = 20  # for each diagram
_SURVEY = "'feyncount survey' (survey), without those options, estimates how many diagrams pass"


def population_of(request: Request) -> Population:
    """Those of a single cell, before the options on whole diagrams."""
    (legs,), (loops,) = request.legs, request.loops
    counted = request._replace(selection=request.selection.without_whole(), by=())
    if not request.effort.force:
        SKELETONS.check(counted, legs)
    subprocesses = subprocesses_of(request, legs)
    tally = SkeletonJob(counted, (legs, loops), subprocesses).run()[legs, loops]
    return Population(request, {s: parts for s, parts in tally.items() if s is not None})


def too_many(number: str, advice: str = _SURVEY) -> FeyncountError:
    """The refusal of a list."""
    return FeyncountError(
        f"{number} diagrams would have to be listed, and up to {MAX_LISTED:,} are feasible. "
        f"{advice}; --force (force=True) lifts the limit"
    )


def check_listable(population: Population, advice: str = _SURVEY) -> None:
    """Refuse a list that is too long, or that would have to sift too many candidates."""
    if population.total and not population.request.effort.force:
        if population.total > MAX_LISTED:
            raise too_many(f"{population.total:,}", advice)
        check_tries(population.request, population.tries, population.fewest_shapes, MAX_LISTED)


def check_tries(request: Request, each: Fraction, in_all: Fraction, most: int = MAX_TRIES) -> None:
    """Say if `each` diagram takes many candidates, and refuse a hopeless search."""
    if each > FEW_TRIES:
        rate = f"only one candidate in {round(each):,} passes the options"
        if in_all > most and not request.effort.force:
            raise FeyncountError(
                f"{rate}, so this needs about {round(in_all):,} tries; ask for fewer diagrams or "
                "drop an option, or go on with --force (force=True)"
            )
        note(rate)


def check_sample_size(n: int, force: bool) -> None:
    """Refuse to draw none, or too many."""
    if not n:
        raise FeyncountError("n must be 1 or more")
    if n > MAX_SAMPLE and not force:
        raise FeyncountError(f"n may be up to {MAX_SAMPLE:,}; --force (force=True) allows more")


def chosen_seed(given: int | None) -> int:
    """The user's seed, or a new one."""
    return SystemRandom().randrange(10**9) if given is None else whole_number(given, "the seed")
