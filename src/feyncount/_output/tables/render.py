"""Rows as a readable table, JSON, CSV, LaTeX, Markdown or HTML."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence

from feyncount._display.cells import Result, Row, printable, shown, textual
from feyncount._display.views import View
from feyncount._output.tables.latex import tabulars

_SHOWN_ROWS = 200  # in a notebook


def render(view: View, style: str) -> str:
    """A view in a style."""
    if style == "json":
        return "".join(json_pieces(view.rows))
    columns = view.columns
    if columns is None:
        first = view.rows[0] if view.rows else {"count": None}
        columns = [name for name, value in first.items() if not isinstance(value, dict | list)]
    cells = [[row.get(name) for name in columns] for row in view.rows]
    if style == "html":
        return _page(view, columns, cells)
    if style == "table":
        table = _table(columns, cells) if view.rows or view.columns else ""
        footer = f"\n{_lines(view.footer)}" if view.footer else ""
        return _lines(view.heading, after="\n") + table + footer
    if style == "latex":
        return _lines(view.comments, "% ", after="\n") + tabulars(columns, cells)
    return "".join(csv_lines([columns, *cells])) if style == "csv" else _markdown(columns, cells)


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _lines(texts: Sequence[str], mark: str = "", after: str = "") -> str:
    return "".join(f"{mark}{printable(text)}\n" for text in texts) + after if texts else ""


def _page(view: View, columns: Sequence[str], cells: list[list[object]]) -> str:
    """A table for a notebook, cut short if it is long."""

    def paragraphs(texts: Sequence[str]) -> str:
        return "".join(f"<p>{_escaped(text)}</p>" for text in texts)

    more = [f"and {len(cells) - _SHOWN_ROWS:,} more rows"] if len(cells) > _SHOWN_ROWS else []
    table = _html(columns, cells[:_SHOWN_ROWS]) if cells else "<p>no rows</p>"
    return paragraphs(view.heading) + table + paragraphs([*more, *view.footer])


def json_pieces(rows: Iterable[Row]) -> Iterator[str]:
    """A list in JSON, row by row."""

    def convert(value: object) -> object:
        if isinstance(value, Result):
            return str(value)
        if isinstance(value, Mapping):
            return {key: convert(item) for key, item in value.items()}
        return [convert(item) for item in value] if isinstance(value, list) else value

    yield "["
    for number, row in enumerate(rows):
        yield f"{',' if number else ''}\n  {json.dumps(convert(row))}"
    yield "\n]\n"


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


def csv_lines(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """A line for each row."""

    def field(cell: object) -> str:
        if isinstance(cell, str):  # a spreadsheet would run text that starts like a formula
            return printable(f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell)
        return "" if cell is None else str(cell)

    for row in rows:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(map(field, row))
        yield text.getvalue()


def _html(columns: Sequence[str], cells: list[list[object]]) -> str:
    sides = ["left" if left else "right" for left in textual(columns, cells)]

    def line(tag: str, row: Sequence[object]) -> str:
        each = zip(row, sides, strict=True)
        style = "overflow-wrap: anywhere; text-align:"
        return "".join(f'<{tag} style="{style} {s}">{_escaped(shown(c))}</{tag}>' for c, s in each)

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in cells)
    return f"<table><thead><tr>{line('th', columns)}</tr></thead><tbody>{body}</tbody></table>"


def _markdown(columns: Sequence[str], cells: list[list[object]]) -> str:
    head, *body = ([shown(c).replace("|", r"\|") for c in row] for row in (columns, *cells))
    rule = ["---" if left else "--:" for left in textual(columns, cells)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))
