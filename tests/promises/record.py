"""Record what the installed feyncount promises: run this once for each release.

It writes the public signatures and the flags to data/releases/VERSION.json, and a pickle of each
kind of result to VERSION.pickle.
"""

import inspect
import json
import pickle
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import feyncount as fc

RELEASES = Path(__file__).parents[1] / "data" / "releases"
RESULTS = {
    "model": lambda: fc.load_model("qcd"),
    "own model": lambda: fc.Model([fc.Field("f", "F", fermion=True), "h"], ["F f h"]),
    "table": lambda: fc.count_table("phi4", legs=4, loops=[1, 2]),
    "breakdown": lambda: fc.breakdown("gluon", legs=4, by="degrees"),
    "by process": lambda: fc.breakdown("sm", "p p > t t~ QED==0", by="process"),
    "cost": lambda: fc.cost("gluon", legs=6, loops=1),
    "costs": lambda: fc.cost_table("qcd", "g g > 2..4g"),
    "formula of a process": lambda: fc.formula("qcd", "g g > q q~ n*g"),
    "growth of a process": lambda: fc.asymptotics("qed", "e- > e- n*a", loops=1, options=["floop"]),
    "amplitude": lambda: fc.unit_amplitude("phi3", legs=4, loops=1),
    "formula": lambda: fc.formula(loops=2, weighted=True),
    "asymptotics": lambda: fc.asymptotics("gluon", loops=2),
    "error": lambda: fc.FeyncountError("no"),
    "sample": lambda: fc.sample("qcd", "g > g", loops=1, all=True),
    "survey": lambda: fc.survey("qcd", "g > g", loops=2, n=50, seed=1),
    "skeletons": lambda: fc.skeletons("phi3", legs=1, loops=2),
    "forecast": lambda: fc.forecast("qcd", "g g > g g"),
    "card": lambda: fc.count_card(["generate p p > t t~"]),
    "script": lambda: fc.count_feynarts(
        "InsertFields[CreateTopologies[1, 2], V[1] -> V[1], Model -> Small]",
        models=Path(__file__).parents[1] / "data" / "feynarts",
    ),
    "paper": lambda: (lambda rows: type(rows)(rows[:3]))(fc.paper()),
}


def parameters(function):
    """The kind and the default of each. `**more` stands for the keywords of its type."""
    found = {}
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.VAR_KEYWORD:
            (keywords,) = p.annotation.__args__
            found |= dict.fromkeys(keywords.__annotations__, ["KEYWORD_ONLY", "any"])
        else:
            found[p.name] = [p.kind.name, None if p.default is p.empty else repr(p.default)]
    return found


def signatures():
    """Of the public functions, classes and methods; another member has None."""
    found = {}
    for name in fc.__all__:
        value, found[name] = getattr(fc, name), None
        with suppress(ValueError):  # it is made like the dictionary or the string that it is
            found[name] = parameters(value)
        members = [*dir(value), *value.__annotations__] if inspect.isclass(value) else []
        for member in (m for m in members if m[0] != "_"):
            method = getattr(value, member, None)
            found[f"{name}.{member}"] = parameters(method) if inspect.isfunction(method) else None
    return found


def flags(help_of):
    """Those of each command, from a function that gives the text of a `--help`."""
    commands = re.findall(r"^    ([a-z]+)\b", help_of(), re.M)
    return {c: sorted({*re.findall(r"(?<![\w-])--?[a-z][a-z-]*", help_of(c))}) for c in commands}


def main():
    def help_of(*command):
        words = [sys.executable, "-m", "feyncount", *command, "--help"]
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout

    stored = {}
    for name, make in RESULTS.items():
        try:
            stored[name] = pickle.dumps(make())
        except (AttributeError, TypeError, fc.FeyncountError) as error:
            print(f"no {name} in this release: {error}")
    entries = [*signatures().items(), ("--help", flags(help_of))]
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries)
    (RELEASES / f"{fc.__version__}.json").write_text(f"{{\n{lines}\n}}\n")
    (RELEASES / f"{fc.__version__}.pickle").write_bytes(pickle.dumps(stored))


if __name__ == "__main__":
    main()
