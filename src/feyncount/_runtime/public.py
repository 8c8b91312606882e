"""What every public function does around its own work."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

from feyncount._runtime.checks import truth
from feyncount._runtime.guard import guarded
from feyncount._runtime.notes import read_by
from feyncount._runtime.wording import nearest

P = ParamSpec("P")
T = TypeVar("T")


def public(function: Callable[P, T]) -> Callable[P, T]:
    """Check its arguments of the type `bool`, keep to its `timeout`, and give each note once."""
    parameters = signature(function).parameters

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        for name, value in [*zip(parameters, arguments, strict=False), *keywords.items()]:
            if name not in parameters:
                raise TypeError(
                    f"unexpected keyword argument {name!r}; {nearest(name, parameters)}"
                )
            if parameters[name].annotation is bool:
                truth(value, name)
        timeout: Any = keywords.get("timeout")
        with guarded(timeout), read_by():
            return function(*arguments, **keywords)

    return call
