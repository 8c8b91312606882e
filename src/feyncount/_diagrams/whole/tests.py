"""The test of each option on whole diagrams: whether the option keeps a diagram."""

from collections.abc import Callable

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.whole.colour import has_colour
from feyncount._diagrams.whole.furry import vanishes_by_furry
from feyncount._diagrams.whole.planarity import is_ordered, is_planar
from feyncount._diagrams.whole.scales import has_zero_snail, is_scaleless

TESTS: dict[str, Callable[[Diagram], bool]] = {
    "nofurry": lambda diagram: not vanishes_by_furry(diagram),
    "nozerosnail": lambda diagram: not has_zero_snail(diagram),
    "noscaleless": lambda diagram: not is_scaleless(diagram),
    "planar": is_planar,
    "ordered": is_ordered,
    "nocolourzero": has_colour,
}  # the cheap ones first
# All others give the same for any way to deal the labels out to like legs.
NEED_LABELS = frozenset({"ordered"})
