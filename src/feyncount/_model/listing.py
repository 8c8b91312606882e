"""A theory as rows of a table."""

from feyncount._display.cells import Fields, Row
from feyncount._display.views import View
from feyncount._model.parts import Field
from feyncount._model.spellings import usual_name
from feyncount._model.theory import Theory
from feyncount._runtime.wording import plural


def listing(theory: Theory) -> View:
    """A row for each field and each vertex."""
    rows: list[Row] = [
        {
            "kind": "field",
            "fields": Fields(" ".join(dict.fromkeys([field.name, field.antiname]))),
            "properties": _properties(field, theory),
            "functions": dict(field.functions),
        }
        for field in theory.fields
    ]
    rows += [
        {
            "kind": "vertex",
            "fields": Fields(" ".join(vertex.fields)),
            "properties": " ".join(
                [f"{name}={n}" for name, n in vertex.orders.items()]
                + ([f"(loop order {vertex.loops})"] if vertex.loops else [])
            ),
            "orders": dict(vertex.orders),
        }
        for vertex in theory.vertices
    ]
    rows += [
        {
            "kind": "counterterm",
            "fields": Fields(" ".join(vertex.fields)),
            "properties": f"(loop order {vertex.loops}, with --counterterms)",
        }
        for vertex in theory.dormant
    ]
    if theory.largest_degree is None:
        rows.append(
            {
                "kind": "vertex",
                "fields": Fields("phi phi phi ..."),
                "properties": "every degree",
            }
        )
    return View(rows, ["kind", "fields", "properties"], [_heading(theory)])


def _heading(theory: Theory) -> str:
    vertices = "all" if theory.largest_degree is None else len(theory.vertices)
    return (
        f"{theory.name}: {plural(len(theory.fields), 'propagator')}, "
        f"{vertices} {'vertex' if vertices == 1 else 'vertices'}, "
        f"coupling orders: {', '.join(theory.orders) or 'none'}"
    )


def _properties(field: Field, theory: Theory) -> str:
    words = ["fermion" if field.fermion else "boson"]
    words += [word for word in ("external", "notadpole") if getattr(field, word)]
    words += [f"no{kind}" for kind, name in theory.physics.never if name == field.name]
    if (usual := usual_name(field.name, theory)) != field.name:
        words.append(f"({usual})")
    return " ".join(words + [f"{name}={n}" for name, n in field.functions.items()])
