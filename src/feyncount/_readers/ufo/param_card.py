"""Parameter cards in the Les Houches format."""

import math

from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

Card = dict[tuple[str, tuple[int, ...]], tuple[float, Place]]  # by block, in lower case, and code

# Blocks that hold text or decay channels, and never a parameter of the model.
_OTHER_BLOCKS = ("spinfo", "dcinfo", "qnumbers", "decay")


def parse_card(text: str, file: str) -> Card:
    """The value at each block and code, and its line. Widths are in the block `decay`."""
    card: Card = {}
    block = None
    for number, line in enumerate(text.split("\n"), 1):
        words, place = line.partition("#")[0].lower().split(), Place(file, number)
        if words[:1] == ["block"] and len(words) > 1:
            block = words[1]
            continue
        if words[:1] == ["decay"]:
            block, words = "decay", ["1" if word == "auto" else word for word in words[1:]]
        elif not words or block in _OTHER_BLOCKS:
            continue
        try:
            key = block or "", tuple(map(int, words[:-1]))
            value = float(words[-1].replace("d", "e"))
        except (ValueError, IndexError):
            value = math.nan
        if block is None or not math.isfinite(value):
            raise FeyncountError(
                f"cannot read {quote(line.strip())}; a card has lines such as 'Block MASS', "
                "and under each lines such as '6 1.73e+02'",
                place,
            )
        if card.setdefault(key, (value, place))[0] != value:
            raise FeyncountError(f"a second value for this entry of {block}; keep one", place)
    return card
