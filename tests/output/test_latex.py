"""LaTeX output compiles without packages, and stays on the page."""

import shutil
import subprocess

import pytest
import toy

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
COMMANDS = [
    "count --model gluon --legs 3..6 --loops 0..9",
    "count --model phi3 --legs 1..90 --loops 1 --weighted",
    "count --model phi3 --legs 2000",
    "count q>q --model qcd --loops 3 --by degrees",
    "count g>g --model sm --loops 2 --by order",
    "count g>g --model qcd --loops 4 --by skeleton",
    "model sm",
    "model odd",
    "madgraph card",
    "madgraph card --by process",
    "asymptotics --model gluon --loops 0..2 --legs 10,400,1000000 --digits 40",
    "cost --model gluon --legs 4,40 --loops 0..2",
    "survey g>g --model qcd --loops 2",
    "survey g>g --model qcd --loops 2 -n 20 --seed 1",
    "count g>g --model sm --loops 2 --by order --by iprop:t",
    "formula --loops 3",
    "formula --loops 5 --model gluon",
]


def compiled(folder, body):
    """The log of a document, which must have compiled."""
    toy.write(folder, {"t.tex": rf"\documentclass{{article}}{body}\end{{document}}"})
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "t"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def test_everything_compiles_and_fits(cli, tmp_path):
    odd = "[φ, φ, +] [ψ_1, ψ̄, -] [é粒$x, é粒$x, +] [ψ̄, ψ_1, φ, é粒$x; y_t=1]"
    card = (
        "generate p p > t t~ $$ a [QCD]\noutput\ngenerate p p > w+ w- j $$ h z / t QED<=2 QCD<=1 @2"
    )
    toy.write(tmp_path, {"odd": odd, "card": card})
    parts = []
    for command in COMMANDS:
        status, output, _ = cli(*command.split(), "--format", "latex")
        assert status == 0
        parts.append(f"\\[{output}\\]" if command.startswith("formula") else f"\\noindent {output}")
    pages = cli(*"formula --loops 4 --format latex".split())[1]
    parts.append(rf"\begin{{flushleft}}${pages}$\end{{flushleft}}")
    assert r"$\bar{t}$ $t$ $g$" in parts[6]
    assert r"$\phi$" in parts[7]
    log = compiled(tmp_path, "\\begin{document}\n" + "\n\\clearpage\n".join(parts))
    assert [line for line in log.splitlines() if "Overfull" in line] == []
