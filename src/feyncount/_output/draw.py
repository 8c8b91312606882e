"""Draw diagrams and skeletons."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from feyncount._counting.skeletons import Skeleton
from feyncount._diagrams.diagram import Diagram
from feyncount._display.cells import Result
from feyncount._output.canvas import require_matplotlib
from feyncount._output.drawing.diagrams import picture
from feyncount._output.drawing.picture import Picture, Stroke
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public
def draw(
    graphs: Diagram | Skeleton | Iterable[Diagram | Skeleton],
    *,
    title: str = "",
    timeout: float | None = None,
) -> "Figure":
    """A sheet of diagrams or skeletons, as a Matplotlib figure."""
    require_matplotlib()
    from feyncount._output.drawing.sheet import sheet

    items = list(graphs) if isinstance(graphs, Iterable) else [graphs]
    if not items or not all(isinstance(item, Diagram | Skeleton) for item in items):
        raise FeyncountError("draw takes what sample() or skeletons() returns")
    pictures = [
        _skeleton(item) if isinstance(item, Skeleton) else picture(item, n if items[1:] else None)
        for n, item in enumerate(items, 1)
    ]
    return sheet(pictures, title)


def _skeleton(skeleton: Skeleton) -> Picture:
    caption = f"no. {skeleton.number}:  {skeleton.symmetry_factor}"
    if skeleton.count is not None:
        noun = "diagram" if skeleton.count == 1 else "diagrams"
        caption += f"\n{Result(skeleton.count).grouped()} {noun}"
    return Picture(tuple(Stroke(a, b) for a, b in skeleton.edges), caption=caption)
