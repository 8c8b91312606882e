"""What the names in a UFO file stand for, apart from Python's numbers, strings and containers."""

import ast
from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

from feyncount._readers.budget import Budget
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

T = TypeVar("T")
Scope = dict[str, Any]

# The classes of the format: the list that collects each, and its arguments by position.
CLASSES = {
    "Particle": (
        "all_particles",
        "pdg_code name antiname spin color mass width texname antitexname charge",
    ),
    "Vertex": ("all_vertices", "name particles color lorentz couplings"),
    "Coupling": ("all_couplings", "name value order"),
    "Parameter": ("all_parameters", "name nature type value texname lhablock lhacode"),
    "CouplingOrder": ("all_orders", "name expansion_order hierarchy perturbative_expansion"),
    "Function": ("all_functions", "name arguments expression"),
}
STEPS_PER_CHARACTER = 4


class Unsupported(Exception):
    """Code that cannot be worked out. It is an error only if the model depends on it."""


class Unknown:
    """The value of such code, or of something that no count needs, such as a Lorentz structure.

    If it is `tainted` it may be a part of the model. A function has the `code` that a call would
    run, with that code's scope, and an attribute its `name`.
    """

    def __init__(
        self,
        cause: str,
        tainted: bool = False,
        code: tuple[ast.AST, Mapping[str, Any]] | None = None,
        name: str | None = None,
    ) -> None:
        self.cause, self.tainted, self.code, self.name = cause, tainted, code, name


def known(value: T) -> T:
    """The value, which must have been worked out."""
    if isinstance(value, Unknown):
        raise Unsupported(value.cause)
    return value


class Module:
    """A file of the model, or a library of pure functions."""

    def __init__(self, name: str, names: Scope, pure: bool = False) -> None:
        self.name, self.names, self.pure = name, names, pure


class Class:
    """One of the `CLASSES`, with the objects made from it so far."""

    def __init__(self, name: str) -> None:
        self.name, self._positions = name, CLASSES[name][1].split()
        self.objects: list[Any] = []

    def make(self, arguments: list[Any], keywords: Scope, place: Place) -> "Declared":
        """A new object."""
        attributes = dict(zip(self._positions, arguments, strict=False)) | keywords
        self.objects.append(Declared(self, attributes, place))
        made: Declared = self.objects[-1]
        return made


class Declared:
    """An object such as `Particle(...)`."""

    def __init__(self, kind: Class, attributes: Scope, place: Place) -> None:
        self.kind, self.attributes, self.place = kind, attributes, place

    def __str__(self) -> str:
        return str(known(self.attributes.get("name", Unknown("this object has no name"))))

    def __repr__(self) -> str:
        raise Unsupported("an object cannot be turned into text; use its name")

    def anti(self, place: Place) -> "Declared":
        """The antiparticle, with its names swapped and its charges turned."""
        own = self.attributes
        turned = {
            key: -value if is_charge(key, value) or key == "pdg_code" else value
            for key, value in own.items()
            if key != "pdg_code" or type(value) is int
        }
        turned |= {"name": own.get("antiname"), "antiname": own.get("name")}
        if own.get("color") in (3, -3, 6, -6):
            turned["color"] = -own["color"]
        return self.kind.make([], turned, place)

    def fail(self, cause: str) -> NoReturn:
        """Refuse the object."""
        raise FeyncountError(cause, self.place)

    def check(self, value: object, kind: type[T], what: str) -> T:
        """A value from this object, which must have a type."""
        if isinstance(value, Unknown):
            self.fail(f"cannot work out {what}: {value.cause}")
        if not isinstance(value, kind):
            self.fail(f"{what} must be a plain {kind.__name__}")
        return value

    def get(self, name: str, kind: type[T], default: T | None = None) -> T:
        """An attribute of this type, which must be there unless it has a default."""
        value = self.attributes.get(name)
        if value is None and default is None:
            self.fail(f"the argument '{name}' is missing; add it")
        if kind is list and isinstance(value, tuple):
            value = list(value)
        return self.check(default if value is None else value, kind, f"'{name}'")

    def part(self, value: object, kind: str) -> "Declared":
        """A value from this object, which must be an object of a class."""
        if not (isinstance(value, Declared) and value.kind.name == kind):
            if isinstance(value, Unknown):
                self.fail(value.cause)
            self.fail(f"expected a {kind.lower()} here, as in P.g or C.GC_1")
        return value


_NOT_CHARGES = ("pdg_code", "spin", "color", "mass", "width", "propagating", "selfconjugate")


def is_charge(name: str, value: object) -> bool:
    """Whether an attribute of a particle is a quantum number, which its antiparticle negates."""
    number = type(value) in (int, float)
    return number and name not in _NOT_CHARGES and not name.lower().startswith("goldstone")


class ValueBudget(Budget):
    """Also pays for Python's values."""

    def weigh(self, value: object) -> int:
        """Pay for reading all of a value, which must be known throughout; return its size."""
        before = self.left
        self.spend(1)
        if isinstance(value, str):
            self.spend(len(value))
        elif isinstance(value, list | tuple | dict):
            for item in value.items() if isinstance(value, dict) else value:
                self.weigh(item)
        elif isinstance(value, int):
            self.spend(value.bit_length() // 3 if value.bit_length() > 64 else 0)
        elif isinstance(value, Declared):
            self.weigh(value.attributes.get("name"))
        elif not isinstance(known(value), float | complex | None):
            raise Unsupported(f"{quote(getattr(value, 'name', 'a function'))} is not a plain value")
        return before - self.left
