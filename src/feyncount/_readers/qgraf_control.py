"""QGRAF control files (qgraf.dat)."""

import os
import re
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from feyncount._model.names import field_name
from feyncount._model.theory import Theory
from feyncount._readers.qgraf_model import read_qgraf_model
from feyncount._readers.text import read_text
from feyncount._readers.tokens import Token, Tokens
from feyncount._request.options import parse_options
from feyncount._request.process import Process
from feyncount._request.selection import Selection, keywords
from feyncount._request.statements import KEYS, parse_statement
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import nearest, quote

_REQUIRED = ("model", "in", "out", "loops")
_ONCE = (*_REQUIRED, "options", "model_dir")
_FOR_WRITING = (
    *("config", "messages", "output", "style", "loop_momentum", "index_offset"),
    *("output_dir", "style_dir", "separator", "zero_momentum"),
)
_LOOPS = re.compile(r"([0-9]{1,18})(?: (?:to|thru) ([0-9]{1,18}))?", re.IGNORECASE)
_LEG = re.compile(r"([^\s\[\],]+)(?: \[([^\[\]]*)\])?(?: , |$)")


class ControlStatement(NamedTuple):
    """The `tokens` are those of its value, and the `lines` all of it as written."""

    key: str
    tokens: list[Token]
    place: Place
    lines: list[str]

    @property
    def text(self) -> str:
        """Its value, with a blank between the tokens."""
        return " ".join(token.text for token in self.tokens)

    @property
    def value(self) -> str:
        """Its value without blanks and quotes."""
        return "".join(token.value for token in self.tokens)


class Control(NamedTuple):
    """What a control file asks for, its statements, and the path of its model."""

    theory: Theory
    process: Process
    loops: range
    selection: Selection
    statements: list[ControlStatement]
    model_file: str


def read_control(
    path: str,
    submodel: str | None = None,
    loop_order: str | None = None,
    change: Callable[[Theory], Theory] = lambda theory: theory,
) -> Control:
    """Read a control file and its model; `submodel` is for a file that names none.

    The model is changed before the statements are read.
    """
    statements = _statements(read_text(path, "control file"), path)
    once: dict[str, ControlStatement] = {}
    for statement in statements:
        if statement.key in _ONCE and once.setdefault(statement.key, statement) is not statement:
            raise FeyncountError(f"'{statement.key}' is given twice; keep one", statement.place)
    for key in _REQUIRED:
        if key not in once:
            end = statements[-1].place if statements else Place(path, 1)
            raise FeyncountError(f"the statement '{key} = ... ;' is missing; add it", end)
    folder = once["model_dir"].value if "model_dir" in once else ""
    name, submodel = _model(once["model"], submodel)
    model_file = find_file(name, folder, path)
    theory = change(read_qgraf_model(model_file, submodel, loop_order, once["model"].place))
    process = Process.of(
        *(
            [field_name(field, theory, once[side].place) for field, _ in legs_of(once[side])]
            for side in ("in", "out")
        )
    )
    selection = keywords(theory)
    for statement in statements:
        if statement.key == "options":
            selection &= parse_options(statement.text, theory, statement.place)
        elif statement.key in KEYS:
            selection &= parse_statement(
                statement.key, statement.text, theory, process, statement.place
            )
    return Control(theory, process, _loops(once["loops"]), selection, statements, model_file)


def find_file(name: str, folder: str, control_file: str) -> str:
    """The path of a file that a control file names: beside that, or else here."""
    own = os.path.join(folder, name.replace("\\", "/"))
    paths = os.path.join(os.path.dirname(control_file), own), own
    return next(filter(os.path.isfile, paths), paths[0])


def _statements(text: str, path: str) -> list[ControlStatement]:
    tokens, lines, statements = Tokens(text, path), text.split("\n"), []
    known = (*_ONCE, *KEYS, *_FOR_WRITING)
    while tokens.next.text:
        first = tokens.word("a statement such as 'loops = 2;'")
        key = first.text.lower()
        if key == "count_to":
            cause = (
                "count_to stops QGRAF early, but this count is always of all diagrams; remove it"
            )
            raise FeyncountError(cause, first.place)
        if key not in known:
            hint = nearest(key, known)
            raise FeyncountError(f"unknown statement {quote(first.text)}; {hint}", first.place)
        own = [first, tokens.next]
        tokens.expect("=", f"after {key}")
        while own[-1].text != ";":
            if tokens.next.text in ("", "="):
                raise FeyncountError(f"the statement '{key}' has no end; add ';'", first.place)
            own.append(tokens.take())
        statements.append(ControlStatement(key, own[2:-1], first.place, _as_written(own, lines)))
    return statements


def _as_written(tokens: list[Token], lines: list[str]) -> list[str]:
    """The lines of these tokens with their indentation, but without what else stands there."""
    found = []
    for place, on_line in groupby(tokens, key=lambda token: token.place):
        own, line = [*on_line], lines[(place.line or 1) - 1]
        start = 0 if own[0].column <= len(line) - len(line.lstrip()) else own[0].column
        found.append(line[start : own[-1].column + len(own[-1].text)])
    return found


def _model(statement: ControlStatement, submodel: str | None) -> tuple[str, str | None]:
    """The name of the file, and the submodel."""
    tokens = statement.tokens
    if len(tokens) > 2 and tokens[1].text == "//":
        if submodel not in (None, tokens[0].value):
            raise FeyncountError(
                f"the file names the submodel {quote(tokens[0].value)}; leave out --submodel",
                statement.place,
            )
        submodel, tokens = tokens[0].value, tokens[2:]
    if not tokens or any(token.text[0] not in "'\"" for token in tokens):
        raise FeyncountError("write model = 'file'; or model = sub // 'file';", statement.place)
    return "".join(token.value for token in tokens), submodel


def legs_of(statement: ControlStatement) -> list[tuple[str, str | None]]:
    """The field of each leg of `in` or `out`, and its momentum if it has one."""
    text, legs, start = statement.text, [], 0
    while start < len(text):
        leg = _LEG.match(text, start)
        if leg is None:
            raise FeyncountError(
                f"cannot read {quote(text[start:])}; write legs as in 'e[p1], ebar[p2]'",
                statement.place,
            )
        legs.append((leg[1], leg[2] and leg[2].strip()))
        start = leg.end()
    return legs


def _loops(statement: ControlStatement) -> range:
    match = _LOOPS.fullmatch(statement.text)
    if match is None:
        raise FeyncountError(
            f"cannot read the loops {quote(statement.text)}; write 2 or 1 to 3", statement.place
        )
    low, high = sorted((int(match[1]), int(match[2] or match[1])))
    return range(low, high + 1)
