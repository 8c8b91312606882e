"""The modules that the pickles of earlier releases name, and that have moved since.

Pickle finds a class by its module and its name. When a module with a class that users may have
stored moves, enter it here; tests/promises opens the pickles of every release.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

_MOVED = {
    "_analysis.cost": "_analysis.recursion.cost",
    "_counting.forecast": "_counting.forecasts.report",
    "_drawing.figure": "_output.figure",
    "_errors": "_runtime.errors",
    "_formulas.formula": "_analysis.formulas.formula",
    "_model.process": "_request.process",
    "_recursion.amplitudes": "_analysis.recursion.amplitudes",
    "_recursion.cost": "_analysis.recursion.cost",
    "_tables.cells": "_display.cells",
}
_GONE = ("_drawing", "_formulas", "_recursion", "_tables")  # the packages of those, if none is left


def _forward(module: str, name: str) -> object:
    if name.startswith("_"):  # tools that look at all modules must not load these
        raise AttributeError(name)
    return getattr(import_module(f"feyncount.{module}"), name)


def keep_old_names() -> None:
    """Enter a stand-in for each old module, which loads the new one when it is asked."""
    for old, new in _MOVED.items():
        stand_in = ModuleType(f"feyncount.{old}")
        vars(stand_in)["__getattr__"] = partial(_forward, new)
        sys.modules[stand_in.__name__] = stand_in
    for package in _GONE:
        sys.modules[f"feyncount.{package}"] = ModuleType(f"feyncount.{package}")
