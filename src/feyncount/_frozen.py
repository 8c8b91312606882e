"""Frozen dataclasses without the import of `dataclasses`, which takes longer than a small count."""

from functools import cache
from typing import Any, ClassVar, NoReturn, Self, dataclass_transform


@cache
def _as_dataclass(kind: type) -> type:
    from dataclasses import MISSING, field, make_dataclass
    from typing import get_type_hints

    hints = get_type_hints(kind)
    fields = [
        (name, hints[name], field(default=getattr(kind, name, MISSING)))
        for name in vars(kind)["__match_args__"]
    ]
    return make_dataclass(kind.__name__, fields, frozen=True)


class _Borrowed:
    """An attribute by which `dataclasses.replace` and its kin know their own."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type) -> Any:
        kind = next((k for k in owner.__mro__ if vars(k).get("__match_args__")), Frozen)
        return getattr(_as_dataclass(kind), self._name)


@dataclass_transform(frozen_default=True)
class Frozen:
    """Its fields are the annotated names of the subclass. Dictionaries stay out of its hash."""

    __match_args__: ClassVar[tuple[str, ...]] = ()
    __dataclass_fields__ = _Borrowed()
    __dataclass_params__ = _Borrowed()

    def __init_subclass__(cls) -> None:
        if not cls.__match_args__:
            type.__setattr__(cls, "__match_args__", tuple(cls.__annotations__))

    def __init__(self, *values: Any, **named: Any) -> None:
        if named and not named.keys() <= {*self.__match_args__[len(values) :]}:
            raise TypeError(f"{type(self).__name__} does not take all of {[*named]}")
        vars(self).update(zip(self.__match_args__[: len(values)], values, strict=True), **named)

    def _values(self) -> list[Any]:
        return [getattr(self, name) for name in self.__match_args__]

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**dict(zip(self.__match_args__, self._values(), strict=True)) | changes)

    __replace__ = _replace

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frozen) or type(other) is not type(self):
            return NotImplemented
        return self._values() == other._values()

    def __hash__(self) -> int:
        return hash((*[value for value in self._values() if type(value) is not dict],))

    def __repr__(self) -> str:
        shown = (f"{name}={getattr(self, name)!r}" for name in self.__match_args__)
        return f"{type(self).__qualname__}({', '.join(shown)})"

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        from dataclasses import FrozenInstanceError

        raise FrozenInstanceError(f"cannot change the field {name!r}")

    __delattr__ = __setattr__
