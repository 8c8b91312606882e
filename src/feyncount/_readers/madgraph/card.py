"""The commands in a MadGraph card."""

from collections.abc import Iterator
from typing import NamedTuple

from feyncount._runtime.errors import Place


class Command(NamedTuple):
    """A command with single spaces, and where it starts."""

    text: str
    place: Place


def commands(text: str, file: str, first_line: int = 1) -> Iterator[Command]:
    """`#` starts a comment, `;` separates commands, and a final backslash continues a line."""
    start, pending = 0, ""
    for number, line in enumerate([*text.split("\n"), ""], first_line):
        start, code = start or number, line.partition("#")[0].rstrip()
        pending += code.removesuffix("\\")
        if not code.endswith("\\"):
            parts = [pending] if pending.lstrip().startswith("!") else pending.split(";")
            yield from (
                Command(" ".join(p.split()), Place(file, start)) for p in parts if p.strip()
            )
            start, pending = 0, ""
