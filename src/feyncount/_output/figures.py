"""Make and save figures with matplotlib, which is an optional extra."""

import io
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from feyncount._errors import FeyncountError
from feyncount._output.files import check_target, write_files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".svg", ".png", ".pdf")


def require_matplotlib() -> None:
    """Say how to get the plotting extra if it is missing."""
    if find_spec("matplotlib") is None:
        raise FeyncountError(
            "plots and drawings need the plotting extra; run 'pip install \".[plot]\"' in "
            "feyncount's folder, or 'pip install matplotlib'"
        )


def figure_path(name: str) -> Path:
    """Check, before any work, that a figure can be written under this name."""
    path = Path(name)
    if path.suffix.lower() not in _SUFFIXES:
        raise FeyncountError(f"the name {name!r} must end in one of {', '.join(_SUFFIXES)}")
    check_target(path)
    require_matplotlib()
    return path


def new_figure(width: float, height: float, tight: bool = True) -> "Figure":
    """A figure of this size in inches, which needs no screen."""
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained" if tight else None)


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


def save(figure: "Figure", path: Path) -> None:
    """Write a figure in the format that its name asks for."""
    write_files({path: encode(figure, path.suffix)})
