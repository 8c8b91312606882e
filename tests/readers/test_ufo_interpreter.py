"""The interpreter agrees with Python on what it takes, stays in its budget, and runs nothing."""

import random
import tracemalloc

import pytest
import toy

from feyncount import FeyncountError, load_model
from feyncount._readers import budget
from feyncount._readers.text import MAX_BYTES

HEAD = "import particles as P\nimport couplings as C\n"
MAKE = "Vertex(name='V', particles=[P.h] * ({}), couplings={{(0, 0): C.GC_1}})"


def degrees(tmp_path, code, **files):
    files = {f"{name}.py": text for name, text in files.items()}
    folder = toy.write(tmp_path / "toy", toy.UFO | {"vertices.py": HEAD + code} | files)
    return [len(vertex.fields) for vertex in load_model(folder).vertices]


def random_number(rng, depth=3):
    """An expression with a whole number as its value, in the name `n`."""
    if not depth:
        return rng.choice(["n", "2", "5", "True"])
    a, b, c = (random_number(rng, depth - 1) for _ in range(3))
    return rng.choice(
        [
            f"({a} + {b} * {c})",
            f"({a} // (abs({b}) + 1) - {c} % 3)",
            f"({a} if {b} < {c} <= 9 else -{c})",
            f"({a} and {b} or not {c})",
            f"len('V_%d%s' % ({a}, 'x' * ({b} % 4)) + str({c}))",
            f"len(f'{{{a} * 1:03d}}')" if "'" not in a else a,
            f"sum([k * {a} for k in range({b} % 4) if k != {c}])",
            f"max(dict(x={a}, y={b}).values())",
            f"[{a}, {b}, {c}][::-1][{a} % 3]",
            f"({a} in ({b}, {c}))",
            f"len('-'.join('{{}}'.format(k) for k, _ in zip(({a}, {b}), 'ab')).split('-'))",
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_python(tmp_path, seed):
    rng = random.Random(seed)
    code = f"""
total = 0
for n in range(-2, 6):
    if {random_number(rng, 2)} % 3 == 0:
        continue
    elif total > 40:
        break
    total += {random_number(rng)} % 11
    MAKE
MAKE
"""
    expected = []
    exec(code.replace("MAKE", "add(3 + total)"), {"add": expected.append})
    assert degrees(tmp_path, code.replace("MAKE", MAKE.format("3 + total"))) == expected


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("from object_library import Vertex as V\n" + MAKE.format(3).replace("Vertex", "V"), [3]),
        (f"{MAKE.format(3)}\n{MAKE.format(4)}\ndel all_vertices[0]", [4]),
        (f"v = {MAKE.format(3)}\nv.particles.append(P.h)", [4]),
        (f"import os\nos.system('touch ran')\nx = open('ran', 'w')\n{MAKE.format(3)}", [3]),
        (f"def unused(): {MAKE.format(5)}\n{MAKE.format(3)}", [3]),
        (f"try:\n  import options\nexcept ImportError:\n  pass\n{MAKE.format('options.n')}", [6]),
        (f"{MAKE.format(2)}\n{MAKE.format(3)}", [3]),
    ],
)
def test_code_that_is_followed_or_passed_over(tmp_path, monkeypatch, code, expected):
    monkeypatch.chdir(tmp_path)
    assert degrees(tmp_path, code, options="n = 2 * 3") == expected
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "code",
    [
        f"def make(): {MAKE.format(4)}\nmake()",
        f"def make(): {MAKE.format(4)}\ndef outer(): make()\nouter()",
        f"import os\nn = os.getpid()\n{MAKE.format('n')}",
        f"import os\nn = 3\nif os.name: n = 4\n{MAKE.format('n')}",
        f"import os\nfor n in (4, 5):\n  if os.name: continue\n  {MAKE.format('n')}",
        f"try:\n  import numpy\n  n = 4\nexcept ImportError:\n  n = 5\n{MAKE.format('n')}",
        f"({MAKE.format('n')} for n in (4, 5))",
        "import copy\nsame = copy.x[all_vertices]\nsame.clear()",
        "list(map(all_vertices.remove, all_vertices))",
        "import os\nif os.name: import options",
        "globals()['all_vertices'].pop()",
        "__import__('os').system('touch ran')",
    ],
)
def test_what_cannot_be_known_is_refused(tmp_path, monkeypatch, code):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(FeyncountError, match=r"vertices\.py:\d+: "):
        degrees(tmp_path, f"{MAKE.format(3)}\n{code}", options="n = 1")
    assert not (tmp_path / "ran").exists()


GROWTH = [
    *("x = x + x", "x += x", "x = x * 9", "x = [x, x]; x == x[:]", "x = (x, x); {x: 1}"),
    *("x = str([x, x])", "x = '%s%s' % (x, x)", "x = f'{x}{x}'", "x = [x for a in x for b in x]"),
    *("x = '{0}{0}'.format(x)", "x = str(x).join(str(x))", "x = str(x).replace('', str(x))"),
    *(
        "x = [*x, *x]",
        "x = list(x); x.extend(x)",
        "x = list(range(10**12))",
        "n = n * n",
        "n **= n",
    ),
    *(
        "x = '%999999999d' % n",
        "x = '{:999999999}'.format(n)",
        "x = f'{n:{10**9}}'",
        "n = 1 << 10**12",
    ),
    *("x = 'a' * 10**12", "y = [n]\n  for k in y: y.append(k)", MAKE.format("10**9")),
]


@pytest.mark.parametrize("seed", range(2 * len(GROWTH)))
def test_it_stays_within_its_budget(tmp_path, monkeypatch, seed):
    """Whatever grows for ever is refused, in memory that the budget bounds."""
    monkeypatch.setattr(budget, "FREE_STEPS", 5_000)
    rng = random.Random(seed)
    steps = [GROWTH[seed // 2], *rng.sample(GROWTH, 2 * (seed % 2))]
    start = rng.choice(["'ab'", "(1, 2)", "[1, 2]"])
    body = "".join(f"  {step}\n" for step in steps)
    code = f"x = {start}\nn = 3\nfor i in range(999):\n for j in range(999):\n{body}"
    tracemalloc.start()
    try:
        with pytest.raises(FeyncountError, match=r"vertices\.py:\d+: "):
            degrees(tmp_path, code + MAKE.format("len(x) + n"))
        assert (
            tracemalloc.get_traced_memory()[1] < MAX_BYTES + 10_000_000
        )  # with the buffer for a file
    finally:
        tracemalloc.stop()
