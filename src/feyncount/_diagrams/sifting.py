"""Apply the options on whole diagrams to a list, and count or keep what passes."""

from collections.abc import Iterator
from typing import cast

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.family import Family
from feyncount._diagrams.visits import Listed
from feyncount._diagrams.whole.blobs import total_on
from feyncount._diagrams.whole.tests import NEED_LABELS, TESTS
from feyncount._plans.plan import Parts
from feyncount._plans.solve import Number
from feyncount._request.selection import WHOLE, OfWhole, Selection


class Sifter:
    """For the options on whole diagrams of one selection."""

    def __init__(self, selection: Selection) -> None:
        whole = selection.whole
        self._tests = [(name, whole[name]) for name in TESTS if name in whole]
        self._bounds = selection.whole_bounds
        # An option and its dual together leave nothing.
        self._is_empty = bool(selection.options & selection.duals & WHOLE)

    def passes(self, diagram: Diagram) -> bool:
        """Whether a diagram meets them all."""
        if not all(b.accepts(total_on(diagram, cast("OfWhole", b.total))) for b in self._bounds):
            return False
        return not self._is_empty and all(TESTS[n](diagram) == holds for n, holds in self._tests)

    def kept(self, family: Family, one_by_one: bool = False) -> list[Family]:
        """Those of a family that pass: all or none, unless they must be taken one by one."""
        if one_by_one or any(name in NEED_LABELS for name, _ in self._tests):
            return [Family(member) for member in family.members() if self.passes(member)]
        return [family] if self.passes(family.member) else []

    def counted(
        self, family: Family, size: int, weighted: bool, one_by_one: bool = False
    ) -> Iterator[tuple[Family, Number]]:
        """Those that are `kept` of a family of this size, each with what it adds to a count."""
        for kept in self.kept(family, one_by_one):
            number = size if kept is family else 1
            yield kept, number * kept.member.symmetry_factor if weighted else number


def count_kept(sifter: Sifter, weighted: bool, listed: Iterator[Listed]) -> tuple[int, Parts]:
    """How many diagrams there are, and the parts of the count of those that pass."""
    seen, parts = 0, Parts()
    for family, key in listed:
        seen += (size := family.size())
        for _, count in sifter.counted(family, size, weighted):
            parts[key] = parts.get(key, 0) + count
    return seen, parts


def if_kept(sifter: Sifter, diagram: Diagram) -> Diagram | None:
    """The diagram, if it passes."""
    return diagram if sifter.passes(diagram) else None
