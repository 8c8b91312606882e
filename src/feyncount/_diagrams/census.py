"""The steps of a survey, applied to a list of diagrams or to one that was drawn."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.family import Family
from feyncount._diagrams.merging import reversals, topology, undirected
from feyncount._diagrams.sifting import Sifter
from feyncount._diagrams.visits import Listed
from feyncount._diagrams.whole.tests import TESTS
from feyncount._plans.solve import Number
from feyncount._request.request import Request
from feyncount._request.selection import NONZERO

MERGERS = {"undirected": undirected, "topologies": topology}


class Findings(NamedTuple):
    """The count of each step that tests diagrams. For one that merges them, that of each class."""

    counts: dict[str, Number]
    classes: dict[str, dict[bytes, int]]


class Census:
    """Each test of `NONZERO` takes what the one before it left, and the others what all left."""

    def __init__(
        self, request: Request, steps: Sequence[str], own: Mapping[str, Callable[[Diagram], object]]
    ) -> None:
        self._sifter, self._weighted, self._own = Sifter(request.selection), request.weighted, own
        self._sieves = [step for step in steps if step in NONZERO]
        self._mergers = [step for step in steps if step in MERGERS]
        self._one_by_one = bool(own)  # a user's test may look at labels

    def _passed(self, diagram: Diagram) -> tuple[list[str], bool]:
        """The steps that test and keep it, and whether it gets through all sieves."""
        passed = ["all", *takewhile(lambda step: TESTS[step](diagram), self._sieves)]
        if len(passed) <= len(self._sieves):
            return passed, False
        others = {"planar": TESTS["planar"], **self._own}
        diagram = diagram._with_fermion_flow() if self._own else diagram
        return passed + [step for step, test in others.items() if test(diagram)], True

    def of_list(self, listed: Iterator[Listed]) -> tuple[int, Findings]:
        """How many diagrams it has seen, and what it found."""
        seen, findings = 0, Findings(defaultdict(int), {step: {} for step in self._mergers})
        for whole, _ in listed:
            seen += (size := whole.size())
            kept = self._sifter.counted(whole, size, self._weighted, self._one_by_one)
            for family, count in kept:
                passed, is_left = self._passed(family.member)
                for step in passed:
                    findings.counts[step] += count
                if is_left:
                    for step in self._mergers:
                        self._merge(family, step, findings.classes[step])
        return seen, findings

    def _merge(self, family: Family, step: str, classes: dict[bytes, int]) -> None:
        """Subprocesses stay apart: which leg has which label is arbitrary in a multiparticle."""
        graph = MERGERS[step](family.member, family.labels)
        digest = family.member.process.encode() + graph.digest()
        if digest not in classes:
            classes[digest] = family.size(MERGERS[step])

    def of_one(self, diagram: Diagram) -> list[str]:
        """The steps that keep it. Of those that differ by directions, only the first is kept."""
        passed, is_left = self._passed(diagram)
        if is_left and "undirected" in self._mergers:
            earlier = (other for other in reversals(diagram) if other._key < diagram._key)
            if not any(all(TESTS[step](other) for step in self._sieves) for other in earlier):
                passed.append("undirected")
        return passed
