"""The limit on working out a file that is a program."""

from feyncount._runtime.errors import FeyncountError, Place

FREE_STEPS = 2_000_000


class Budget:
    """Bounds time and memory: each operation takes a step, and so does each item that it makes.

    Every file brings steps in proportion to its size, so only code that repeats itself runs out.
    """

    def __init__(self) -> None:
        self.left = FREE_STEPS
        self.place = Place("")  # where the reader is

    def spend(self, steps: int) -> None:
        """Pay before the work is done."""
        self.left -= steps if steps > 0 else 0
        if self.left < 0:
            raise FeyncountError(
                f"this takes over {FREE_STEPS:,} steps or items to work out; shorten its loops "
                "and lists, or write the objects out",
                self.place,
            )
