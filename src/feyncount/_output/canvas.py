"""Figures in Matplotlib, which is an optional extra."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.settings import BORROWING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_NOT_LOOKS = ("backend", "interactive", "toolbar", "webagg.", "keymap.", "timezone", "date.epoch")
_FILES = ("savefig.", "svg.", "pdf.", "ps.", "pgf.")


def require_matplotlib() -> None:
    """Say how to get the plotting extra if it is missing."""
    if find_spec("matplotlib") is None:
        raise FeyncountError(
            "plots and drawings need the plotting extra; run 'pip install \".[plot]\"' in "
            "feyncount's folder, or 'pip install matplotlib'"
        )


@contextmanager
def own_style(also_files: bool = False) -> Iterator[None]:
    """Matplotlib's default look, whatever style the user has set; that holds again afterwards.

    Settings for files, such as the kind of font in a PDF, stay the user's unless `also_files`.
    """
    import matplotlib
    import numpy as np

    kept = _NOT_LOOKS if also_files else _NOT_LOOKS + _FILES
    defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if not k.startswith(kept)}
    with BORROWING, matplotlib.rc_context(defaults), np.errstate(all="ignore"):
        yield


def encode(figure: "Figure", suffix: str) -> bytes:
    """The figure as the content of a file. Text stays text in an SVG."""
    from matplotlib import rc_context

    content, kind = io.BytesIO(), suffix.lower().lstrip(".")
    settings = {"svg.fonttype": "none", "svg.hashsalt": "feyncount"}
    with own_style(also_files=True), rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = {"Date": None} if kind == "svg" else None
        figure.savefig(content, format=kind, dpi=130, metadata=metadata)
    return content.getvalue()
