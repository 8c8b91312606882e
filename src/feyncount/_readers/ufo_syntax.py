"""The declarations in a UFO file, taken from its syntax tree. Nothing is run."""

import ast
import warnings
from typing import NamedTuple, NoReturn, TypeVar

from feyncount._errors import FeyncountError, Place, nearest, quote

T = TypeVar("T")

# The arguments that each class takes by position.
_SIGNATURES = {
    "Particle": ("pdg_code", "name", "antiname", "spin"),
    "Vertex": ("name", "particles", "color", "lorentz", "couplings"),
    "Coupling": ("name", "value", "order"),
    "Parameter": ("name", "nature", "type", "value", "texname", "lhablock", "lhacode"),
    "Function": ("name", "arguments", "expression"),
}

# The attributes that a count depends on.
_USED = (
    *("name", "antiname", "spin", "propagating", "particles", "couplings", "value", "order"),
    *("nature", "lhablock", "lhacode", "expression"),
)
STANDARD_MODULES = (
    *("particles", "vertices", "couplings", "parameters", "lorentz", "coupling_orders", "decays"),
    *("object_library", "function_library", "propagators", "form_factors", "write_param_card"),
    *("CT_vertices", "CT_couplings", "CT_parameters", "math", "cmath"),
)


class Declaration(NamedTuple):
    """A call such as `Particle(...)`; `x.anti()` has the arguments of x, and `anti` set."""

    arguments: dict[str, ast.expr]
    place: Place
    anti: bool = False

    def fail(self, cause: str, node: ast.expr | None = None) -> NoReturn:
        """Refuse the declaration, or a part of it."""
        raise FeyncountError(cause, Place(self.place.file, node.lineno) if node else self.place)

    def node(self, name: str) -> ast.expr:
        """An argument that must be there."""
        if name not in self.arguments:
            self.fail(f"the argument '{name}' is missing; add it")
        return self.arguments[name]

    def literal(self, name: str, kind: type[T]) -> T:
        """An argument that must be a constant of this type."""
        node = self.node(name)
        try:
            value = node.value if isinstance(node, ast.Constant) else ast.literal_eval(node)
        except (ValueError, TypeError, RecursionError):
            value = None
        if not isinstance(value, kind):
            self.fail(f"'{name}' must be written out as a plain {kind.__name__}", node)
        return value

    def refer(self, node: ast.expr, known: dict[str, T], what: str) -> T:
        """What a name such as `P.e__minus__` stands for."""
        name = node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", None)
        if name is None:
            self.fail(f"expected the name of a {what}, as in P.g or C.GC_1", node)
        if name not in known:
            self.fail(f"unknown {what} {quote(name)}; {nearest(name, known)}", node)
        return known[name]


class Module(NamedTuple):
    """All declarations of a file in order, and those that have a variable by its name."""

    declarations: list[Declaration]
    variables: dict[str, Declaration]


def parse(text: str, place: Place, mode: str = "exec") -> ast.AST:
    """The syntax tree of a file or, in the mode `eval`, of an expression at `place`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # TeX names are full of unknown escapes
            return ast.parse(text, mode=mode)
    except SyntaxError as error:
        cause = f"cannot read this as Python ({error.msg}); mend the line"
        raise FeyncountError(cause, Place(place.file, place.line or error.lineno or 1)) from None
    except (RecursionError, MemoryError, ValueError):
        cause = "an expression is too long or nested too deeply; break it up"
        raise FeyncountError(cause, Place(place.file, place.line or 1)) from None


def read_module(text: str, file: str, kind: str) -> Module:
    """The declarations of one class. Code that could change what they say is refused."""
    module = Module([], {})
    tree = parse(text, Place(file))
    assert isinstance(tree, ast.Module)
    for statement in tree.body:
        place = Place(file, statement.lineno)
        if isinstance(statement, ast.Assign | ast.Expr):
            targets = statement.targets if isinstance(statement, ast.Assign) else []
            names = [target.id for target in targets if isinstance(target, ast.Name)]
            declared = _declaration(statement.value, module, kind, place)
            if declared is not None and len(names) == len(targets):
                module.variables.update(dict.fromkeys(names, declared))
                continue
        if _may_change_model(statement, module, kind):
            raise FeyncountError(
                "this statement would have to be run, and UFO files are only read; "
                f"write each {kind} out as 'name = {kind}(...)'",
                place,
            )
    return module


def _declaration(value: ast.expr, module: Module, kind: str, place: Place) -> Declaration | None:
    if isinstance(value, ast.Name):  # a second name
        return module.variables.get(value.id)
    if not isinstance(value, ast.Call):
        return None
    function = value.func
    name = function.attr if isinstance(function, ast.Attribute) else getattr(function, "id", None)
    if name == "anti" and isinstance(function, ast.Attribute) and kind == "Particle":
        particle = Declaration({}, place).refer(function.value, module.variables, "particle")
        return Declaration(particle.arguments, place, not particle.anti)
    if name != kind or any(keyword.arg is None for keyword in value.keywords):
        return None
    arguments = dict(zip(_SIGNATURES[kind], value.args, strict=False))
    arguments.update((str(keyword.arg), keyword.value) for keyword in value.keywords)
    module.declarations.append(Declaration(arguments, place))
    return module.declarations[-1]


def _may_change_model(statement: ast.stmt, module: Module, kind: str) -> bool:
    """Whether code touches a declaration. Notes such as `b.counterterm = ...` do not."""
    if isinstance(statement, ast.ImportFrom):
        standard = (statement.module or "").rpartition(".")[2] in STANDARD_MODULES
        return any(
            (alias.name == "*" and not standard) or (alias.name == kind and alias.asname)
            for alias in statement.names
        )
    if isinstance(statement, ast.Assign) and all(
        isinstance(target, ast.Attribute) and target.attr not in _USED
        for target in statement.targets
    ):
        return any(isinstance(node, ast.Call) for node in ast.walk(statement))
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            name, touches = node.id, node.id in module.variables
        elif isinstance(node, ast.Attribute):
            name, touches = node.attr, node.attr in _USED
        else:
            continue
        if touches or name in (kind, "exec", "eval", "setattr") or name.startswith("all_"):
            return True
    return False
