"""The texts of a script: its strings and here-documents, as far as they can be read off."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

UNKNOWN = "\0"  # stands for what only running the script could tell, such as a variable's value
PERCENT = re.compile(r"%(?:\(\w*\))?[-+ #0-9.]*[a-zA-Z]")


class Text(NamedTuple):
    """One, with the line on which it starts."""

    line: int
    content: str


class Script(Protocol):
    """What each language tells of a script."""

    language: str
    texts: list[Text]

    def versions(self, number: int) -> Iterator[Text]:
        """What becomes of one of its texts wherever it is used; `UNKNOWN` if that is not plain."""
