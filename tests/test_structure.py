"""Imports point one way only."""

import ast
import graphlib
from pathlib import Path

import feyncount

SOURCE = Path(feyncount.__file__).parent
# A module may import from its own package and from earlier layers.
LAYERS = [
    {"_runtime", "_combinatorics", "_moved"},
    {"_display"},
    {"_model"},
    {"_request"},
    {"_readers", "_tensors", "_skeletons"},
    {"_dressing", "_integrals"},
    {"_plans"},
    {"_diagrams", "_closed"},
    {"_counting"},
    {"_madgraph", "_feynarts", "_analysis"},
    {"_output"},
    {"__init__"},
    {"_cli"},
    {"__main__"},
]
MODULES = {".".join(p.relative_to(SOURCE).with_suffix("").parts): p for p in SOURCE.rglob("*.py")}


def imported(path):
    """The package's modules that a file imports, within functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("feyncount") for alias in node.names), path
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, path
            first, *rest = node.module.split(".")
            for alias in node.names if first == "feyncount" else ():
                whole = ".".join([*rest, alias.name])
                yield whole if whole in MODULES else ".".join(rest) or "__init__"


IMPORTS = {name: set(imported(path)) for name, path in MODULES.items()}
IMPORTS["_display.rendering"] = set()  # the one place from which results reach `_output`


def test_imports_point_to_earlier_layers():
    layer = {package: n for n, packages in enumerate(LAYERS) for package in packages}
    pairs = {(a.split(".")[0], b.split(".")[0]) for a, own in IMPORTS.items() for b in own}
    assert len(pairs) > 30
    assert [(a, b) for a, b in pairs if a != b and layer[a] <= layer[b]] == []


def test_no_modules_import_each_other():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


def test_only_the_model_touches_its_private_parts():
    users = {
        name
        for name, path in MODULES.items()
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Attribute)
        and node.attr == "_theory"
        and getattr(node.value, "id", None) != "self"
    }
    assert users == {"_model.model"}


def test_no_two_classes_have_one_name():
    trees = [ast.parse(path.read_text("utf-8")) for path in MODULES.values()]
    names = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert sorted({name for name in names if names.count(name) > 1}) == []
