"""QGRAF control files (qgraf.dat)."""

import os
import re
from collections.abc import Callable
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
_IRRELEVANT = (
    *("config", "messages", "output", "style", "loop_momentum", "index_offset"),
    *("output_dir", "style_dir", "separator", "zero_momentum"),
)
_LOOPS = re.compile(r"([0-9]{1,18})(?: (?:to|thru) ([0-9]{1,18}))?", re.IGNORECASE)
_LEG = re.compile(r"([^\s\[\],]+)(?: \[[^\[\]]*\])?(?: , |$)")


class Control(NamedTuple):
    """What a control file asks for."""

    theory: Theory
    process: Process
    loops: range
    selection: Selection


class _Statement(NamedTuple):
    key: str
    tokens: list[Token]
    place: Place

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)


def read_control(
    path: str,
    submodel: str | None = None,
    loop_order: str | None = None,
    change: Callable[[Theory], Theory] = lambda theory: theory,
) -> Control:
    """Read a control file and its model; `submodel` is for a file that names none.

    The model is changed before the statements are read.
    """
    statements = _statements(Tokens(read_text(path, "control file"), path))
    once: dict[str, _Statement] = {}
    for statement in statements:
        if statement.key in _ONCE and once.setdefault(statement.key, statement) is not statement:
            raise FeyncountError(f"'{statement.key}' is given twice; keep one", statement.place)
    for key in _REQUIRED:
        if key not in once:
            end = statements[-1].place if statements else Place(path, 1)
            raise FeyncountError(f"the statement '{key} = ... ;' is missing; add it", end)
    folder = (
        "".join(token.value for token in once["model_dir"].tokens) if "model_dir" in once else ""
    )
    beside = os.path.join(os.path.dirname(path), folder)
    theory = _theory(once["model"], [beside, folder], submodel, loop_order)
    theory = change(theory)
    process = Process.of(_legs(once["in"], theory), _legs(once["out"], theory))
    selection = keywords(theory)
    for statement in statements:
        if statement.key == "options":
            selection &= parse_options(statement.text, theory, statement.place)
        elif statement.key in KEYS:
            selection &= parse_statement(
                statement.key, statement.text, theory, process, statement.place
            )
    return Control(theory, process, _loops(once["loops"]), selection)


def _statements(tokens: Tokens) -> list[_Statement]:
    statements = []
    known = (*_ONCE, *KEYS, *_IRRELEVANT)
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
        tokens.expect("=", f"after {key}")
        value = []
        while not tokens.skip(";"):
            if tokens.next.text in ("", "="):
                raise FeyncountError(f"the statement '{key}' has no end; add ';'", first.place)
            value.append(tokens.take())
        statements.append(_Statement(key, value, first.place))
    return statements


def _theory(
    statement: _Statement, folders: list[str], submodel: str | None, loop_order: str | None
) -> Theory:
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
    name = "".join(token.value for token in tokens).replace("\\", "/")
    paths = [
        os.path.join(folder, name) for folder in folders
    ]  # beside the control file, or else here
    path = next(filter(os.path.isfile, paths), paths[0])
    return read_qgraf_model(path, submodel, loop_order, statement.place)


def _legs(statement: _Statement, theory: Theory) -> list[str]:
    text, legs, start = statement.text, [], 0
    while start < len(text):
        leg = _LEG.match(text, start)
        if leg is None:
            raise FeyncountError(
                f"cannot read {quote(text[start:])}; write legs as in 'e[p1], ebar[p2]'",
                statement.place,
            )
        legs.append(field_name(leg[1], theory, statement.place))
        start = leg.end()
    return legs


def _loops(statement: _Statement) -> range:
    match = _LOOPS.fullmatch(statement.text)
    if match is None:
        raise FeyncountError(
            f"cannot read the loops {quote(statement.text)}; write 2 or 1 to 3", statement.place
        )
    low, high = sorted((int(match[1]), int(match[2] or match[1])))
    return range(low, high + 1)
