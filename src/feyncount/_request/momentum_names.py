"""What the momenta of a diagram are called."""

from typing import NamedTuple


class MomentumNames(NamedTuple):
    """Names for some of the `legs` by their places, the prefix for loops, and no momentum."""

    legs: tuple[str | None, ...] = ()
    loop: str = "k"
    zero: str = "0"

    def of_legs(self, incoming: int, outgoing: int) -> list[str]:
        """Those that have no name are p1, p2, ... if they come in, and q1, q2, ... if they go out.

        >>> MomentumNames((None, "q", None)).of_legs(2, 1)
        ['p1', 'q', 'q1']
        """
        usual = [
            f"{p}{n + 1}" for p, size in (("p", incoming), ("q", outgoing)) for n in range(size)
        ]
        return [own or name for own, name in zip(self.legs or usual, usual, strict=True)]

    def of_loops(self, loops: int) -> list[str]:
        """k1, k2, ..."""
        return [f"{self.loop}{n + 1}" for n in range(loops)]

    def every(self, incoming: int, outgoing: int, loops: int) -> list[str]:
        """All that a diagram may have, each once."""
        return [
            *dict.fromkeys([*self.of_legs(incoming, outgoing), *self.of_loops(loops), self.zero])
        ]
