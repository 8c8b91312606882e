"""What a name that a user typed stands for."""

import re
from collections.abc import Iterable

from feyncount._model.spellings import meaning
from feyncount._model.theory import Theory
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote

_NUMBERED = re.compile(r"(?<![A-Za-z])[FSVUT] ?\[[ 0-9,{}_]*\]")


def resolve(name: str, known: Iterable[str], what: str, place: Place | None = None) -> str:
    """The known name that `name` means: letter case is forgiven where only one matches."""
    names = list(known)
    matches = [name] if name in names else [n for n in names if n.lower() == name.lower()]
    if len(matches) != 1:
        raise FeyncountError(f"unknown {what} {quote(name)}; {nearest(name, names)}", place)
    return matches[0]


def field_name(
    word: str, theory: Theory, place: Place | None = None, others: Iterable[str] = ()
) -> str:
    """The field that a word means. The model's own names win; another spelling gets a note."""
    return note_case(word, _field_name(word, theory, place, others), place)


def _field_name(word: str, theory: Theory, place: Place | None, others: Iterable[str]) -> str:
    if not any(name.lower() == word.lower() for name in theory.by_name):
        if name := meaning(word, theory):
            if place is None:  # `note_case` speaks for a file
                note(f"{quote(word)} is read as {quote(name)}")
            return name
        return resolve(word, [*theory.by_name, *others], "field", place)
    return resolve(word, theory.by_name, "field", place)


def note_case(word: str, name: str, place: Place | None) -> str:
    """Pass a name on; if it is from a QGRAF file, say where QGRAF would not have found it."""
    if place is not None and word != name:
        note(f"{place}: {quote(word)} is read as {quote(name)}, but QGRAF needs the exact name")
    return name


def words_in(text: str) -> list[str]:
    """Split at spaces and commas, except within the brackets of a name as FeynArts writes it.

    >>> words_in("-F[2, {1}], a  V[1]")
    ['-F[2,{1}]', 'a', 'V[1]']
    """
    return re.findall(r"(?:\[[^\[\]\s]*\]|[^\s,])+", closed_up(text))


def closed_up(text: str) -> str:
    """Without the spaces in such names, nor a last `___` for their further indices."""
    return _NUMBERED.sub(lambda name: "".join(name[0].split()).replace(",___}", "}"), text)


def fields_named(word: str, theory: Theory, place: Place | None = None) -> tuple[str, ...]:
    """The field that a word means, or those of a class."""
    return theory.physics.aliases.get(word) or (field_name(word, theory, place),)
