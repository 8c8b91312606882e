"""The one place from which results reach `_output`, which otherwise only imports them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from feyncount._diagrams.diagram import Diagram
    from feyncount._display.views import View


def as_table(view: "View", style: str) -> str:
    """Rows as text."""
    from feyncount._output.tables.render import render

    return render(view, style)


def source(diagram: "Diagram", language: str, **look: bool) -> str:
    """A diagram in "dot" or "tikz"."""
    from feyncount._output.drawing.diagrams import as_source
    from feyncount._output.drawing.picture import Look

    return as_source(diagram, language, Look(**look))


def svg(diagrams: "Sequence[Diagram]", title: str = "") -> str | None:
    """A sheet for a notebook, if the plotting extra is there."""
    from feyncount._output.drawing.diagrams import as_svg

    return as_svg(diagrams, title)


def form(diagram: "Diagram") -> str:
    """A diagram for FORM."""
    from feyncount._output.styles.form import as_form

    return as_form(diagram)
