"""Draw diagrams and skeletons."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from feyncount._counting.skeletons import Skeleton
from feyncount._diagrams.diagram import Diagram
from feyncount._display.cells import Result
from feyncount._output.canvas import require_matplotlib
from feyncount._output.drawing.diagrams import picture
from feyncount._output.drawing.picture import Look, Picture, Stroke
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public
def draw(
    graphs: Diagram | Skeleton | Iterable[Diagram | Skeleton],
    *,
    title: str = "",
    labels: bool = True,
    captions: bool = True,
    colour: bool = True,
    momenta: bool = False,
    keep_sides: bool = False,
    timeout: float | None = None,
) -> "Figure":
    """A sheet of diagrams or skeletons, as a Matplotlib figure.

    The `labels` are the names of the fields, and the `captions` the numbers and factors below.
    Unless legs must `keep_sides`, one goes to the other side where that saves a crossing.
    """
    require_matplotlib()
    items = list(graphs) if isinstance(graphs, Iterable) else [graphs]
    if not items or not all(isinstance(item, Diagram | Skeleton) for item in items):
        raise FeyncountError("draw takes what sample() or skeletons() returns")
    if momenta and any(isinstance(item, Skeleton) for item in items):
        raise FeyncountError("skeletons have no momenta; leave that out")
    return sheet_of(
        [*enumerate(items, 1)], title, Look(labels, captions, colour, momenta, keep_sides)
    )


def sheet_of(
    numbered: Sequence[tuple[int, Diagram | Skeleton]], title: str, look: Look
) -> "Figure":
    """The same for diagrams that have their numbers. A lone first one needs none."""
    from feyncount._output.drawing.sheet import sheet

    is_lone = [number for number, _ in numbered] == [1]
    pictures = [
        _skeleton(item, look)
        if isinstance(item, Skeleton)
        else picture(item, None if is_lone else n, look)
        for n, item in numbered
    ]
    return sheet(pictures, title, look.colour)


def _skeleton(skeleton: Skeleton, look: Look) -> Picture:
    caption = f"no. {skeleton.number}:  {skeleton.symmetry_factor}"
    if skeleton.count is not None:
        noun = "diagram" if skeleton.count == 1 else "diagrams"
        caption += f"\n{Result(skeleton.count).grouped()} {noun}"
    return Picture(
        tuple(Stroke(a, b) for a, b in skeleton.edges), caption=caption if look.captions else ""
    )
