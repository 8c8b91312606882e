"""Works through the statements of a model's files, and collects the objects that they declare.

It knows assignments, `if`, `for`, `try` and imports of the model's own files. Any other code is
passed over, and what it would set becomes unknown; if it could change the model, it is refused.
"""

import ast
import re
from collections.abc import Sequence
from typing import Any

from feyncount._readers.python import parse, parse_file
from feyncount._readers.ufo import operations
from feyncount._readers.ufo.expressions import FAILURES, Evaluator, cause_of
from feyncount._readers.ufo.files import UfoFiles
from feyncount._readers.ufo.reach import IRRELEVANT, bound_names, may_change_model, reaches_model
from feyncount._readers.ufo.values import (
    CLASSES,
    STEPS_PER_CHARACTER,
    Class,
    Declared,
    Module,
    Scope,
    Unknown,
    Unsupported,
    known,
)
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.progress import tick
from feyncount._runtime.wording import quote

# The files that only a restriction card or a mass needs: their faults count when they are needed.
_OPTIONAL = ("parameters", "function_library")
_REQUIRED = ("particles", "couplings", "vertices")
_STANDARD = (*IRRELEVANT, *_OPTIONAL, *_REQUIRED, "coupling_orders", "object_library")
_DECLARES = re.compile(r"\b(?:Particle|Vertex)\s*\(")
_TOUCHES = re.compile(
    r"\b(?:Particle|Vertex)\s*\(|\ball_(?:particles|vertices)\s*[.\[]|\bgauge\s*="
)
Jump = ast.Break | ast.Continue | None


