"""The totals of FeynArts' three levels."""

from collections.abc import Iterator, Sequence
from functools import partial

from feyncount._counting import run
from feyncount._counting.populations import MAX_LISTED, population_of
from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.isomorphism import ColouredGraph
from feyncount._diagrams.sifting import Sifter
from feyncount._diagrams.visits import Listed
from feyncount._feynarts.indices import IndexTest
from feyncount._feynarts.insertion import FieldInsertion
from feyncount._feynarts.topologies import Topologies
from feyncount._request.request import Effort, Request
from feyncount._runtime.notes import collected, note

MAX_FOR_GENERIC = 50_000  # Classes diagrams that are listed for the Generic total alone


def totals(insertion: FieldInsertion, effort: Effort, where: str) -> list[int | None]:
    """Generic, Classes and Particles. A note says why one is None."""
    each = [_totals(insertion, own, effort, where) for own in insertion.topologies]
    levels = ([own[level] for own in each] for level in range(3))
    return [None if None in own else sum(filter(None, own)) for own in levels]


def _totals(
    insertion: FieldInsertion, topologies: Topologies, effort: Effort, where: str
) -> tuple[int | None, int | None, int | None]:
    test = IndexTest(insertion.model.couplings, insertion.restrictions, insertion.legs)
    classes, particles = (insertion.request(topologies, own, effort) for own in (False, True))
    upper = _upper_levels(classes, test if test.is_needed else None, where)
    if cause := insertion.without_particles():
        note(f"{where}: {cause}")
        return *upper, None
    if particles.selection.whole and not _is_listable(particles, MAX_LISTED, "Particles", where):
        return *upper, None
    return *upper, _count(particles)


def _count(request: Request) -> int:
    with collected():
        (count,) = run.table(request).values()
    return int(count)


def _is_listable(request: Request, most: int, level: str, where: str) -> bool:
    total = _count(request._replace(selection=request.selection.without_whole()))
    if total > most and not request.effort.force:
        note(
            f"{where}: the {level} total needs a list of {total:,} diagrams, and up to {most:,} "
            "are listed for it; --force (force=True) lifts the limit"
        )
    return total <= most or request.effort.force


def _upper_levels(
    request: Request, test: IndexTest | None, where: str
) -> tuple[int | None, int | None]:
    """Generic always needs a list; Classes only for a filter on blobs, or for the legs' indices."""
    if test or request.selection.whole:
        if not _is_listable(request, MAX_LISTED, "Classes, and so the Generic,", where):
            return None, None
    elif not _is_listable(request, MAX_FOR_GENERIC, "Generic", where):
        return None, _count(request)
    population, classes, graphs = population_of(request), 0, dict[bytes, int]()
    use = partial(_classify, Sifter(request.selection), test)
    for _, (kept, found) in (
        population.list_all(use, here=test is not None) if population.total else ()
    ):
        classes += kept
        graphs |= found
    return sum(graphs.values()), classes


def _classify(
    sifter: Sifter, test: IndexTest | None, listed: Iterator[Listed]
) -> tuple[int, tuple[int, dict[bytes, int]]]:
    """How many diagrams there are, how many pass, and the Generic graphs of those."""
    seen, kept, graphs = 0, 0, dict[bytes, int]()
    for family, _ in listed:
        seen += (size := family.size())
        if sifter.passes(family.member) and (test is None or test.passes(family.member)):
            kept += size
            if (digest := _generic(family.member, family.labels).digest()) not in graphs:
                graphs[digest] = family.size(_generic)
    return seen, (kept, graphs)


def _generic(diagram: Diagram, labels: Sequence[int]) -> ColouredGraph:
    """With just the letter of each class, and no arrows."""
    return ColouredGraph(
        [vertex.loops for vertex in diagram.vertices],
        [(vertex, label) for (vertex, _), label in zip(diagram.legs, labels, strict=True)],
        [(a, b, name[0], name[0]) for a, b, name in diagram.propagators],
    )
