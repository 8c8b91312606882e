"""Counts and breakdowns as users get them, and their rows."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from feyncount._display.cells import Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View, Viewable
from feyncount._request.request import Cell
from feyncount._runtime.wording import plural

Count = int | Fraction
_WIDE = 60  # characters of a label


def exact(count: Count, weighted: bool) -> Count:
    """A fraction if it is weighted, and else an integer."""
    if count < 0 or not (weighted or count.denominator == 1):
        raise AssertionError("a count is negative or not whole: this is a bug in feyncount")
    return Fraction(count) if weighted else count.numerator


class Table(dict[Cell, Count], Tabular):
    """The count for each pair (legs, loops). A notebook shows it as a table."""

    def _view(self, style: str) -> View:
        """A row for each count; for readers a grid, if both the legs and the loops vary."""
        legs, loops = (sorted({cell[i] for cell in self}) for i in (0, 1))
        is_grid = min(len(legs), len(loops)) > 1 and len(self) == len(legs) * len(loops)
        if style in FOR_PROGRAMS or not is_grid:
            return View([{"legs": n, "loops": k, "count": Result(c)} for (n, k), c in self.items()])
        return View(
            [{"legs": n} | {plural(k, "loop"): Result(self[n, k]) for k in loops} for n in legs]
        )


class Part(NamedTuple):
    """One line of a breakdown: its label in each column, the same as data, and its diagrams."""

    labels: tuple[str, ...]
    details: Row
    diagrams: Count


class Breakdown(dict[Any, Count], Tabular):
    """The count of each part: by its label or, for several kinds at once, by a tuple of labels."""

    _columns: Sequence[str] = ("part",)

    def _view(self, style: str) -> View:
        labels = (key if isinstance(key, tuple) else (key,) for key in self)
        parts = [Part(own, {}, count) for own, count in zip(labels, self.values(), strict=True)]
        view = Breakdowns(self._columns, {(0, 0): parts})._view(style)
        return view._replace(columns=[*self._columns, "count"])


class Breakdowns(Viewable):
    """The parts of each cell of a table, and the names of the `columns` that tell them apart."""

    def __init__(self, columns: Sequence[str], cells: dict[Cell, list[Part]]) -> None:
        self.columns, self.cells = columns, cells

    def single(self) -> Breakdown:
        """That of its only cell."""
        (parts,) = self.cells.values()
        if len(self.columns) == 1:
            return Breakdown((part.labels[0], part.diagrams) for part in parts)
        found = Breakdown((part.labels, part.diagrams) for part in parts)
        found._columns = self.columns
        return found

    def totals(self) -> Table:
        """Those of the cells."""
        return Table((cell, sum(p.diagrams for p in parts)) for cell, parts in self.cells.items())

    def _view(self, style: str) -> View:
        """A row for each part; for readers with short labels, and with a total."""
        labels = [part.labels for parts in self.cells.values() for part in parts]
        if style not in FOR_PROGRAMS:
            labels = list(zip(*map(_short_labels, zip(*labels, strict=True)), strict=True))
        shown, rows = iter(labels), list[Row]()
        for (legs, loops), total in self.totals().items():
            cell = {"legs": legs, "loops": loops}
            for part in self.cells[legs, loops]:
                named = dict(zip(self.columns, next(shown), strict=True))
                rows.append({**cell, **named, **part.details, "count": Result(part.diagrams)})
            if style not in FOR_PROGRAMS:
                rows.append({**cell, self.columns[0]: "total", "count": Result(total)})
        return View(rows, ["legs", "loops", *self.columns, "count"])


class ByDegrees(Breakdowns):
    """As QGRAF reports it: with a grand total, and in JSON with one row for each loop order."""

    def _view(self, style: str) -> View:
        totals = self.totals()
        if style == "json":
            splits = ({p.labels[0]: Result(p.diagrams) for p in own} for own in self.cells.values())
            pairs = zip(totals._view(style).rows, splits, strict=True)
            return View([{**row, "degrees": split} for row, split in pairs])
        view = super()._view(style)
        if len(totals) == 1:
            return view
        grand_total = {"degrees": "all loops", "count": Result(sum(totals.values()))}
        return view._replace(rows=[*view.rows, grand_total])


def _short_labels(labels: Sequence[str]) -> list[str]:
    """Without the orders that are 0 throughout and, if that is still wide, any that is 0."""
    words = [label.split(" ") for label in labels]
    if not all("==" in word for own in words for word in own):
        return list(labels)
    zeros = {word for own in words for word in own if word.endswith("==0")}
    always = zeros.intersection(*words)
    wide = any(len(" ".join(w for w in own if w not in always)) > _WIDE for own in words)
    return [
        " ".join(w for w in own if w not in (zeros if wide else always)) or "all 0" for own in words
    ]
