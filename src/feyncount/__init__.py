"""Exact numbers of Feynman diagrams, without generating them.

>>> import feyncount
>>> feyncount.count("sm", "e+ e- > Z H", loops=2)
1067188
"""

import typing as _typing
from importlib import import_module as _import_module

from feyncount._moved import keep_old_names as _keep_old_names

__version__ = "1.2.0"
__all__ = [
    "Amplitude",
    "Asymptotics",
    "BlockCount",
    "Breakdown",
    "CardCount",
    "Cost",
    "Costs",
    "Diagram",
    "FeyncountError",
    "Field",
    "Forecast",
    "Forecasts",
    "Formula",
    "InsertionCount",
    "InsertionCounts",
    "LineCount",
    "Model",
    "Paper",
    "Sample",
    "Skeleton",
    "Skeletons",
    "SubprocessCount",
    "Survey",
    "SurveyRow",
    "Table",
    "Vertex",
    "asymptotics",
    "breakdown",
    "cost",
    "cost_table",
    "count",
    "count_card",
    "count_feynarts",
    "count_qgraf",
    "count_table",
    "draw",
    "forecast",
    "formula",
    "load_model",
    "paper",
    "plot_asymptotics",
    "plot_cost",
    "plot_counts",
    "sample",
    "skeletons",
    "survey",
    "tree_amplitude",
    "unit_amplitude",
]

# Each name is loaded when it is first used, so that a command waits only for what it needs.
_MODULES = {
    "_analysis.formulas.formula": ["Formula", "formula"],
    "_analysis.growth.asymptotics": ["Asymptotics", "asymptotics"],
    "_analysis.paper.table": ["Paper"],
    "_analysis.recursion.amplitudes": ["Amplitude", "tree_amplitude", "unit_amplitude"],
    "_analysis.recursion.cost": ["Cost", "Costs", "cost", "cost_table"],
    "_counting.api": ["breakdown", "count", "count_qgraf", "count_table", "forecast"],
    "_counting.forecasts.report": ["Forecast", "Forecasts"],
    "_counting.results": ["Breakdown", "Table"],
    "_counting.sample": ["sample"],
    "_counting.skeletons": ["Skeleton", "Skeletons", "skeletons"],
    "_counting.survey": ["survey"],
    "_counting.survey_rows": ["Survey", "SurveyRow"],
    "_diagrams.diagram": ["Diagram"],
    "_diagrams.sample": ["Sample"],
    "_feynarts.api": ["count_feynarts"],
    "_feynarts.results": ["InsertionCount", "InsertionCounts"],
    "_madgraph.card": ["count_card"],
    "_madgraph.results": ["BlockCount", "CardCount", "LineCount", "SubprocessCount"],
    "_model.model": ["Model"],
    "_model.parts": ["Field", "Vertex"],
    "_output.charts": ["plot_asymptotics", "plot_cost"],
    "_output.count_plots": ["plot_counts"],
    "_output.draw": ["draw"],
    "_output.report": ["paper"],
    "_readers.load": ["load_model"],
    "_runtime.errors": ["FeyncountError"],
}

if _typing.TYPE_CHECKING:
    from feyncount._analysis.formulas.formula import Formula, formula
    from feyncount._analysis.growth.asymptotics import Asymptotics, asymptotics
    from feyncount._analysis.paper.table import Paper
    from feyncount._analysis.recursion.amplitudes import Amplitude, tree_amplitude, unit_amplitude
    from feyncount._analysis.recursion.cost import Cost, Costs, cost, cost_table
    from feyncount._counting.api import breakdown, count, count_qgraf, count_table, forecast
    from feyncount._counting.forecasts.report import Forecast, Forecasts
    from feyncount._counting.results import Breakdown, Table
    from feyncount._counting.sample import sample
    from feyncount._counting.skeletons import Skeleton, Skeletons, skeletons
    from feyncount._counting.survey import survey
    from feyncount._counting.survey_rows import Survey, SurveyRow
    from feyncount._diagrams.diagram import Diagram
    from feyncount._diagrams.sample import Sample
    from feyncount._feynarts.api import count_feynarts
    from feyncount._feynarts.results import InsertionCount, InsertionCounts
    from feyncount._madgraph.card import count_card
    from feyncount._madgraph.results import BlockCount, CardCount, LineCount, SubprocessCount
    from feyncount._model.model import Model
    from feyncount._model.parts import Field, Vertex
    from feyncount._output.charts import plot_asymptotics, plot_cost
    from feyncount._output.count_plots import plot_counts
    from feyncount._output.draw import draw
    from feyncount._output.report import paper
    from feyncount._readers.load import load_model
    from feyncount._runtime.errors import FeyncountError
else:  # a type checker must not see this, or it would accept any name

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                value = getattr(_import_module(f"feyncount.{module}"), name)
                return globals().setdefault(name, value)
        raise AttributeError(f"module 'feyncount' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_keep_old_names()
