"""What a drawing shows: lines between numbered points."""

from typing import Literal, NamedTuple

Style = Literal["plain", "wavy", "curly", "dashed", "dotted", "double"]


class Look(NamedTuple):
    """What a drawing has besides its lines, and whether its legs must keep their sides."""

    labels: bool = True
    captions: bool = True
    colour: bool = True
    momenta: bool = False
    keep_sides: bool = False


class Stroke(NamedTuple):
    """A line. An `arrow` points from its start to its end. A `tag` tells like legs apart.

    The `direction` of its `momentum` is 1 from its start to its end, -1 back, and 0 if it is zero.
    """

    start: int
    end: int
    style: Style = "plain"
    arrow: bool = False
    label: str = ""
    tag: str = ""
    momentum: str = ""
    direction: int = 0


class Picture(NamedTuple):
    """`incoming` and `outgoing` are the loose ends of the legs, and `crosses` are counterterms."""

    strokes: tuple[Stroke, ...]
    incoming: tuple[int, ...] = ()
    outgoing: tuple[int, ...] = ()
    crosses: frozenset[int] = frozenset()
    caption: str = ""
    has_sides: bool = True  # whether left and right mean incoming and outgoing
    keeps_sides: bool = False

    @property
    def size(self) -> int:
        """The number of points."""
        return 1 + max(end for stroke in self.strokes for end in stroke[:2])
