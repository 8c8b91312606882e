"""The diagrams of a sample in any format, piece by piece."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, starmap

from feyncount._counting.sample import sample_of
from feyncount._diagrams.diagram import Diagram
from feyncount._display.views import View
from feyncount._output.drawing.diagrams import as_source
from feyncount._output.drawing.picture import Look
from feyncount._output.styles.form import form_writer
from feyncount._output.styles.functions import texts_for
from feyncount._output.styles.writer import StyleWriter
from feyncount._output.tables.render import csv_lines, json_pieces, render
from feyncount._readers.qgraf_style import StyleFile
from feyncount._readers.qgraf_writing import Writing
from feyncount._request.request import Request
from feyncount._runtime.notes import note

WithNumbers = Iterable[tuple[int, Diagram]]
Writer = Callable[[WithNumbers], Iterator[str]]
ALIGNED = ("table", "latex")  # they need all rows before the first


def style_writer(request: Request, style: StyleFile | None, writing: Writing) -> Writer:
    """For a user's style, or without one for FORM. It is checked against the model here."""
    (legs,), (loops,) = request.legs, request.loops
    if request.selection.symmetrize:
        note(
            "each diagram stands for all that swaps of like legs make of it; their sum needs those"
        )
    if style is None:
        incoming, outgoing = map(len, request.row(legs))
        momenta = request.momenta.every(incoming, outgoing, loops)
        writer = form_writer(request.theory, 2 * loops + legs, momenta)
    else:
        statements = [statement.lines for statement in writing.statements]
        writer = StyleWriter(style, texts_for(request.theory, 2 * loops + legs), statements)
    return writer.write


def written(request: Request, format: str, look: Look, diagrams: WithNumbers) -> Iterator[str]:
    """In a format that needs no style."""
    rows = starmap(sample_of(request, [], None, None)._row, diagrams)
    if format in ("dot", "tikz"):
        for place, (_, diagram) in enumerate(diagrams):
            yield ("\n" if place else "") + as_source(diagram, format, look)
    elif format == "json":
        yield from json_pieces(diagram._row() for _, diagram in diagrams)
    elif format == "csv":
        first = next(rows)
        yield from csv_lines(chain([first.keys()], (row.values() for row in chain([first], rows))))
    else:
        yield render(View([*rows]), format)
