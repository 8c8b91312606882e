"""The job of a count that lists, and its forecast."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from random import Random
from time import monotonic

from feyncount._counting.forecasts.need import Need
from feyncount._counting.methods.base import Job, Tally
from feyncount._counting.populations import check_listable, population_of
from feyncount._diagrams.sifting import Sifter, count_kept
from feyncount._diagrams.visits import Listed
from feyncount._plans.plan import Parts
from feyncount._request.process import Subprocess
from feyncount._request.request import Cell, Request
from feyncount._runtime import machine
from feyncount._runtime.notes import note
from feyncount._runtime.stopwatch import timed
from feyncount._runtime.wording import plural

_DIAGRAM_SECONDS, _PROCESS_BYTES = 1e-3, 120e6


class ListingJob(Job):
    """Lists one cell. It is counted by skeletons first, to check the limit and the list."""

    method = "listing"

    def __init__(self, request: Request, cell: Cell) -> None:
        super().__init__(request, [cell])
        one = request._replace(legs=[cell[0]], loops=[cell[1]], weighted=False)
        self._population = population_of(one)
        check_listable(self._population)
        self._use = partial(count_kept, Sifter(request.selection), request.weighted)

    def is_empty(self) -> bool:
        return not self._population.total

    def run(self) -> dict[Cell, Tally]:
        population, (cell,) = self._population, self.cells
        tally: dict[Subprocess | None, Parts] = {
            s: defaultdict(int) for s in population.subprocesses
        }
        if population.total:
            for stratum, parts in population.list_all(self._use):
                for key, count in parts.items():
                    tally[population.subprocesses[stratum.subprocess]][key] += count
            listed = plural(int(population.total), "diagram")
            note(f"{listed} at {plural(cell[1], 'loop')}: listed, to test each as a whole")
        return {cell: tally}

    def rehearse(self, seconds: float) -> Need:
        """List for a while, in a random order of the visits, and scale by the diagrams seen."""
        population, effort = self._population, self.request.effort
        if population.total < 1000:
            return Need(float(population.total * _DIAGRAM_SECONDS), _PROCESS_BYTES)
        visits, seen, warm = population.listing(), 0, []

        def count(listed: Iterator[Listed]) -> None:
            nonlocal seen
            for found in listed:
                seen += self._use(iter([found]))[0]
                warm.append((monotonic(), seen))

        def work() -> None:
            with closing(population.visitor(count)()) as visitor:
                for visit in Random(0).sample(visits, len(visits)):
                    visitor(visit)

        spent, whole = timed(work, monotonic() + seconds)
        if whole or len(warm) < 10:
            return Need(
                spent if whole else population.total * _DIAGRAM_SECONDS,
                _PROCESS_BYTES,
                1 if whole else 10,
            )
        (start, before), (end, _) = warm[len(warm) // 4], warm[-1]  # libraries load at first
        time = float(population.total * (end - start) / (seen - before))
        cores = min(effort.jobs or machine.cores(), len(visits))
        return Need(spent + time / cores, cores * _PROCESS_BYTES)

    def cheaper(self) -> list[str]:
        return ["a survey, which estimates", "more cores or --scheduler"]
