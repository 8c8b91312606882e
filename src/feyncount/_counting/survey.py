"""How large a calculation really is: what the tests on whole diagrams leave of a count."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor

from feyncount._counting.arguments import Choices, Definitions, make_request, single
from feyncount._counting.populations import (
    MAX_LISTED,
    check_listable,
    check_sample_size,
    check_tries,
    chosen_seed,
    population_of,
)
from feyncount._counting.results import Count, exact
from feyncount._counting.survey_rows import Survey, SurveyRow, estimate
from feyncount._counting.zeros import explain_zeros
from feyncount._diagrams.census import MERGERS, Census
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.population import Population
from feyncount._diagrams.whole.colour import lacking_structure
from feyncount._readers.load import ModelLike
from feyncount._request.options import lacking, note_photon, with_virtual_legs
from feyncount._request.request import Effort, Request
from feyncount._request.selection import NONZERO
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public
from feyncount._runtime.wording import plural, quote

EXACT_UP_TO = 200_000
_SAMPLE = 12_000  # which gives any share within 1% of all
_ESTIMATE = "Without {} the survey estimates from a sample"
_STEPS = (*NONZERO, "planar", "undirected", "topologies")

Tests = Mapping[str, Callable[[Diagram], object]]


@public
def survey(
    model: ModelLike,
    process: str | None = None,
    *,
    n: int | None = None,
    seed: int | None = None,
    all: bool = False,
    tests: Tests | None = None,
    legs: int | None = None,
    loops: int = 0,
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    symmetrize: str | None = None,
    counterterms: bool = False,
    weighted: bool = False,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Survey:
    """The diagrams that `count` counts, those that do not vanish, and what those come down to.

    It is exact up to 200,000 diagrams, or with `all` up to the limit of listing. Beyond that, or if
    `n` is given, it estimates from a fair sample of `n` diagrams, drawn with the `seed`. `tests`
    are further steps by name: each is a function that tells whether to keep a `Diagram`.

    >>> found = survey("qcd", "g > g", loops=1)
    >>> found["all"].count, found["noscaleless"].count, found["topologies"].count
    (7, 3, 1)
    """
    single(legs, loops)
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only)
    request = make_request(model, process, legs, loops, choices, Effort(force, jobs, executor))
    return survey_of(request, n, seed, all, {} if tests is None else tests)


def survey_of(
    request: Request, n: int | None, seed: int | None, every: bool, tests: Tests
) -> Survey:
    """What `survey` does once it has the request."""
    _check(request, n, seed, every, tests)
    process = request.row(request.legs[0])
    if not lacking(request.theory, "noscaleless"):
        selection = with_virtual_legs(request.selection, request.theory, process)
        request = request._replace(selection=selection)
    population = population_of(request)
    distinct = population_of(request._replace(weighted=False)) if request.weighted else population
    is_exact = n is None and (
        every or bool(request.selection.whole) or distinct.total <= EXACT_UP_TO
    )
    steps = _possible_steps(request, is_exact)
    census, names = Census(request, steps, tests), ["all", *steps, *tests]
    if not population.total:
        explain_zeros(request, {(request.legs[0], request.loops[0]): 0})
        return Survey((name, SurveyRow(name, population.total)) for name in names)
    if not is_exact:
        return _estimated(population, census, names, n or _SAMPLE, seed, here=bool(tests))
    if seed is not None:
        note("this survey is exact, and needs no seed; -n asks for a sample")
    return _listed(distinct, census, names, request.weighted, here=bool(tests))


def _check(request: Request, n: int | None, seed: int | None, every: bool, tests: Tests) -> None:
    if every and (n, seed) != (None, None):
        raise FeyncountError("--all lists every diagram; leave out -n and --seed")
    if n is not None:
        check_sample_size(whole_number(n, "n"), request.effort.force)
    if n is not None and request.selection.whole:
        raise FeyncountError(
            "the first row of a survey is exact, and with options on whole diagrams that needs a "
            "list; leave out -n, or those options"
        )
    if not isinstance(tests, Mapping) or not all(
        isinstance(name, str) and callable(test) for name, test in tests.items()
    ):
        raise FeyncountError("tests maps names to functions of a diagram, as in {'mine': function}")
    for name in tests.keys() & {"all", *_STEPS}:
        raise FeyncountError(f"the survey has a step {quote(name)} already; choose another name")


def _possible_steps(request: Request, is_exact: bool) -> list[str]:
    """Those that the model and the request allow, with a note on each of the others."""
    steps = []
    for step in _STEPS:
        cause = lacking(request.theory, step)
        if step == "nocolourzero":
            cause = cause or lacking_structure(request.theory)
        if step in MERGERS and request.weighted:
            cause = "merged diagrams have no symmetry factor"
        elif step == "topologies" and not is_exact:
            cause = "a sample cannot tell how many there are"
        if cause:
            note(f"the step {step} is left out: {cause}")
        else:
            steps.append(step)
    note_photon(request.theory)
    return steps


def _listed(
    population: Population, census: Census, names: list[str], weighted: bool, here: bool
) -> Survey:
    has_whole = population.request.selection.whole
    check_listable(
        population, _ESTIMATE.format("options on whole diagrams" if has_whole else "--all")
    )
    counts: dict[str, Count] = defaultdict(int)
    classes: dict[str, dict[bytes, int]] = defaultdict(dict)
    for _, findings in population.list_all(census.of_list, here):
        for step, count in findings.counts.items():
            counts[step] += count
        for step, own in findings.classes.items():
            classes[step] |= own
    counts |= {step: sum(own.values()) for step, own in classes.items()}
    note(f"{plural(int(population.total), 'diagram')}: listed, to test each as a whole")
    return Survey((name, SurveyRow(name, exact(counts[name], weighted))) for name in names)


def _estimated(
    population: Population, census: Census, names: list[str], n: int, seed: int | None, here: bool
) -> Survey:
    check_tries(population.request, population.tries, n * population.tries)
    seed, total = chosen_seed(seed), population.total
    drawn = population.draw(seed, range(n), census.of_one, here)
    kept = Counter(step for steps in drawn for step in steps)
    exactly = (
        "; --all would list them" if total <= MAX_LISTED and not population.request.weighted else ""
    )
    note(f"estimated from {plural(n, 'diagram')} drawn with the seed {seed}{exactly}")
    found = Survey(all=SurveyRow("all", total))
    found.update((name, estimate(name, total, kept[name], n)) for name in names[1:])
    return found
