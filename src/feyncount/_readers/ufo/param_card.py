"""Parameter cards in the Les Houches format."""

import math
from collections import defaultdict

from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

Entries = dict[tuple[int, ...], tuple[float, Place]]  # the value at each code, and its line


class ParameterCard:
    """The entries of each block, whose name is in lower case. Widths are in the block `decay`.

    A block is read only when it is asked for: one that the model does not use may hold anything.
    """

    def __init__(self, text: str, file: str) -> None:
        self._lines: dict[str, list[tuple[list[str], str, Place]]] = defaultdict(list)
        self._read: dict[str, Entries] = {}
        block = None
        for number, line in enumerate(text.split("\n"), 1):
            words, place = line.partition("#")[0].lower().split(), Place(file, number)
            if words[:1] == ["block"] and len(words) > 1:
                block = words[1]
            elif words[:1] in (["decay"], ["xsection"]):  # the channels or the values follow
                block, values = "", ["1" if word == "auto" else word for word in words[1:]]
                self._lines[words[0]].append((values, line, place))
            elif words and block is None:
                raise _unreadable(line, place)
            elif words and block and block != "decay":
                self._lines[block].append((words, line, place))

    def entries(self, block: str) -> Entries:
        """Those of one block."""
        if block not in self._read:
            found: Entries = {}
            for words, line, place in self._lines[block]:
                try:
                    code, value = tuple(map(int, words[:-1])), float(words[-1].replace("d", "e"))
                except (ValueError, IndexError):
                    raise _unreadable(line, place) from None
                if not math.isfinite(value):
                    raise _unreadable(line, place)
                if found.setdefault(code, (value, place))[0] != value:
                    raise FeyncountError(
                        f"a second value for this entry of {block}; keep one", place
                    )
            self._read[block] = found
        return self._read[block]


def _unreadable(line: str, place: Place) -> FeyncountError:
    return FeyncountError(
        f"cannot read {quote(line.strip())}; a card has lines such as 'Block MASS', and under "
        "each lines such as '6 1.73e+02'",
        place,
    )
