"""The public function that counts what a FeynArts script asks for."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path

from feyncount._display.views import as_text
from feyncount._feynarts.calls import ScriptCall
from feyncount._feynarts.levels import totals
from feyncount._feynarts.results import InsertionCount, InsertionCounts
from feyncount._feynarts.script import FollowedScript
from feyncount._readers.feynarts.folders import ModelFiles
from feyncount._readers.mathematica.tokens import tidied
from feyncount._readers.text import PathLike, decode, model_folders, read_bytes
from feyncount._request.request import Effort
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.notes import keeping_finished, note
from feyncount._runtime.public import public
from feyncount._runtime.wording import quote

_NOTEBOOK = (
    "this is a notebook, not a script. In Mathematica, mark its input cells with Cell > Cell "
    "Properties > Initialization Cell, and save it with File > Save As as a .m or .wl file"
)


@public
def count_feynarts(
    script: PathLike,
    *,
    models: PathLike | Iterable[PathLike] = (),
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> InsertionCounts:
    """FeynArts' Generic, Classes and Particles totals for each InsertFields of a script.

    The `script` is a path, or the text itself. A model is sought beside it, in the folders `models`
    and their subfolders, and where Mathematica installs FeynArts and FeynCalc.
    """
    if not isinstance(script, str | os.PathLike):
        raise FeyncountError(f"a script is a path or its text, not {quote(script)}")
    effort, path = Effort(force, jobs, executor), os.path.expanduser(script)
    if isinstance(script, str) and ("[" in script or "\n" in script) and not os.path.isfile(path):
        return count_script(script.encode(errors="replace"), "script", ".", models, effort)
    if path.lower().endswith(".nb"):
        raise FeyncountError(_NOTEBOOK, Place(path, 1))
    return count_script(
        read_bytes(path, "script"), path, os.path.dirname(path) or ".", models, effort
    )


def count_script(
    content: bytes, file: str, beside: str, models: PathLike | Iterable[PathLike], effort: Effort
) -> InsertionCounts:
    """What `count_feynarts` does once it has the script."""
    effort.check()
    files, text = ModelFiles(Path(beside), model_folders(models)), decode(content, file, tidied)
    if "application/vnd.wolfram.mathematica" in text[:200] or text.lstrip().startswith("Notebook["):
        raise FeyncountError(_NOTEBOOK, Place(file, 1))
    found, rows = FollowedScript(text, file, files).found, InsertionCounts()
    if not found:
        raise FeyncountError(
            "there is no InsertFields; is this a script for FeynArts?", Place(file, 1)
        )
    if all(isinstance(own, str) for _, own in found):
        raise FeyncountError(
            f"this InsertFields cannot be worked out: {found[0].insertion}", found[0].place
        )
    with keeping_finished(lambda: as_text(rows, "table") if rows else ""):
        for own in found:
            rows.append(_row(own, effort))
    return rows


def _row(found: ScriptCall, effort: Effort) -> InsertionCount:
    place, insertion = found
    if isinstance(insertion, str):
        note(f"{place}: this InsertFields is not counted: {insertion}")
        return InsertionCount(place.line or 1, problem=insertion)
    where, orders = f"line {place.line}", {own.loops for own in insertion.topologies}
    insertion.note_differences(where)
    with located(place):
        generic, classes, particles = totals(insertion, effort, where)
    loops = orders.pop() if len(orders) == 1 else None
    return InsertionCount(
        place.line or 1, insertion.name, insertion.process, loops, generic, classes, particles
    )
