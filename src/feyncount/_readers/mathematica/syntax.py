"""Parse Mathematica's text by the precedence of its operators.

No parsing library is used: those that know this language give no line numbers, or evaluate.
"""

import re
from typing import NoReturn

from feyncount._readers.mathematica.expressions import (
    BLANKS,
    MAX_DEPTH,
    Expr,
    Real,
    String,
    written,
)
from feyncount._readers.mathematica.tokens import Lexeme, tokens
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

MAX_DIGITS = 1000
# From the weakest binding to the strongest: how the signs group, and the head that each gives.
_LEVELS = [
    ("flat", {";": "CompoundExpression"}),
    ("left", {">>": "Put", ">>>": "PutAppend"}),
    (
        "right",
        {
            "=": "Set",
            ":=": "SetDelayed",
            "^=": "UpSet",
            "^:=": "UpSetDelayed",
            "/:": "TagSet",
            "|->": "Function",
        },
    ),
    ("left", {"//": ""}),
    ("after", {"&": "Function"}),
    ("right", {"+=": "AddTo", "-=": "SubtractFrom", "*=": "TimesBy", "/=": "DivideBy"}),
    ("left", {"/.": "ReplaceAll", "//.": "ReplaceRepeated"}),
    ("right", {"->": "Rule", ":>": "RuleDelayed"}),
    ("left", {"/;": "Condition"}),
    ("flat", {"~~": "StringExpression"}),
    ("left", {":": "Pattern"}),
    ("flat", {"|": "Alternatives"}),
    ("after", {"..": "Repeated", "...": "RepeatedNull"}),
    ("flat", {"||": "Or"}),
    ("flat", {"&&": "And"}),
    ("flat", {"===": "SameQ", "=!=": "UnsameQ"}),
    (
        "flat",
        {
            "==": "Equal",
            "!=": "Unequal",
            "<": "Less",
            "<=": "LessEqual",
            ">": "Greater",
            ">=": "GreaterEqual",
        },
    ),
    ("flat", {";;": "Span"}),
    ("flat", {"+": "Plus", "-": "Plus"}),
    ("flat", {"*": "Times", "/": "Times"}),
    ("flat", {".": "Dot"}),
    ("flat", {"**": "NonCommutativeMultiply"}),
    ("right", {"^": "Power"}),
    ("flat", {"<>": "StringJoin"}),
    ("after", {"!": "Factorial", "!!": "Factorial2", "'": "Derivative"}),
    ("right", {"/@": "Map", "//@": "MapAll", "@@": "Apply", "@@@": "MapApply"}),
    ("left", {"~": ""}),
    ("right", {"@": ""}),
    ("left", {"@*": "Composition", "/*": "RightComposition"}),
    ("after", {"++": "Increment", "--": "Decrement", "=.": "Unset"}),
    ("after", {"[": ""}),
    ("left", {"?": "PatternTest"}),
    ("left", {"::": "MessageName"}),
]
_SIGNS = {s: (n, way, head) for n, (way, own) in enumerate(_LEVELS, 1) for s, head in own.items()}
# A sign before its operand: the sign that binds as strongly, and the head.
_BEFORE = {
    "-": ("*", "Minus"),
    "+": ("*", "Plus"),
    "!": ("&&", "Not"),
    "++": ("++", "PreIncrement"),
    "--": ("--", "PreDecrement"),
}
_CLOSING = {"(": ")", "[": "]", "{": "}", "<|": "|>"}
_STARTS = frozenset({"name", "number", "text", "blank", "slot", "get", "(", "{", "<|"})
_CONTEXT = re.compile(r"^(?:FeynArts|Global|System)?`(?=[^`]+$)")


def parse(text: str, file: str) -> list[tuple[Expr, Place]]:
    """The statements of a file, each with its place. Those between semicolons are taken apart.

    >>> parse("a = -b c^2 (* remark *)", "")[0][0]
    ('Set', 'a', ('Times', ('Times', -1, 'b'), ('Power', 'c', 2)))
    """
    return _Parser(tokens(text, file), file).statements()


