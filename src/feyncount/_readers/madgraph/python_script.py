"""The strings of a Python script, and what the script does with one of them."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from feyncount._readers.madgraph.texts import PERCENT, UNKNOWN, Text
from feyncount._readers.python import parse
from feyncount._runtime.errors import FeyncountError, Place

_PRINT = re.compile(r"^([ \t]*)print[ \t]+[^(\s].*$", re.M)  # as in Python 2
_KEEPING = ("strip", "lstrip", "rstrip", "encode", "dedent", "cleandoc", "str", "bytes")
_COLLECTING = ("append", "extend", "insert", "add", "put")
_RUNNING = ("run", "check_output", "communicate", "write_text")  # their results are no cards
_DEEPEST = 100

Known = Mapping[ast.AST, str]


def read_python(text: str, name: str) -> "PythonScript | None":
    """The script, if the text is a program. A few commands of a card happen to be Python."""
    for source in (text, _PRINT.sub(r"\1pass", text)):
        with suppress(FeyncountError):
            script = PythonScript(parse(source, Place(name)))
            return script if script.acts or name.endswith(".py") else None
    return None


class PythonScript:
    """It is parsed, and never run."""

    language = "Python"

    def __init__(self, statements: list[ast.stmt]) -> None:
        self._nodes = [node for statement in statements for node in ast.walk(statement)]
        self._parents = {own: node for node in self._nodes for own in ast.iter_child_nodes(node)}
        self.acts = any(isinstance(n, ast.Assign | ast.Call | ast.ImportFrom) for n in self._nodes)
        self._strings = [pair for statement in statements for pair in _strings(statement)]
        self.texts = [Text(_line(node), content) for node, content in self._strings]

    def versions(self, number: int) -> Iterator[Text]:
        """The text is followed through variables, and through the script's own functions."""
        waiting, seen = [self._strings[number]], set()
        for node, content in waiting:  # the list grows
            if node not in seen:
                seen.add(node)
                yield Text(_line(node), content)
                waiting += self._uses(node, content)

    def _uses(self, node: ast.AST, content: str) -> list[tuple[ast.AST, str]]:
        """The nodes that the value of a node goes into, each with what it is there."""
        parent = None if isinstance(node, ast.stmt) else self._parents[node]
        match parent:
            case None | ast.Expr() | ast.Compare() | ast.Assert():
                return []
            case ast.Assign([target], _) | ast.AnnAssign(target, _, _) if node is not target:
                return self._readings(target, content)
            case ast.AugAssign(target, ast.Add(), more) if target is node:
                return [(parent, content + _built(more)[0])]
            case ast.Return():
                return [(call, content) for call in self._calls_of(parent)]
            case ast.Attribute(_, method) if method in _KEEPING:
                return [(self._parents[parent], content)]
            case ast.keyword():
                return self._as_argument(self._parents[parent], node, content)
            case ast.Call() if _name(parent) not in ("join", "format"):
                return self._as_argument(parent, node, content)
        is_part = isinstance(parent, ast.FormattedValue | ast.List | ast.Tuple | ast.Attribute)
        whole = self._parents[parent] if is_part else parent
        return [(whole, _built(whole, {node: content})[0])]

    def _readings(self, target: ast.expr, content: str) -> list[tuple[ast.AST, str]]:
        """Wherever else a variable stands. One that is set twice could be anything."""
        if not isinstance(target, ast.Name):
            return [(target, UNKNOWN)]
        same = [n for n in self._nodes if isinstance(n, ast.Name) and n.id == target.id]
        added_to = {getattr(n, "target", None) for n in self._nodes if isinstance(n, ast.AugAssign)}
        return [
            (n, content if isinstance(n.ctx, ast.Load) or n in added_to else UNKNOWN)
            for n in same
            if n is not target
        ]

    def _as_argument(self, call: ast.AST, node: ast.AST, content: str) -> list[tuple[ast.AST, str]]:
        name, is_statement = _name(call), isinstance(self._parents[call], ast.Expr)
        if name in _KEEPING:
            return [(call, content)]
        if (file := _file_of(call)) is not None:
            near = self._while_open(call, file)
            calls = sorted((n for n in near if _file_of(n) == file), key=_line)
            written = (_written(own, {node: content}) for own in (calls if file else [call]))
            return [(self._parents[call], "".join(written))] if is_statement else [(call, UNKNOWN)]
        for function in (n for n in self._nodes if isinstance(n, ast.FunctionDef)):
            if function.name == name and isinstance(call, ast.Call):
                parameter = _parameter(function, call, node)
                return (
                    self._readings(ast.Name(parameter), content) if parameter else [(call, UNKNOWN)]
                )
        is_final = name in _RUNNING or (is_statement and name not in _COLLECTING)
        return [] if is_final else [(call, UNKNOWN)]

    def _enclosing(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self._parents:
            yield (node := self._parents[node])

    def _while_open(self, call: ast.AST, file: str) -> Iterable[ast.AST]:
        """The nodes of the `with` that opens a file for a call, or else all."""
        for block in self._enclosing(call):
            if isinstance(block, ast.With):
                for item in block.items:
                    if getattr(item.optional_vars, "id", None) == file:
                        return ast.walk(block)
        return self._nodes

    def _calls_of(self, statement: ast.Return) -> list[ast.AST]:
        """Those of the function that it is in."""
        names = [n.name for n in self._enclosing(statement) if isinstance(n, ast.FunctionDef)]
        return [n for n in self._nodes if isinstance(n, ast.Call) and _name(n) in names[:1]]


def _line(node: ast.AST) -> int:
    return getattr(node, "lineno", 1)


def _name(call: ast.AST) -> str:
    """The last name of what is called."""
    function = getattr(call, "func", None)
    return getattr(function, "attr", getattr(function, "id", ""))


def _parameter(function: ast.FunctionDef, call: ast.Call, argument: ast.AST) -> str | None:
    names = [own.arg for own in function.args.args if own.arg != "self"]
    given = [*zip(names, call.args, strict=False), *((k.arg, k.value) for k in call.keywords)]
    return next((name for name, value in given if value is argument), None)


def _file_of(node: ast.AST) -> str | None:
    """What a call writes to, if it does; empty for the screen."""
    match node:
        case ast.Call(ast.Attribute(file, "write"), [_]):
            return getattr(file, "id", None) or ast.dump(file)
        case ast.Call(ast.Name("print"), _, keywords):
            files = (k.value for k in keywords if k.arg == "file")
            return next((getattr(file, "id", None) or ast.dump(file) for file in files), "")
    return None


def _written(call: ast.AST, known: Known) -> str:
    assert isinstance(call, ast.Call)
    ends = (_built(k.value)[0] for k in call.keywords if k.arg == "end")
    end = next(ends, "\n" if _name(call) == "print" else "")
    return " ".join(_built(argument, known)[0] for argument in call.args) + end


def _strings(statement: ast.stmt) -> Iterator[tuple[ast.AST, str]]:
    """Every text that an expression builds, in order. A string that stands alone is a comment."""
    waiting: list[ast.AST] = [statement]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            continue
        content, others = _built(node)
        if content.strip(UNKNOWN):
            yield node, content
        waiting += reversed(others)


def _built(node: ast.AST, known: Known | None = None, depth: int = 0) -> tuple[str, list[ast.AST]]:
    """The text that a node stands for, and the nodes within it that are no part of that text."""

    def joined(parts: Sequence[ast.AST], between: str = "") -> tuple[str, list[ast.AST]]:
        built = [_built(part, known, depth + 1) for part in parts]
        return between.join(own for own, _ in built), [n for _, rest in built for n in rest]

    if known and node in known:
        return known[node], []
    match node if depth < _DEEPEST else None:
        case ast.Constant(str() as content):
            return content, []
        case ast.JoinedStr(parts):
            return joined(parts)
        case ast.FormattedValue(value, -1, None):
            return joined([value])
        case ast.BinOp(left, ast.Add(), right):
            return joined([left, right])
        case ast.Call(
            ast.Attribute(ast.Constant(str() as between), "join"),
            [ast.List(parts) | ast.Tuple(parts)],
        ):
            return joined(parts, between)
        case ast.BinOp(template, ast.Mod(), values):
            content, others = joined([template])
            return PERCENT.sub(UNKNOWN, content), [*others, values]
        case ast.Call(ast.Attribute(template, "format"), values, keywords):
            content, others = joined([template])
            filled = re.sub(r"\{\{|\}\}|\{[^{}]*\}", _field, content)
            return filled, [*others, *values, *keywords]
    return UNKNOWN, list(ast.iter_child_nodes(node))


def _field(match: re.Match[str]) -> str:
    return match[0][0] if match[0] in ("{{", "}}") else UNKNOWN
