"""The words, strings and marks that both kinds of QGRAF file consist of."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

_TOKEN = re.compile(r"""'(?:[^']|'')*+'|"[^"]*+"|::|//|[^\s\[\](),;='":/]+|\S""")
_MARKS = frozenset(["::", "//", *"[](),;=:/"])


class Token(NamedTuple):
    """A piece of text as it stands in the file, with its place and its column, from 0."""

    text: str
    place: Place
    column: int = 0

    @property
    def value(self) -> str:
        """A word, or a string without its quotes."""
        if self.text[:1] == "'":
            return self.text[1:-1].replace("''", "'")
        return self.text[1:-1] if self.text[:1] == '"' else self.text


class Tokens:
    """A cursor over a file. After the last token comes one with empty text."""

    def __init__(self, text: str, file: str) -> None:
        self._tokens = _scan(text, file)
        self.next = next(self._tokens)

    def take(self) -> Token:
        """Move past the next token, and return it."""
        token = self.next
        self.next = next(self._tokens, token)
        return token

    def skip(self, mark: str) -> bool:
        """Move past the next token if it is this one."""
        return self.next.text == mark and bool(self.take())

    def expect(self, mark: str, purpose: str) -> None:
        """Move past the next token, which must be this one."""
        if not self.skip(mark):
            self.fail(f"'{mark}' {purpose}")

    def word(self, what: str) -> Token:
        """Take a name, a number or a string."""
        if not self.next.text or self.next.text in _MARKS:
            self.fail(what)
        return self.take()

    def words(self, what: str, *ends: str) -> list[Token]:
        """Take words with commas between them, up to one of the marks `ends`."""
        found = []
        while self.next.text not in ends:
            found.append(self.word(what))
            if not self.skip(","):
                break
        return found

    def fail(self, wanted: str) -> NoReturn:
        """Say what should have come next."""
        found = quote(self.next.text) if self.next.text else "the end of the file"
        raise FeyncountError(f"expected {wanted}, but found {found}", self.next.place)


def _scan(text: str, file: str) -> Iterator[Token]:
    place = Place(file, 1)
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith(("%", "#", "*")):
            continue
        for match in _TOKEN.finditer(line):
            if match[0][0] in "%#":  # a comment after a statement
                break
            place = Place(file, number)
            if match[0] in ("'", '"'):
                raise FeyncountError(f"a string is not closed on its line; add {match[0]}", place)
            yield Token(match[0], place, match.start())
    yield Token("", place)
