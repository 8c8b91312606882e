"""Exact numbers of Feynman diagrams, without generating them.

>>> import feyncount
>>> feyncount.count("sm", "e+ e- > Z H", loops=2)
1067188
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from feyncount._moved import keep_old_names as _keep_old_names

if _TYPE_CHECKING:
    from feyncount._analysis.formulas.formula import formula
    from feyncount._analysis.growth.asymptotics import Asymptotics, asymptotics
    from feyncount._analysis.recursion.amplitudes import Amplitude, tree_amplitude, unit_amplitude
    from feyncount._analysis.recursion.cost import Cost, cost
    from feyncount._counting.api import breakdown, count, count_qgraf, count_table, forecast
    from feyncount._counting.sample import sample
    from feyncount._counting.skeletons import skeletons
    from feyncount._diagrams.diagram import Diagram
    from feyncount._madgraph.card import count_card
    from feyncount._madgraph.results import CardCount
    from feyncount._model.model import Model
    from feyncount._model.parts import Field, Vertex
    from feyncount._output.charts import plot_asymptotics, plot_cost
    from feyncount._output.draw import draw
    from feyncount._output.report import paper
    from feyncount._readers.load import load_model
    from feyncount._runtime.errors import FeyncountError

__version__ = "1.1.0"
__all__ = [
    "Amplitude",
    "Asymptotics",
    "CardCount",
    "Cost",
    "Diagram",
    "FeyncountError",
    "Field",
    "Model",
    "Vertex",
    "asymptotics",
    "breakdown",
    "cost",
    "count",
    "count_card",
    "count_qgraf",
    "count_table",
    "draw",
    "forecast",
    "formula",
    "load_model",
    "paper",
    "plot_asymptotics",
    "plot_cost",
    "sample",
    "skeletons",
    "tree_amplitude",
    "unit_amplitude",
]

# Each name is loaded when it is first used, so that a command waits only for what it needs.
_MODULES = {
    "_analysis.growth.asymptotics": ["Asymptotics", "asymptotics"],
    "_counting.api": ["breakdown", "count", "count_qgraf", "count_table", "forecast"],
    "_counting.skeletons": ["skeletons"],
    "_diagrams.diagram": ["Diagram"],
    "_runtime.errors": ["FeyncountError"],
    "_analysis.formulas.formula": ["formula"],
    "_madgraph.card": ["count_card"],
    "_madgraph.results": ["CardCount"],
    "_model.model": ["Model"],
    "_model.parts": ["Field", "Vertex"],
    "_output.charts": ["plot_asymptotics", "plot_cost"],
    "_output.report": ["paper"],
    "_output.draw": ["draw"],
    "_readers.load": ["load_model"],
    "_analysis.recursion.amplitudes": ["Amplitude", "tree_amplitude", "unit_amplitude"],
    "_analysis.recursion.cost": ["Cost", "cost"],
    "_counting.sample": ["sample"],
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return globals().setdefault(name, getattr(_import_module(f"feyncount.{module}"), name))
    raise AttributeError(f"module 'feyncount' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_keep_old_names()
