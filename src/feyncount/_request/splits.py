"""What a count can be broken down by."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from feyncount._model.names import words_in
from feyncount._model.theory import Theory
from feyncount._request.process import Process
from feyncount._request.selection import DegreeCount, OrderSum, Total
from feyncount._request.statements import OPERATORS, parse_total
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

FERMION_LOOPS = "fermion-loops"
_PLAIN = ("skeleton", "order", "degrees", "process", "counterterms")
KINDS = (*_PLAIN, FERMION_LOOPS, *OPERATORS, "partition")


class Split(NamedTuple):
    """One column of a breakdown: a plain kind, or the values of a `total`."""

    name: str
    total: Total | None = None

    def sums(self, theory: Theory, legs: int, loops: int) -> dict[str, Total]:
        """The totals that a count has to track for it, by name."""
        if self.total is not None:
            return {self.name: self.total}
        if self.name == "degrees":
            return {str(k): DegreeCount(k) for k in theory.degrees_up_to(2 * loops + legs)}
        if self.name == "order":
            return {name: OrderSum(((name, 1),)) for name in theory.orders}
        return {}


def parse_splits(given: Sequence[str], theory: Theory, process: Process) -> tuple[Split, ...]:
    """Read each `--by`. A column is named by its kind, or in full if that comes twice."""
    for text in (text for text in given if given.count(text) > 1):
        raise FeyncountError(f"the breakdown by {quote(text)} is given twice; keep one")
    splits = [_split(text, theory, process) for text in given]
    names = [split.name for split in splits]
    return tuple(
        split._replace(name=text) if split.total and names.count(split.name) > 1 else split
        for text, split in zip(given, splits, strict=True)
    )


def _split(text: str, theory: Theory, process: Process) -> Split:
    kind, _, rest = text.partition(":")
    names = words_in(rest)
    if kind == "partition" and re.fullmatch("[1-9][0-9]{0,8}", rest):
        return Split(kind, DegreeCount(int(rest)))
    if kind == "partition":
        raise FeyncountError("write partition:4 for the vertices of one degree, or degrees for all")
    if kind in (FERMION_LOOPS, *OPERATORS):
        operator = "floops" if kind == FERMION_LOOPS else kind
        return Split(kind, parse_total(operator, names, theory, process))
    if text not in _PLAIN:
        hint = f"write vsum:{text}" if text in theory.orders else nearest(text, KINDS)
        raise FeyncountError(f"cannot break down by {quote(text)}; {hint}")
    if kind == "order" and not theory.orders:
        raise FeyncountError(f"{theory.name} has no coupling orders; break it down by degrees")
    if kind == "counterterms" and not theory.has_counterterms:
        raise FeyncountError(
            f"{theory.name} has no counterterms; add --counterterms or --loop-order"
        )
    return Split(kind)
