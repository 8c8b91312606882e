"""Results that are plain dictionaries and lists, and show as tables in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from feyncount._display.cells import Row
from feyncount._output.tables.render import render

_SHOWN_ROWS = 200


def html(rows: Sequence[Row], heading: str = "", columns: Sequence[str] | None = None) -> str:
    """A table for a notebook, cut short if it is long."""
    from html import escape

    more = f"<p>and {len(rows) - _SHOWN_ROWS:,} more rows</p>" * (len(rows) > _SHOWN_ROWS)
    table = render(rows[:_SHOWN_ROWS], "html", columns) if rows else "<p>no rows</p>"
    return "".join(f"<p>{escape(line)}</p>" for line in heading.splitlines()) + table + more


class Tabular(ABC):
    """Has rows for a reader."""

    @abstractmethod
    def _rows(self) -> Sequence[Row]: ...

    def _repr_html_(self) -> str:
        return html(self._rows())

    def latex(self) -> str:
        """The table as `--format latex` writes it."""
        return render(self._rows(), "latex", None if self._rows() else ["count"])
