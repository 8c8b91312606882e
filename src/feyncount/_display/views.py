"""The one way from a result to its rows: commands, notebooks and LaTeX all take a view."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from feyncount._display import rendering
from feyncount._display.cells import Row

FORMATS = ("table", "json", "csv", "latex")
FOR_PROGRAMS = ("json", "csv")  # the other styles are for readers


class View(NamedTuple):
    """Rows, and the `columns` to show if not all plain ones; JSON always has everything.

    A terminal and a notebook show the `heading` and the `footer`, and LaTeX the `comments`.
    """

    rows: Sequence[Row]
    columns: Sequence[str] | None = None
    heading: Sequence[str] = ()
    footer: Sequence[str] = ()
    comments: Sequence[str] = ()


class Viewable(ABC):
    """A result that has rows."""

    @abstractmethod
    def _view(self, style: str) -> View:
        """The rows for one of the `FORMATS`, or for "html"."""

    def to_latex(self) -> str:
        """The table as `--format latex` writes it."""
        return as_text(self, "latex")


class Tabular(Viewable):
    """A result that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        return as_text(self, "html")

    def latex(self) -> str:
        """The same as `to_latex`."""
        return self.to_latex()


def as_text(result: Viewable, style: str) -> str:
    """A result in a style."""
    return rendering.as_table(result._view(style), style)
