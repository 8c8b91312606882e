"""Rows as a readable table, JSON, CSV or LaTeX."""

from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

FORMATS = ("table", "json", "csv", "latex")
_GROUPED_DIGITS = 30  # longer numbers are for copying, not for reading
_LATEX = str.maketrans(
    {
        **{c: "\\" + c for c in "#$%&_{}"},
        **{c: "{" + c + "}" for c in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


class Result(NamedTuple):
    """A number that JSON holds as a string, because its readers would round it."""

    value: int | Fraction | Decimal

    def __str__(self) -> str:
        value = self.value
        if isinstance(value, Decimal):
            return f"{value:g}"
        # Decimal is exempt from Python's limit on the digits of an integer turned into text.
        parts = [value.numerator] + [value.denominator] * (value.denominator != 1)
        return "/".join(str(Decimal(part)) for part in parts)

    def rounded(self, digits: int) -> "Result":
        """To so many digits, for a reader; a short whole number stays as it is."""
        value = self.value
        if isinstance(value, Decimal) or (value.denominator == 1 and value < 10**digits):
            return self
        return Result(Context(digits).divide(value.numerator, value.denominator))

    def grouped(self) -> str:
        """With commas between the thousands."""
        text = str(self)
        if isinstance(self.value, Decimal) or len(text) > _GROUPED_DIGITS:
            return text
        return "/".join(f"{int(part):,}" for part in text.split("/"))


Row = Mapping[str, object]


def printable(text: str) -> str:
    """Spell out control characters, so that text from a file cannot steer the terminal."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    )


def render(rows: Sequence[Row], style: str, columns: Sequence[str] | None = None) -> str:
    """The rows in one of the `FORMATS`. Only JSON shows nested data and ignores `columns`."""
    if style == "json":
        return _json(rows)
    if columns is None:
        columns = [name for name, value in rows[0].items() if not isinstance(value, dict | list)]
    cells = [[row.get(name) for name in columns] for row in rows]
    return {"table": _table, "csv": _csv, "latex": _latex, "markdown": _markdown}[style](
        columns, cells
    )


def _json(rows: Sequence[Row]) -> str:
    import json

    def convert(value: object) -> object:
        if isinstance(value, Result):
            return str(value)
        if isinstance(value, Mapping):
            return {key: convert(item) for key, item in value.items()}
        return [convert(item) for item in value] if isinstance(value, list) else value

    return "[" + ",".join("\n  " + json.dumps(convert(row)) for row in rows) + "\n]\n"


def _shown(cell: object) -> str:
    if cell is None:
        return "-"
    return cell.grouped() if isinstance(cell, Result) else printable(str(cell))


def _textual(columns: Sequence[str], cells: list[list[object]]) -> list[bool]:
    return [any(isinstance(row[i], str) for row in cells) for i in range(len(columns))]


def _table(columns: Sequence[str], cells: list[list[object]]) -> str:
    lines = [[*map(_shown, row)] for row in (columns, *cells)]
    textual = _textual(columns, cells)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    widths = [
        width if left or width <= 60 else 0 for width, left in zip(widths, textual, strict=True)
    ]
    return "".join(
        "  ".join(
            text.ljust(width) if left else text.rjust(width)
            for text, width, left in zip(line, widths, textual, strict=True)
        ).rstrip()
        + "\n"
        for line in lines
    )


def _csv(columns: Sequence[str], cells: list[list[object]]) -> str:
    import csv
    import io

    def field(cell: object) -> str:
        if isinstance(cell, str):  # a spreadsheet would run text that starts like a formula
            return "'" * cell.startswith(("=", "+", "-", "@")) + printable(cell)
        return "" if cell is None else str(cell)

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(field, row) for row in (columns, *cells))
    return text.getvalue()


def _latex(columns: Sequence[str], cells: list[list[object]]) -> str:
    def field(cell: object) -> str:
        if isinstance(cell, Result) and "e" in str(cell):
            digits, exponent = str(cell).split("e")
            return rf"${digits} \times 10^{{{int(exponent)}}}$"
        return _shown(cell).translate(_LATEX).replace("--", "-{}-")

    head, *body = (" & ".join(map(field, row)) + r" \\" for row in (columns, *cells))
    alignment = "".join("l" if left else "r" for left in _textual(columns, cells))
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _markdown(columns: Sequence[str], cells: list[list[object]]) -> str:
    head, *body = ([_shown(c).replace("|", r"\|") for c in row] for row in (columns, *cells))
    rule = ["---" if left else "--:" for left in _textual(columns, cells)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))