class Interpreter:
    """The objects of one model."""

    def __init__(self, files: UfoFiles) -> None:
        self._files = files
        self.evaluator = Evaluator()
        self._classes = {name: Class(name) for name in CLASSES}
        lists = {CLASSES[name][0]: kind.objects for name, kind in self._classes.items()}
        self._library: Scope = self._classes | lists
        self._modules: dict[str, Module | Unknown] = dict(operations.LIBRARIES)
        self._modules["object_library"] = Module("object_library", dict(self._library))
        self._faults: dict[str, FeyncountError] = {}
        self.package: Scope = {}
        for name in _REQUIRED:
            self._files.require(f"{name}.py")
        for name in ("__init__", *_REQUIRED):
            self._module(name)
        # MadGraph sees only the orders that the package imports and lists.
        self.declares_orders = not self.has_file("__init__") or "all_orders" in self.package
        if not self.has_file("__init__"):
            self._module("coupling_orders")

    def objects(self, kind: str) -> list[Declared]:
        """The objects of a class: those in the package's list, if it has one of its own."""
        name = CLASSES[kind][0]
        found = self.package.get(name)
        if found is None or (isinstance(found, Unknown) and found.name == name):
            found = self._classes[kind].objects
        if not isinstance(found, list | tuple) or not all(
            isinstance(item, Declared) and item.kind.name == kind for item in found
        ):
            cause = f": {found.cause}" if isinstance(found, Unknown) else ""
            raise FeyncountError(
                f"cannot work out {name} as a list of {kind} objects{cause}",
                Place(self._files.path("__init__.py"), 1),
            )
        return list(dict.fromkeys(found))

    def load(self, name: str, needed: bool) -> None:
        """Read one of the optional files, if nothing has imported it."""
        self._module(name)
        if needed:
            self._files.require(f"{name}.py")
            if name in self._faults:
                raise self._faults[name]

    def _module(self, name: str) -> Module | Unknown:
        if name not in self._modules:
            self._modules[name] = Unknown(f"{quote(name)} is not a file that is read")
            if f"{name}.py" in self._files.names and name != "decays":
                self._read(name)
            self.package.setdefault(name, self._modules[name])  # as Python does for a package
        return self._modules[name]

    def _read(self, name: str) -> None:
        text, file = self._files.read(f"{name}.py")
        if name in IRRELEVANT and not ("Vertex" in text and _DECLARES.search(text)):
            return
        budget = self.evaluator.budget
        budget.left += STEPS_PER_CHARACTER * len(text)
        scope = operations.BUILTINS | self._library | {"__name__": name}
        if name == "__init__":
            self.package = scope
        module = self._modules[name] = Module(name, scope)
        caller, statements = budget.place, None
        try:
            statements = parse_file(text, file)
            budget.place = Place(file, 1)
            self._run(statements, scope)
        except FeyncountError as error:
            matters = name in (*_REQUIRED, "coupling_orders") or _TOUCHES.search(text)
            if name == "__init__" and statements is None:  # Python 2, perhaps
                self._salvage(text, file, scope)
            elif matters or budget.left < 0 or (statements and name not in _OPTIONAL):
                raise
            else:
                self._faults[name] = error
                self._modules[name] = Unknown(str(error))
                module.names = {}
        budget.place = caller

    def _salvage(self, text: str, file: str, scope: Scope) -> None:
        """Take the imports and the gauges from a package file that is not Python 3."""
        for number, line in enumerate(text.split("\n"), 1):
            if _DECLARES.search(line.partition("#")[0]) or re.match(
                r"\s*(import|from|gauge)\b", line
            ):
                self.evaluator.budget.place = Place(file, number)
                statements = parse(line.strip(), Place(file, number))
                self._run([ast.increment_lineno(s, number - 1) for s in statements], scope)

    def _run(self, statements: Sequence[ast.stmt], scope: Scope) -> Jump:
        budget = self.evaluator.budget
        file = budget.place.file
        for statement in statements:
            budget.place = Place(file, statement.lineno)
            budget.spend(1)
            tick()
            try:
                jump = self._statement(statement, scope)
            except FAILURES as error:
                self._pass_over(statement, scope, cause_of(error), Place(file, statement.lineno))
            else:
                if jump:
                    return jump
        return None

    def _pass_over(self, statement: ast.stmt, scope: Scope, cause: str, place: Place) -> None:
        nodes = list(ast.walk(statement))
        self.evaluator.budget.spend(len(nodes))
        in_loop = isinstance(statement, ast.For | ast.While)
        if may_change_model(statement, scope) or any(
            (isinstance(node, ast.Break | ast.Continue) and not in_loop)
            or (isinstance(node, ast.Import | ast.ImportFrom) and self._imports_more(node))
            for node in nodes
        ):
            raise FeyncountError(
                f"this statement would have to be run, and UFO files are only read ({cause}); "
                "write the objects that it makes or changes out in full",
                place,
            )
        unknown = Unknown(f"{cause} ({place})", reaches_model(statement, scope))
        scope.update(dict.fromkeys(bound_names(statement), unknown))

    def _imports_more(self, node: ast.Import | ast.ImportFrom) -> bool:
        """Whether an import could bring in a further file of the model."""
        names = {part for alias in node.names for part in alias.name.split(".")}
        names.update((getattr(node, "module", None) or "").split("."))
        own = {*self._files.folders, *(name.removesuffix(".py") for name in self._files.names)}
        return "*" in names or bool((names & own) - {*_STANDARD, *self._modules})

    def _statement(self, statement: ast.stmt, scope: Scope) -> Jump:
        evaluator = self.evaluator
        match statement:
            case ast.Assign(targets, node):
                value = evaluator.attempt(node, scope)
                for target in targets:
                    evaluator.assign(target, value, scope)
            case ast.AnnAssign(target, _, ast.expr() as node):
                evaluator.assign(target, evaluator.attempt(node, scope), scope)
            case ast.AugAssign(target, sign, node):
                old, value = evaluator.value(target, scope), evaluator.value(node, scope)
                if not isinstance(old, list):
                    new = operations.arithmetic(evaluator.budget, sign, old, value)
                    evaluator.assign(target, new, scope)
                elif isinstance(sign, ast.Add):
                    old += list(evaluator.items(value))
                else:
                    old[:] = operations.arithmetic(evaluator.budget, sign, old, value)
            case ast.Expr(node):
                evaluator.attempt(node, scope)
            case ast.Delete([ast.Subscript(owner, key)]) if not isinstance(key, ast.Slice):
                del known(evaluator.value(owner, scope))[evaluator.key(key, scope)]
            case ast.If(test, body, otherwise):
                return self._run(body if evaluator.test(test, scope) else otherwise, scope)
            case ast.For(target, items, body, otherwise):
                for item in evaluator.items(evaluator.value(items, scope)):
                    evaluator.assign(target, item, scope)
                    if isinstance(self._run(body, scope), ast.Break):
                        return None
                return self._run(otherwise, scope)
            case ast.Break() | ast.Continue():
                return statement
            case ast.Try():
                return self._try(statement, scope)
            case ast.Import(aliases):
                for alias in aliases:
                    path = alias.name.split(".")
                    module = self._import(path)
                    if alias.asname or len(path) == 1:
                        scope[alias.asname or alias.name] = module
                    else:
                        scope[path[0]] = Unknown("import the file by its own name", True)
            case ast.ImportFrom(source, aliases, level):
                self._import_from(source.split(".") if source else [], aliases, level, scope)
            case ast.FunctionDef(name) if not statement.decorator_list:
                cause = f"{quote(name)} is a function of the file, which would have to be run"
                scope[name] = Unknown(cause, code=(statement, scope))
            case ast.Pass() | ast.Raise() | ast.Assert() | ast.Global():
                pass
            case _:
                raise Unsupported("this kind of statement is not evaluated")
        return None

    def _try(self, statement: ast.Try, scope: Scope) -> Jump:
        """Imports of the model's files succeed. Whether anything else does, nobody can tell."""
        for step in statement.body:
            if not isinstance(step, ast.Import | ast.ImportFrom):
                raise Unsupported("only imports are tried")
            source = getattr(step, "module", None)
            for name in [source] if source else [alias.name for alias in step.names]:
                last = name.rpartition(".")[2]
                if last not in (*_STANDARD, *operations.LIBRARIES) and not self.has_file(last):
                    raise Unsupported(f"whether {quote(name)} can be imported is not known")
        return self._run([*statement.body, *statement.orelse, *statement.finalbody], scope)

    def has_file(self, name: str) -> bool:
        """Whether the model has a module of this name."""
        return f"{name}.py" in self._files.names

    def _import(self, path: list[str], relative: bool = False) -> Module | Unknown:
        name = path[-1]
        if set(path) & {*self._files.folders} or (
            relative and name not in _STANDARD and not self.has_file(name)
        ):
            raise FeyncountError(
                f"cannot import {quote('.'.join(path))}: only the files in the model's own folder "
                "are read; put it there",
                self.evaluator.budget.place,
            )
        return self._module(name)

    def _import_from(
        self, path: list[str], aliases: list[ast.alias], level: int, scope: Scope
    ) -> None:
        is_file = bool(path) and (path[-1] in _STANDARD or self.has_file(path[-1]))
        module: Any = self._import(path, level > 0) if path else Unknown("")
        for alias in aliases:
            name = alias.name
            if name == "*":
                if isinstance(module, Module):
                    self.evaluator.budget.spend(len(module.names))
                    scope.update((k, v) for k, v in module.names.items() if k[0] != "_")
                elif not path or path[-1] not in _STANDARD:
                    raise Unsupported("the names that '*' brings in are not known")
                continue
            if not is_file and (not path or self.has_file(name) or name == "object_library"):
                value = self._import([name], level > 0)
            elif isinstance(module, Module):
                value = module.names.get(name, Unknown(f"{path[-1]} has no {quote(name)}"))
            else:
                value = Unknown(module.cause, name=name)
            scope[alias.asname or name] = value
