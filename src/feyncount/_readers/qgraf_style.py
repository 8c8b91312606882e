"""QGRAF style files: three templates, in which every keyword is checked against where it stands."""

import re
from typing import NamedTuple

from feyncount._readers.text import PathLike, decode, is_code_page, read_bytes
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote

_SECTIONS = ("prologue", "diagram", "epilogue", "exit")
_PIECE = re.compile(r"<<|>>|\[\[|\]\]|<([^<>\[\]]*)>|\[([^<>\[\]]*)\]|[^<>\[\]]+|.")

_ENDS = ("field_index", "vertex_index", "vertex_degree", "ray_index")
_OF_A_LEG = (*_ENDS, "field", "dual-field", "momentum", "dual-momentum", "field_sign", "field_type")
_OF_A_RAY = (*_OF_A_LEG, *(f"dual-{word}" for word in _ENDS), "propagator_index")
# What each section and each loop adds to the keywords that may be used.
KEYWORDS = {
    "prologue": ("back", "program", "command_loop"),
    "epilogue": ("back", "program", "command_loop", "diagram_index"),
    "command_loop": ("command_data", "command_line_loop"),
    "command_line_loop": (),
    "diagram": (
        *("back", "diagram_index", "legs", "legs_in", "legs_out", "loops", "propagators"),
        *("vertices", "sign", "minus", "symmetry_factor", "symmetry_number"),
        *("in_loop", "out_loop", "propagator_loop", "vertex_loop"),
    ),
    "in_loop": (*_OF_A_LEG, "in_index", "leg_index"),
    "out_loop": (*_OF_A_LEG, "out_index", "leg_index"),
    "propagator_loop": _OF_A_RAY,
    "vertex_loop": ("vertex_index", "vertex_degree", "ray_loop"),
    "ray_loop": _OF_A_RAY,
}


class StyleWord(NamedTuple):
    """`<name>`. A loop has a `body`."""

    name: str
    place: Place
    body: "list[StylePiece] | None" = None


class StyleCall(NamedTuple):
    """`[name]` or `[dual-name]`."""

    name: str
    dual: bool
    place: Place


StylePiece = str | StyleWord | StyleCall


class StyleFile(NamedTuple):
    """What is written before the diagrams, for each, and after them."""

    prologue: list[StylePiece]
    diagram: list[StylePiece]
    epilogue: list[StylePiece]


def read_style(path: PathLike, named_at: Place | None = None) -> StyleFile:
    """Read a style file. Its text is to be copied, so its typography stays."""
    data = read_bytes(path, "style file", named_at)
    text = decode(data, str(path), lambda text: text.lstrip("\ufeff"))
    copied = text.partition("<prologue>")[2].partition("\n<exit>")[0]
    if not copied.isascii() and is_code_page(data):
        note(
            f"{path} is not UTF-8, and is read as Windows-1252; if that is wrong, save it as UTF-8"
        )
    return parse_style(text, str(path))


def parse_style(text: str, file: str) -> StyleFile:
    """The style in a text."""
    sections: list[_Section] = []
    lines = text.removesuffix("\n").split("\n")
    for number, line in enumerate(lines, 1):
        place, due = Place(file, number), _SECTIONS[len(sections)]
        line = line.rstrip(" \t")
        if line.rstrip() == f"<{due}>":
            if sections:
                sections[-1].close()
            if due == "exit":
                return StyleFile(*(section.pieces for section in sections))
            sections.append(_Section(due))
        elif sections:
            sections[-1].add(line, place)
        elif line.strip()[1:-1] in _SECTIONS and line.lstrip().startswith("<"):
            raise _misplaced(line.strip()[1:-1], place)
    if not sections:
        raise FeyncountError("no line says <prologue>; is this a style file?", Place(file, 1))
    cause = f"the file ends before the line <{_SECTIONS[len(sections)]}>; add it"
    raise FeyncountError(cause, Place(file, len(lines)))


def _misplaced(section: str, place: Place) -> FeyncountError:
    return FeyncountError(
        f"<{section}> is out of place; <prologue>, <diagram>, <epilogue> and <exit> come once and "
        "in this order, each alone at the left margin",
        place,
    )


class _Section:
    """Collects the pieces of one, and knows which loops are open."""

    def __init__(self, name: str) -> None:
        self.pieces: list[StylePiece] = []
        self._name = name
        self._open: list[StyleWord] = []

    def add(self, line: str, place: Place) -> None:
        for match in _PIECE.finditer(line):
            text, keyword, function = match[0], match[1], match[2]
            if keyword is not None:
                self._keyword(keyword, place)
            elif function is not None:
                name = function.removeprefix("dual-")
                self._body.append(StyleCall(name, name != function, place))
            elif text in ("<", ">", "[", "]"):
                cause = f"this '{text}' has no partner; for the character itself write '{text * 2}'"
                raise FeyncountError(cause, place)
            else:
                self._body.append(text[0] if text[0] in "<>[]" else text)
        self._body.append("\n")

    def close(self) -> None:
        if self._open:
            name, place, _ = self._open[-1]
            raise FeyncountError(f"<{name}> is never closed; add <end>", place)

    @property
    def _body(self) -> list[StylePiece]:
        body = self._open[-1].body if self._open else self.pieces
        assert body is not None
        return body

    def _keyword(self, name: str, place: Place) -> None:
        if name == "end":
            if not self._open:
                raise FeyncountError("this <end> closes no loop; remove it", place)
            self._open.pop()
            return
        self._check(name, place)
        word = StyleWord(name, place, [] if name in KEYWORDS else None)
        self._body.append(word)
        if word.body is not None:
            self._open.append(word)

    def _check(self, name: str, place: Place) -> None:
        """A loop stands directly in its home; any other keyword also in the loops within that."""
        if name in _SECTIONS:
            raise _misplaced(name, place)
        homes = [home for home, words in KEYWORDS.items() if name in words]
        if not homes:
            known = dict.fromkeys(word for words in KEYWORDS.values() for word in words)
            raise FeyncountError(
                f"unknown keyword {quote(f'<{name}>')} (for a plain < write <<); "
                + nearest(name, ["end", *known]),
                place,
            )
        within = [self._name, *(loop.name for loop in self._open)]
        if {*homes}.isdisjoint(within[-1:] if name in KEYWORDS else within):
            raise FeyncountError(
                f"<{name}> cannot stand in <{within[-1]}>; it belongs in "
                + " or ".join(f"<{home}>" for home in homes),
                place,
            )
