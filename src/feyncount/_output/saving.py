"""Save figures as files."""

from pathlib import Path
from typing import TYPE_CHECKING

from feyncount._output.canvas import encode, require_matplotlib
from feyncount._output.files import check_target, write_files
from feyncount._runtime.errors import FeyncountError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".svg", ".png", ".pdf")


def figure_path(name: str) -> Path:
    """Check, before any work, that a figure can be written under this name."""
    path = Path(name)
    if path.suffix.lower() not in _SUFFIXES:
        raise FeyncountError(f"the name {name!r} must end in one of {', '.join(_SUFFIXES)}")
    check_target(path)
    require_matplotlib()
    return path


def save(figure: "Figure", path: Path) -> None:
    """Write a figure in the format that its name asks for."""
    write_files({path: encode(figure, path.suffix)})
