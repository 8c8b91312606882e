"""What `count_card` returns, and its rows."""

from collections.abc import Sequence
from dataclasses import dataclass

from feyncount._display.cells import Fields, Result, Row
from feyncount._display.views import FOR_PROGRAMS, Tabular, View, Viewable


@dataclass(frozen=True, kw_only=True)
class Diagrams:
    """Diagrams by kind. A tree is `born`."""

    born: int = 0
    virtual: int = 0
    real: int = 0

    @property
    def diagrams(self) -> int:
        """All of them."""
        return self.born + self.virtual + self.real


@dataclass(frozen=True, kw_only=True)
class SubprocessCount(Diagrams):
    """One choice of particles, or one decay of a chain, such as `u u~ > t t~`."""

    process: str


@dataclass(frozen=True, kw_only=True)
class LineCount(Diagrams):
    """A `generate` or `add process` line: its text, its `number` in the card, what it assumed.

    A decay chain is one of `processes`, and real emission is none. `reason` explains a count of 0.
    """

    line: str
    number: int
    processes: int
    subprocesses: tuple[SubprocessCount, ...]
    model: str
    restriction: str | None
    gauge: str
    default_order: str | None
    reason: str | None


@dataclass(frozen=True, kw_only=True)
class BlockCount(Diagrams):
    """The `lines` that one `output` command writes, and their totals.

    They have a `number`, from 1. `output` is what follows that word, or None if the card ends
    without the command.
    """

    number: int
    output: str | None
    processes: int
    lines: tuple[LineCount, ...]


@dataclass(frozen=True, kw_only=True)
class CardCount(Diagrams, Tabular):
    """The totals of a MadGraph card, its `lines`, and `notices` on what was left out or assumed.

    Each line has the same totals, and its `subprocesses`. A card may have several `blocks`, one
    for each `output`; the totals and the lines are then those of the last.
    """

    processes: int
    lines: tuple[LineCount, ...]
    notices: tuple[str, ...]
    blocks: tuple[BlockCount, ...] = ()

    def __repr__(self) -> str:
        kinds = f"born={self.born}, virtual={self.virtual}, real={self.real}"
        return f"<CardCount processes={self.processes}, diagrams={self.diagrams} ({kinds})>"

    def _view(self, style: str) -> View:
        return _view(self, style, by_process=False)


class BySubprocess(Viewable):
    """A card with a row for each subprocess."""

    def __init__(self, card: CardCount) -> None:
        self._card = card

    def _view(self, style: str) -> View:
        return _view(self._card, style, by_process=True)


def add_up(parts: Sequence[Diagrams]) -> dict[str, int]:
    """The totals of each kind."""
    return {kind: sum(getattr(p, kind) for p in parts) for kind in ("born", "virtual", "real")}


def _view(card: CardCount, style: str, by_process: bool) -> View:
    """For programs every figure and assumption in each row; for readers only what varies."""
    has_several = any(block.number > 1 for block in card.blocks)
    blocks: Sequence[BlockCount | CardCount] = card.blocks if has_several else [card]
    lines = [line for block in blocks for line in block.lines]
    columns = ["process"] if by_process else ["processes"]
    if style in FOR_PROGRAMS or len(lines) > 1 or not by_process:
        columns.insert(0, "line")
    rows: list[Row] = []
    for block in blocks:
        named: Row = {}
        if isinstance(block, BlockCount):
            named = {"block": block.number, "output": block.output}
        own = [row for line in block.lines for row in _rows(line, by_process)]
        if style not in FOR_PROGRAMS and (len(own) != 1 or named):
            own.append(
                {columns[0]: "total", "processes": Result(block.processes), **_figures(block)}
            )
        rows += [{**row, **named} for row in own]
    if style in FOR_PROGRAMS:
        return View(rows, [*columns, *_figures(card), *_assumed(lines[0]), *named])
    if any(line.virtual or line.real for line in lines):
        columns += ["born", "virtual", "real"]
    columns += ["count"] if by_process else ["count", "default_order"]
    heading = _heading(lines, by_process)
    notices = card.notices if style == "html" else ()
    return View(rows, [*named, *columns], [*heading, *notices], comments=heading)


def _heading(lines: Sequence[LineCount], with_orders: bool) -> list[str]:
    heading = [
        f"model {line.model}, restriction {line.restriction or 'none'}, {line.gauge} gauge"
        for line in lines
    ]
    for line in lines:
        if with_orders and line.default_order:
            heading.append(f"default order of {line.line}: {line.default_order}")
    return [*dict.fromkeys(heading)]


def _rows(line: LineCount, by_process: bool) -> list[Row]:
    if by_process:
        return [
            {
                "line": Fields(line.line),
                "process": Fields(each.process),
                **_figures(each),
                **_assumed(line),
            }
            for each in line.subprocesses
        ]
    return [
        {
            "line": Fields(line.line),
            "processes": Result(line.processes),
            **_figures(line),
            **_assumed(line),
        }
    ]


def _figures(found: Diagrams) -> Row:
    kinds = {kind: Result(getattr(found, kind)) for kind in ("born", "virtual", "real")}
    return {"count": Result(found.diagrams), **kinds}


def _assumed(line: LineCount) -> Row:
    names = ("number", "model", "restriction", "gauge", "default_order", "reason")
    return {name: getattr(line, name) for name in names}
