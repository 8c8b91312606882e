"""The card within a Python or a shell script, which is never run.

A script's texts are its strings and here-documents. What only running it could tell, such as the
value of a variable, stands in them as `_UNKNOWN`.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from feyncount._readers.madgraph.card import Command, commands
from feyncount._readers.python import parse
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import some_of

GENERATES = re.compile(r"(?:^|;)[ \t]*(?:generate|add[ \t]+process)[ \t]", re.I | re.M)

_UNKNOWN = "\0"
_COUNTS = re.compile(  # a command on which a count may depend
    r"(?:^|;)[ \t]*(?:(?:generate|add[ \t]+process)[ \t][^\n]*[>\0]|import[ \t]+model"
    r"|define[ \t]+\S+[ \t]*=|set[ \t]+(?:gauge|group_sub|ignore_six|default_unset|nlo_mixed))",
    re.I | re.M,
)
_PERCENT = re.compile(r"%(?:\(\w*\))?[-+ #0-9.]*[a-zA-Z]")
_PRINT = re.compile(r"^([ \t]*)print[ \t]+[^(\s].*$", re.M)  # as in Python 2
_PYTHON_LINE = re.compile(r"^(?:from \S+ import |def \w+\(|\w+ *= *[rf]?(?:'{3}|\"{3}))", re.M)
_SHELL_LINE = re.compile(
    r"^[ \t]*(?:(?:echo|printf|export|cat)[ \t]|[^#!\n]*<<-?[ \t]*['\"\\]?\w)", re.M
)
_SHELL_TEXT = re.compile(
    r"""(?<!\S)\#[^\n]* | \\. | <<<
    | <<-?[ \t]*(?P<quoted>['"\\]?)(?P<end>\w+)['"]?[^\n]*\n(?P<here>.*?)
      (?:^[ \t]*(?P=end)[ \t]*$|\Z)
    | '(?P<single>[^']*)' | "(?P<double>(?:[^"\\]|\\.)*+)"
    | \becho[ \t]+(?P<bare>[a-z](?:[^\n;|<>'"\\]|\\.)*+)""",
    re.M | re.S | re.X,
)
_EXPANSION = re.compile(r"\\([$`\"\\>])|\$(?:\w+|\{[^}]*\}|\([^)]*\)+|[$@*#?!])|`[^`]*`")


class _Text(NamedTuple):
    line: int
    content: str


def script_commands(text: str, name: str) -> list[Command] | None:
    """The commands of the one card in a script, or None if the text is no script."""
    first_line = text.partition("\n")[0]
    interpreter = first_line if first_line.startswith("#!") else ""
    if (statements := _python(text, name)) is not None:
        found = _card("Python", [t for s in statements for t in _python_texts(s)], name)
        _check_unchanged(statements, name)
        return found
    has_card = GENERATES.search(text)  # a plain card may have any first line, and any name
    is_python = "python" in interpreter or name.endswith(".py")
    if not is_python and (_SHELL_LINE.search(text) or ("sh" in interpreter and not has_card)):
        return _card("shell", list(_shell_texts(text)), name)
    if _PYTHON_LINE.search(text) or (is_python and not has_card):
        raise _refusal(
            "Python", "it is not Python 3, so its strings cannot be read", Place(name, 1)
        )
    return None


def _refusal(language: str, cause: str, place: Place) -> FeyncountError:
    return FeyncountError(
        f"this is a {language} script, which is never run, and {cause}; give the card that it "
        "writes, such as Cards/proc_card_mg5.dat in MadGraph's output",
        place,
    )


def _card(language: str, texts: list[_Text], name: str) -> list[Command]:
    cards = [text for text in texts if _COUNTS.search(text.content)]
    if not any(GENERATES.search(card.content) for card in cards):
        raise _refusal(language, "none of its strings has a 'generate' line", Place(name, 1))
    if len(cards) > 1:
        lines = some_of([str(card.line) for card in cards], 10)
        cause = f"it has several cards or pieces of one (lines {lines})"
        raise _refusal(language, cause, Place(name, cards[1].line))
    found, launched = [], False
    for text, place in commands(cards[0].content, name, cards[0].line):
        if _UNKNOWN in text and (_COUNTS.match(text) or _may_be_a_command(text, launched)):
            raise _refusal(language, "it fills in a part of this command as it runs", place)
        launched = text.lower().startswith("launch") or (launched and not _COUNTS.match(text))
        found.append(Command(text.replace(_UNKNOWN, "..."), place))
    return found


def _may_be_a_command(text: str, launched: bool) -> bool:
    """Whether what is filled in could be, or complete, a command that counts. Answers cannot."""
    word, second = [*text.lower().split(), ""][:2]
    if word == "set":
        return _UNKNOWN in second and not launched
    return word in ("import", "add", "define") or (_UNKNOWN in word and not launched)


def _python(text: str, name: str) -> list[ast.stmt] | None:
    """The statements, if the text is a program. A few commands of a card happen to be Python."""
    for source in (text, _PRINT.sub(r"\1pass", text)):
        with suppress(FeyncountError):
            statements: list[ast.stmt] = parse(source, Place(name))
            nodes = (node for statement in statements for node in ast.walk(statement))
            acts = any(isinstance(node, ast.Assign | ast.Call | ast.ImportFrom) for node in nodes)
            return statements if acts or name.endswith(".py") else None
    return None


def _python_texts(statement: ast.stmt) -> Iterator[_Text]:
    """Every text that an expression builds, in order. A string that stands alone is a comment."""
    waiting: list[ast.AST] = [statement]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            continue
        content, others = _built(node)
        if content.strip(_UNKNOWN):
            yield _Text(getattr(node, "lineno", 1), content)
        waiting += reversed(others)


def _check_unchanged(statements: list[ast.stmt], name: str) -> None:
    """Refuse a card that is a template: one that the script adds to, or fills in, later on."""
    nodes = [node for statement in statements for node in ast.walk(statement)]
    holders = {
        getattr(target, "id", None)
        for node in nodes
        if isinstance(node, ast.Assign) and _COUNTS.search(_built(node.value)[0])
        for target in node.targets
    }
    for node in nodes:
        match node:
            case ast.AugAssign(changed, _, more) | ast.BinOp(changed, ast.Add(), more):
                is_changed = _built(more)[0].lstrip().startswith(_UNKNOWN)
            case ast.Attribute(changed, "replace" | "format") | ast.BinOp(changed, ast.Mod()):
                is_changed = True
            case _:
                continue
        is_card = isinstance(changed, ast.Name) and changed.id in holders
        is_replaced = getattr(node, "attr", "") == "replace" and _COUNTS.search(_built(changed)[0])
        if (is_changed and is_card) or is_replaced:
            raise _refusal("Python", "it changes its card here", Place(name, node.lineno))


def _built(node: ast.AST, depth: int = 0) -> tuple[str, list[ast.AST]]:
    """The text that a node stands for, and the nodes within it that are no part of that text."""

    def joined(parts: Sequence[ast.AST], between: str = "") -> tuple[str, list[ast.AST]]:
        built = [_built(part, depth + 1) for part in parts]
        return between.join(own for own, _ in built), [n for _, rest in built for n in rest]

    match node if depth < 100 else None:
        case ast.Constant(str() as content):
            return content, []
        case ast.JoinedStr(parts):
            return joined(parts)
        case ast.BinOp(left, ast.Add(), right):
            return joined([left, right])
        case ast.Call(ast.Attribute(ast.Constant(str() as between), "join"), [ast.List(parts)]):
            return joined(parts, between)
        case ast.BinOp(template, ast.Mod(), values):
            content, others = joined([template])
            return _PERCENT.sub(_UNKNOWN, content), [*others, values]
        case ast.Call(ast.Attribute(template, "format"), values, keywords):
            content, others = joined([template])
            filled = re.sub(r"\{\{|\}\}|\{[^{}]*\}", _field, content)
            return filled, [*others, *values, *keywords]
    return _UNKNOWN, list(ast.iter_child_nodes(node))


def _field(match: re.Match[str]) -> str:
    return match[0][0] if match[0] in ("{{", "}}") else _UNKNOWN


def _shell_texts(text: str) -> Iterator[_Text]:
    line, seen = 1, 0
    for match in _SHELL_TEXT.finditer(text):
        kind = next((k for k in ("here", "single", "double", "bare") if match[k] is not None), None)
        if kind is None:
            continue
        line, seen = line + text.count("\n", seen, match.start(kind)), match.start(kind)
        content = match[kind]
        if kind != "single" and not match["quoted"]:
            content = _EXPANSION.sub(lambda found: found[1] or _UNKNOWN, content)
        yield _Text(line, content if kind == "here" else content.replace("\\n", "\n"))
