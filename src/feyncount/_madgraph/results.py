"""What `count_card` returns, and its rows."""

from dataclasses import dataclass

from feyncount._display.cells import Fields, Result, Row, printable
from feyncount._display.views import html
from feyncount._output.tables.render import render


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
class CardCount(Diagrams):
    """The totals of a MadGraph card, its `lines`, and `notices` on what was left out or assumed.

    Each line has the same totals, and its `subprocesses`.
    """

    processes: int
    lines: tuple[LineCount, ...]
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        kinds = f"born={self.born}, virtual={self.virtual}, real={self.real}"
        return f"<CardCount processes={self.processes}, diagrams={self.diagrams} ({kinds})>"

    def latex(self) -> str:
        """The table as `--format latex` writes it."""
        return render_card(self, "latex")

    def _repr_html_(self) -> str:
        heading, rows, columns = _for_readers(self, by_process=False)
        return html(rows, "\n".join([*heading, *self.notices]), columns)


def add_up(parts: "tuple[Diagrams, ...]") -> dict[str, int]:
    """The totals of each kind."""
    return {kind: sum(getattr(p, kind) for p in parts) for kind in ("born", "virtual", "real")}


def render_card(card: CardCount, style: str, by_process: bool = False) -> str:
    """For programs every figure and assumption in each row; for readers only what varies."""
    if style in ("json", "csv"):
        names = [
            "line",
            "process" if by_process else "processes",
            *_figures(card),
            *_assumed(card.lines[0]),
        ]
        return render([row for line in card.lines for row in _rows(line, by_process)], style, names)
    heading, rows, columns = _for_readers(card, by_process)
    mark = "% " * (style == "latex")
    return (
        "".join(f"{mark}{printable(text)}\n" for text in heading)
        + f"\n{render(rows, style, columns)}"
    )


def _for_readers(card: CardCount, by_process: bool) -> tuple[list[str], list[Row], list[str]]:
    rows = [row for line in card.lines for row in _rows(line, by_process)]
    columns = (
        ["line"] * (len(card.lines) > 1) + ["process"] if by_process else ["line", "processes"]
    )
    columns += ["born", "virtual", "real"] * bool(card.virtual or card.real) + ["count"]
    if len(rows) != 1:
        rows.append({columns[0]: "total", "processes": Result(card.processes), **_figures(card)})
    setups = (
        f"model {line.model}, restriction {line.restriction or 'none'}, {line.gauge} gauge"
        for line in card.lines
    )
    heading = [*dict.fromkeys(setups)]
    if by_process:
        heading += (
            f"default order of {n.line}: {n.default_order}" for n in card.lines if n.default_order
        )
    else:
        columns.append("default_order")
    return heading, rows, columns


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
