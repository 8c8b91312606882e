"""The structures of a UFO model, against a contraction in floats."""

import re
from itertools import product

import naive_whole
import numpy as np
import pytest
import toy

from feyncount import FeyncountError, count, load_model, sample

COLOURS = {"g": 8, "o": 8, "u": 3, "d": 3, "x": 3, "s": 6, "h": 1}
STRUCTURES = {
    "g g g": ["f(1,2,3)"],
    "g g o": ["d(1,2,3)"],
    "g g h": ["Identity(1,2)"],
    "u~ u g": ["T(3,2,1)"],
    "d~ d g": ["T(3,2,1)"],
    "x~ x g": ["T(3,2,1)"],
    "s~ s g": ["T6(3,2,1)"],
    "u d x": ["Epsilon(1,2,3)"],
    "u~ d~ x~": ["EpsilonBar(1,2,3)"],
    "u d s~": ["K6Bar(3,1,2)"],
    "u~ d~ s": ["K6(3,1,2)"],
    "x~ x g o": ["f(3,4,-1)*T(-1,2,1)", "T(3,2,-1)*T(4,-1,1)"],
}
TENSORS = naive_whole.su3()


def written(folder, structures):
    particles = "".join(
        f"{name} = Particle({n}, '{name}', '{name}{'~' * (c in (3, 6))}', spin=1, color={c})\n"
        + (f"{name}_ = {name}.anti()\n" if c in (3, 6) else "")
        for n, (name, c) in enumerate(COLOURS.items(), 101)
    )
    vertices = "import particles as P\nimport couplings as C\n"
    for n, (fields, own) in enumerate(structures.items()):
        names = ", ".join(f"P.{name}".replace("~", "_") for name in fields.split())
        couplings = ", ".join(f"({k}, 0): C.G" for k in range(len(own)))
        vertices += (
            f"V{n} = Vertex(name='V{n}', particles=[{names}], color={own}, "
            f"couplings={{{couplings}}})\n"
        )
    couplings = "G = Coupling(name='G', value='1', order={'QCD': 1})"
    files = {"particles.py": particles, "vertices.py": vertices, "couplings.py": couplings}
    return load_model(toy.write(folder / "coloured", files))


def anti(name):
    return name[0] if "~" in name else name + "~" * (COLOURS[name] in (3, 6))


def has_colour(diagram, entering):
    ends = [(a, anti(name), n) for n, (a, _, name) in enumerate(diagram.propagators)]
    ends += [(b, name, n) for n, (_, b, name) in enumerate(diagram.propagators)]
    ends += [(v, entering[n], 20 + n) for n, (v, _) in enumerate(diagram.legs)]
    legs = [20 + n for n, name in enumerate(entering) if name != "h"]
    by_fields = {tuple(sorted(fields.split())): fields for fields in STRUCTURES}
    kinds = [by_fields[tuple(sorted(vertex.fields))] for vertex in diagram.vertices]
    for chosen in product(*(STRUCTURES[kind] for kind in kinds)):
        operands, left = [], list(ends)
        for v, (kind, text) in enumerate(zip(kinds, chosen, strict=True)):
            indices = {-1: 30 + v}
            for place, name in enumerate(kind.split(), 1):
                end = next(end for end in left if end[:2] == (v, name))
                left.remove(end)
                indices[place] = end[2]
            for tensor, numbers in re.findall(r"(\w+)\((.*?)\)", text):
                operands.append(TENSORS.get(tensor, np.eye(8)))
                operands.append([indices[int(number)] for number in numbers.split(",")])
        if abs(np.einsum(*operands, legs, optimize="greedy")).max() > 1e-9:
            return True
    return False


@pytest.mark.parametrize(
    ("process", "loops"),
    [("g > g", 2), ("s > u d", 2), ("x > s~", 2), ("h > g o", 2), ("u d > s g", 1), (">", 3)],
)
def test_sextets_and_epsilons(tmp_path, process, loops):
    model = written(tmp_path, STRUCTURES)
    incoming, outgoing = (side.split() for side in process.split(">"))
    entering = [*incoming, *map(anti, outgoing)]
    every = sample(model, process, loops=loops, all=True)
    expected = sum(has_colour(diagram, entering) for diagram in every)
    assert expected < len(every)
    assert count(model, process, loops=loops, options="nocolourzero") == expected


@pytest.mark.parametrize("text", ["Tr(1,2,3)", "T(1,2,3)", "f(1,2,3)+d(1,2,3)", "f(1,2,-1)"])
def test_a_structure_that_cannot_be_read_is_named(tmp_path, text):
    model = written(tmp_path, {"g g g": [text]})
    assert count(model, "g > g", loops=1) == 2
    with pytest.raises(FeyncountError, match=re.escape(text)):
        count(model, "g > g", loops=1, options="nocolourzero")
