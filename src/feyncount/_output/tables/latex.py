"""Tables that pdflatex sets without any package, cut into pieces that fit a page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from feyncount._display.cells import Fields, Result, shown, textual
from feyncount._display.pages import packed, text_width
from feyncount._output.tables.symbols import spelled, symbol

_WIDTH, _GAP, _LINES = 66, 2.4, 40
_NARROWEST = 12  # of a column of wrapped text
_WIDEST = 36  # a wider column is wrapped
_KEYS = ("legs", "loops", "line", "number", "table", "model")  # repeated in every piece
_SPECIAL = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: "{" + c + "}" for c in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0308", "`'^~=\"", strict=True))
_BOUND = re.compile(r"([A-Za-z][A-Za-z0-9]*)(\^2)?(==|<=|=|>)(-?[0-9]+)(,?)")
_EACH_DIGIT = r"\def\digits#1{\ifx#1\relax\else#1\hspace{0pt}\expandafter\digits\fi}"
_RELATIONS = {"==": "=", "<=": r"\le "}


def text(plain: str) -> str:
    """Any text, so that it compiles and means nothing to LaTeX."""
    return "".join(map(_character, plain)).replace("--", "-{}-")


def _character(c: str) -> str:
    if c.isascii():
        return _SPECIAL.get(c, c)
    if greek := spelled(c):
        return f"$\\{greek}$"
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"


def _word(word: str, fields: bool) -> str:
    if fields and (math := r"\to" if word == ">" else symbol(word)):
        return f"${math}$"
    if (
        fields
        and (wrapped := re.fullmatch(r"(\(*)([^(){},]+)([{),].*)?", word))
        and wrapped[2] != word
    ):
        return text(wrapped[1]) + _word(wrapped[2], fields) + text(wrapped[3] or "")
    if bound := _BOUND.fullmatch(word):
        name, squared, relation, value, comma = bound.groups("")
        return (
            rf"$\mathrm{{{name}}}{squared}{{{_RELATIONS.get(relation, relation)}}}{value}${comma}"
        )
    if rough := re.fullmatch(r"([0-9]\.[0-9]+)e([+-][0-9]+)", word):
        return rf"${rough[1]} \times 10^{{{int(rough[2])}}}$"
    if power := re.fullmatch(r"([0-9]+)\^([0-9]+)", word):
        return f"${power[1]}^{{{power[2]}}}$"
    return text(word)


def _cell(cell: object, wrapped: bool) -> str:
    plain = shown(cell)
    if isinstance(cell, Result) and "e" in plain:
        digits, exponent = plain.replace("~", r"\approx ").split("e")
        if not wrapped:
            return rf"${digits} \times 10^{{{int(exponent)}}}$"
        return rf"{_breakable(digits)} $\times 10^{{{int(exponent)}}}$"
    words = plain.split(" ")
    return " ".join(
        _breakable(word) if wrapped and len(word) > 20 else _word(word, isinstance(cell, Fields))
        for word in words
    )


def _breakable(word: str) -> str:
    """With places to break. A number stays in one piece in the source, so that it can be found."""
    if re.fullmatch(r"[-0-9.,/]+", word):
        return rf"{{{_EACH_DIGIT}\digits {word}\relax}}"
    return r"\hspace{0pt}".join(text(word[i : i + 10]) for i in range(0, len(word), 10))


def _width(cell: object) -> float:
    plain = shown(cell)
    exponent = 4 if isinstance(cell, Result) and "e" in plain else 0
    unknown = sum(not (c.isascii() or spelled(c)) for c in plain)  # each is written as its code
    return text_width(plain) + exponent + 7 * unknown


def tabulars(columns: Sequence[str], cells: list[list[object]]) -> str:
    """One tabular or, if that would leave the page, several, each a paragraph."""
    heads = [name.replace("_", " ") for name in columns]
    full = [max(map(_width, column)) for column in zip(heads, *cells, strict=True)]
    keys = [i for i, name in enumerate(columns[:2]) if name in _KEYS and full[i] < 12]
    room = _WIDTH - sum(full[i] + _GAP for i in keys) - _GAP
    widths = [*full] if sum(w + _GAP for w in full) <= _WIDTH else [min(w, _WIDEST) for w in full]
    left = textual(columns, cells)
    words = [i for i in range(len(columns)) if left[i] and full[i] > _NARROWEST]
    spare = _WIDTH - sum((0 if i in words else w) + _GAP for i, w in enumerate(full))
    if words and spare >= _NARROWEST * len(words):  # wrapped text keeps the rows whole
        for done, i in enumerate(sorted(words, key=full.__getitem__)):
            widths[i] = min(full[i], spare / (len(words) - done) - 0.01)
            spare -= widths[i]
    others = [i for i in range(len(columns)) if i not in keys]
    pieces = list[str]()
    for group in packed(others, lambda i: widths[i] + _GAP, room + _GAP) or [[]]:
        for i in (i for i in group if widths[i] < full[i]):  # it takes what room is left
            widths[i] = min(full[i], room - sum(widths[j] + _GAP for j in group if j != i))
        chosen = sorted(keys + group)
        layout = [(widths[i] if widths[i] < full[i] else None, left[i]) for i in chosen]
        pieces += _pages(
            [heads[i] for i in chosen], [[row[i] for i in chosen] for row in cells], layout
        )
    return (
        pieces[0] if len(pieces) == 1 else "\n\\medskip\n".join(f"\\noindent\n{p}" for p in pieces)
    )


def _pages(
    heads: list[str], rows: list[list[object]], layout: list[tuple[float | None, bool]]
) -> Iterator[str]:
    """`layout` has for each column its width if it is wrapped, and whether it is flush left."""

    def lines(row: list[object]) -> int:
        sizes = (_width(c) // max(w - 10, 5) for c, (w, _) in zip(row, layout, strict=True) if w)
        return 1 + int(max(sizes, default=0))

    for page in packed(rows, lines, _LINES) or [[]]:
        if page and lines(page[0]) > _LINES:  # a tabular cannot go on over a page; a paragraph can
            cells = zip(heads, page[0], strict=True)
            parts = (f"{text(head)}: {_cell(cell, True)}" for head, cell in cells)
            yield "{\\raggedright " + "; ".join(parts) + "\\par}\n"
        else:
            yield _tabular(heads, page, layout)


def _tabular(
    heads: list[str], rows: list[list[object]], layout: list[tuple[float | None, bool]]
) -> str:
    def field(cell: object, width: float | None) -> str:
        if width is None or _width(cell) <= width - 4:
            return _cell(cell, False)
        return rf"\parbox[t]{{{width / 2:.1f}em}}{{\raggedright {_cell(cell, True)}\strut}}"

    head, *body = (
        " & ".join(field(cell, width) for cell, (width, _) in zip(row, layout, strict=True))
        + r" \\"
        for row in [list[object](heads), *rows]
    )
    alignment = "".join("l" if left else "r" for _, left in layout)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])
