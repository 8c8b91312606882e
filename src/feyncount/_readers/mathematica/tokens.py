"""Split Mathematica's text into tokens."""

import re
from typing import NamedTuple

from feyncount._request.typography import plain
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

_LETTER = r"(?:[^\W\d_]|[$]|\\\[[A-Za-z]+\]|\\:[0-9a-fA-F]{4}|[\ue000-\uf8ff])"
_NAME = rf"`?{_LETTER}(?:{_LETTER}|[0-9`])*"
_SIGNS = (
    *("===", "=!=", "^:=", "//.", "//@", "@@@", "...", ">>>", "|->", "==", "!=", "<=", ">=", "&&"),
    *(
        "||",
        "->",
        ":>",
        ":=",
        "^=",
        "/:",
        "/;",
        "/@",
        "//",
        "/*",
        "@*",
        "@@",
        "+=",
        "-=",
        "*=",
    ),
    *("/=", "++", "--", "**", "<>", "~~", "..", ";;", "::", "<|", "|>", ">>", "!!"),
)
_LONG_SIGN = "|".join(map(re.escape, _SIGNS))
# The marks of typeset boxes, such as \!\(, are taken for spaces and plain brackets.
_TOKEN = re.compile(
    rf"""(?P<space>[ \t\f]+|\\[!*^_@/&+%` ]|\\(?=[()]))|(?P<line>\\?\n)|(?P<comment>\(\*)
    |(?P<blank>(?:{_NAME})?(?:_\.(?!\.)|_{{1,3}}(?:{_NAME})?))|(?P<name>{_NAME})
    |(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:\^\^\w+)?(?:`+[0-9.]*)?(?:\*\^[-+]?[0-9]+)?)
    |(?P<text>"(?:[^"\\]|\\.)*+")|(?P<slot>\#\#?\w*|%+[0-9]*)
    |(?P<get><<[ \t]*(?:"[^"\n]*"|[^\s;,\])]+))
    |(?P<sign>=\.(?![0-9])|/\.(?![0-9])|{_LONG_SIGN}|[-+*/^=<>!&|@~?:;.,'()\[\]{{}}])""",
    re.VERBOSE | re.DOTALL,
)
_BRACKET = re.compile(r"\(\*|\*\)")
# Signs as a notebook saves them, and as they are pasted from one.
_NAMED = {
    **dict.fromkeys([r"\[Rule]", "\uf522", "\u2192"], "->"),
    **dict.fromkeys([r"\[RuleDelayed]", "\uf51f", "\u29f4"], ":>"),
    **dict.fromkeys([r"\[Equal]", "\uf431", "\u2a75"], "=="),
    **dict.fromkeys([r"\[NotEqual]", "\u2260"], "!="),
    **dict.fromkeys([r"\[LeftDoubleBracket]", "\u301a"], "[["),
    **dict.fromkeys([r"\[RightDoubleBracket]", "\u301b"], "]]"),
    **dict.fromkeys([r"\[ImaginaryI]", "\uf74e"], " I "),
    **dict.fromkeys([r"\[IndentingNewLine]", r"\[InvisibleSpace]", "\uf3a3"], " "),
    **dict.fromkeys([r"\[Times]", "\u00d7"], "*"),
    r"\[LessEqual]": "<=",
    r"\[GreaterEqual]": ">=",
    r"\[And]": "&&",
    r"\[Or]": "||",
    r"\[Not]": "!",
}


class Lexeme(NamedTuple):
    """Its `kind` is a sign itself, or a word such as "name". It may be the `first` of its line."""

    kind: str
    text: str
    line: int
    first: bool


def tidied(text: str) -> str:
    """With plain signs for the special ones."""
    return plain(re.sub("|".join(map(re.escape, _NAMED)), lambda sign: _NAMED[sign[0]], text))


def tokens(text: str, file: str) -> list[Lexeme]:
    """All of them, and then one of the kind "end"."""
    found, line, first = [], 1, True
    at = len(text.partition("\n")[0]) if text.startswith("#!") else 0
    while at < len(text):
        if (match := _TOKEN.match(text, at)) is None:
            cause = (
                "this string never ends" if text[at] == '"' else f"cannot read {quote(text[at])}"
            )
            raise FeyncountError(f"{cause}; is this Mathematica's plain text?", Place(file, line))
        kind, end = match.lastgroup or "", match.end()
        if kind == "comment":
            end = _comment_end(text, at, Place(file, line))
        elif kind == "line":
            first |= end == at + 1
        elif kind != "space":
            found.append(Lexeme(match[0] if kind == "sign" else kind, match[0], line, first))
            first = False
        line, at = line + text.count("\n", at, end), end
    return [*found, Lexeme("end", "", found[-1].line if found else 1, True)]


def _comment_end(text: str, start: int, place: Place) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(*" else -1
        if not depth:
            return bracket.end()
    raise FeyncountError("this comment never ends; close it with *)", place)
