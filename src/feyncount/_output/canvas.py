"""Figures in Matplotlib, which is an optional extra."""

import io
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING

from feyncount._runtime.errors import FeyncountError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    """Say how to get the plotting extra if it is missing."""
    if find_spec("matplotlib") is None:
        raise FeyncountError(
            "plots and drawings need the plotting extra; run 'pip install \".[plot]\"' in "
            "feyncount's folder, or 'pip install matplotlib networkx'"
        )


def new_figure(width: float, height: float, tight: bool = True) -> "Figure":
    """A figure of this size in inches, which needs no screen and shows itself in a notebook."""
    require_matplotlib()
    from feyncount._output.figure import SelfShowing

    return SelfShowing((width, height), layout="constrained" if tight else None)


def encode(figure: "Figure", suffix: str) -> bytes:
    """The figure as the content of a file. Text stays text in an SVG."""
    from matplotlib import rc_context

    content, kind = io.BytesIO(), suffix.lower().lstrip(".")
    settings = {"svg.fonttype": "none", "svg.hashsalt": "feyncount"}
    with rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = {"Date": None} if kind == "svg" else None
        figure.savefig(content, format=kind, dpi=130, metadata=metadata)
    return content.getvalue()