class _Parser:
    def __init__(self, given: list[Lexeme], file: str) -> None:
        self._tokens, self._at, self._file = given, 0, file
        self._open: list[Lexeme] = []  # brackets

    def statements(self) -> list[tuple[Expr, Place]]:
        found = []
        while (token := self._tokens[self._at]).kind != "end":
            while self._take("?"):  # it asks for help on a name
                pass
            found.append((self._expression(_SIGNS[";"][0], 0), Place(self._file, token.line)))
            if not self._take(";") and not self._tokens[self._at].first:
                self._fail()
        return found

    def _take(self, kind: str) -> bool:
        is_next = self._tokens[self._at].kind == kind
        self._at += is_next
        return is_next

    def _fail(self) -> NoReturn:
        token = self._tokens[self._at]
        if token.kind == "end" and self._open:
            token = self._open[-1]
            cause = f"this {token.text} is never closed; add its {_CLOSING[token.text]}"
        elif token.kind == "end":
            cause = "the text ends in the middle of a statement; is it cut off?"
        else:
            last = self._open[-1] if self._open else None
            within = f" within the {last.text} of line {last.line}" if last else ""
            cause = f"{quote(token.text)} was not expected{within}; check the brackets and commas"
        raise FeyncountError(cause, Place(self._file, token.line))

    def _continues(self) -> Lexeme | None:
        """The next token, unless a new line ends the statement."""
        token = self._tokens[self._at]
        return None if token.first and not self._open else token

    def _sign(self) -> str:
        """The next operator. Where an operand follows directly, that is a product."""
        token = self._continues()
        return "" if token is None else "*" if token.kind in _STARTS else token.kind

    def _expression(self, weakest: int, depth: int) -> Expr:
        """One that takes all operators which bind more strongly than that."""
        place = Place(self._file, self._tokens[self._at].line)
        left = self._operand(self._deeper(depth, place))
        while (sign := self._sign()) in _SIGNS and _SIGNS[sign][0] > weakest:
            depth = self._deeper(depth, place)
            left = written(self._applied(left, sign, depth), place)
        return left

    def _deeper(self, depth: int, place: Place) -> int:
        if depth >= MAX_DEPTH:
            raise FeyncountError(f"this is nested over {MAX_DEPTH} deep; write it in parts", place)
        return depth + 1

    def _applied(self, left: Expr, sign: str, depth: int) -> tuple[Expr, ...]:
        level, way, head = _SIGNS[sign]
        if level == _SIGNS["<"][0]:
            return self._comparisons(left, level, depth)
        if way == "flat":
            return head, left, *self._further(head, level, depth)
        self._at += 1
        if sign == "[":
            return self._call(left, depth)
        if way == "after":
            return head, left
        right = self._expression(level - (way == "right"), depth)
        if sign == "~":
            self._take("~") or self._fail()
            return right, left, self._expression(level, depth)
        if sign == ":" and type(left) is not str:
            head = "Optional"
        return (head, left, right) if head else (right, left) if sign == "//" else (left, right)

    def _comparisons(self, left: Expr, level: int, depth: int) -> tuple[Expr, ...]:
        """Where their signs differ, as in 1 < n <= 3, all of them must hold."""
        chain: list[tuple[Expr, ...]] = []
        while (sign := self._sign()) in _SIGNS and _SIGNS[sign][0] == level:
            head = _SIGNS[sign][2]
            chain.append(
                (head, chain[-1][-1] if chain else left, *self._further(head, level, depth))
            )
        return ("And", *chain) if chain[1:] else chain[0]

    def _further(self, head: str, level: int, depth: int) -> list[Expr]:
        """The operands after the first of a sum, a product or their like."""
        found = []
        while (sign := self._sign()) in _SIGNS and _SIGNS[sign][2] == head:
            self._take(sign)
            is_left_out = sign in (";", ";;") and not self._starts()
            own = "Null" if is_left_out else self._expression(level, depth)
            found.append(
                ("Times", -1, own) if sign == "-" else ("Power", own, -1) if sign == "/" else own
            )
        return found

    def _starts(self) -> bool:
        token = self._continues()
        return token is not None and (token.kind in _STARTS or token.kind in _BEFORE)

    def _call(self, left: Expr, depth: int) -> tuple[Expr, ...]:
        if not self._take("["):
            return left, *self._arguments(depth)
        self._open.append(self._tokens[self._at - 2])
        places = self._arguments(depth)
        self._take("]") or self._fail()
        self._open.pop()
        return "Part", left, *places

    def _arguments(self, depth: int) -> list[Expr]:
        """What stands between the bracket that was just taken and its partner."""
        self._open.append(self._tokens[self._at - 1])
        closing, found = _CLOSING[self._open[-1].kind], []
        if not self._take(closing):
            while True:
                is_left_out = self._tokens[self._at].kind in (",", closing)
                found.append("Null" if is_left_out else self._expression(0, depth))
                if self._take(closing):
                    break
                self._take(",") or self._fail()
        self._open.pop()
        return found

    def _operand(self, depth: int) -> Expr:
        kind, text, line, _ = self._tokens[self._at]
        place = Place(self._file, line)
        if kind == ";;":
            return 1
        if kind not in _STARTS and kind not in _BEFORE:
            self._fail()
        self._at += 1
        if kind in _BEFORE:
            like, head = _BEFORE[kind]
            own = self._expression(_SIGNS[like][0], depth)
            return written(("Times", -1, own) if kind == "-" else (head, own), place)
        if kind in _CLOSING:
            inner = self._arguments(depth)
            if kind == "(" and len(inner) != 1:
                raise FeyncountError("round brackets hold one expression; a list has { }", place)
            return (
                inner[0]
                if kind == "("
                else written(("List" if kind == "{" else "Association", *inner), place)
            )
        return _atom(kind, text, place)


def _atom(kind: str, text: str, place: Place) -> Expr:
    if kind == "name":
        return _CONTEXT.sub("", text) if "`" in text else text
    if kind == "number":
        if len(text) > MAX_DIGITS:
            raise FeyncountError(f"a number may have {MAX_DIGITS:,} digits; shorten it", place)
        return int(text) if text.isdigit() else Real(text)
    if kind == "text":
        return String(re.sub(r'\\([\\"])|\\\n', lambda escape: escape[1] or "", text[1:-1]))
    if kind == "get":
        return written(("Get", String(text[2:].strip(' \t"'))), place)
    if kind == "slot":
        return written(("Slot" if text[0] == "#" else "Out", String(text)), place)
    name, marks, head = re.split("(_+)", text)
    blank = BLANKS[len(marks) - 1], *([head] if head not in ("", ".") else [])
    pattern = ("Pattern", name, blank) if name else blank
    return ("Optional", pattern) if head == "." else pattern
