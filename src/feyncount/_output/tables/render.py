"""Rows as a readable table, JSON, CSV, LaTeX, Markdown or HTML."""

from collections.abc import Mapping, Sequence

from feyncount._display.cells import Result, Row, printable, shown, textual

FORMATS = ("table", "json", "csv", "latex")
READABLE = ("table", "latex")


def render(rows: Sequence[Row], style: str, columns: Sequence[str] | None = None) -> str:
    """The rows in a style. Only JSON shows nested data, and ignores `columns`."""
    if style == "json":
        return _json(rows)
    if columns is None:
        columns = [name for name, value in rows[0].items() if not isinstance(value, dict | list)]
    cells = [[row.get(name) for name in columns] for row in rows]
    return {"table": _table, "csv": _csv, "latex": _latex, "markdown": _markdown, "html": _html}[
        style
    ](columns, cells)


def _json(rows: Sequence[Row]) -> str:
    import json

    def convert(value: object) -> object:
        if isinstance(value, Result):
            return str(value)
        if isinstance(value, Mapping):
            return {key: convert(item) for key, item in value.items()}
        return [convert(item) for item in value] if isinstance(value, list) else value

    return "[" + ",".join("\n  " + json.dumps(convert(row)) for row in rows) + "\n]\n"


def _table(columns: Sequence[str], cells: list[list[object]]) -> str:
    lines = [[*map(shown, row)] for row in (columns, *cells)]
    flush = textual(columns, cells)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    widths = [
        width if left or width <= 60 else 0 for width, left in zip(widths, flush, strict=True)
    ]
    return "".join(
        "  ".join(
            text.ljust(width) if left else text.rjust(width)
            for text, width, left in zip(line, widths, flush, strict=True)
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
    from feyncount._output.tables.latex import tabulars

    return tabulars(columns, cells)


def _html(columns: Sequence[str], cells: list[list[object]]) -> str:
    from html import escape

    sides = ["left" if left else "right" for left in textual(columns, cells)]

    def line(tag: str, row: Sequence[object]) -> str:
        each = zip(row, sides, strict=True)
        style = "overflow-wrap: anywhere; text-align:"
        return "".join(f'<{tag} style="{style} {s}">{escape(shown(c))}</{tag}>' for c, s in each)

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in cells)
    return f"<table><thead><tr>{line('th', columns)}</tr></thead><tbody>{body}</tbody></table>"


def _markdown(columns: Sequence[str], cells: list[list[object]]) -> str:
    head, *body = ([shown(c).replace("|", r"\|") for c in row] for row in (columns, *cells))
    rule = ["---" if left else "--:" for left in textual(columns, cells)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))
