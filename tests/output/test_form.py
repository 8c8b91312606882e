"""`--format form`, given to FORM itself."""

import os
import re
import shutil
import subprocess
import sysconfig

import pytest

from feyncount import Field, Model, sample

FORM = shutil.which(
    "form", path=os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
)
pytestmark = pytest.mark.skipif(not FORM, reason="needs FORM")

# Massless QED at tree level. `line(i, ..., j)` has the Dirac matrices between two fields' indices.
SQUARE = """
Off statistics;
#include diagrams.frm
Symbols i, j, l, n, f, s, t, u;
Vectors p, q;
Indices mu, nu;
CFunctions line, back, leg, photon;
.sort
Drop d1, d2;
Local A = d1 + d2;
id prop([a], 1, 2, p?) = photon(p);
id photon(p1 + p2) = 1/s;
id photon(p1 - q1) = 1/t;
id photon(p1 - q2) = 1/u;
id vertex(n?, [e+], i?, p?, [e-], j?, q?, ?a) = line(i, j);
id in(f?, i?, p?) = leg(i, p);
id out(f?, i?, p?) = leg(i, p);
.sort
Local B = A;
inexpression B;
  id line(i?, j?) = back(j, i);
  id leg(?a) = 1;
endinexpression;
.sort
Drop A, B;
Local difference = A*B - 8*(TEXTBOOK);
id line(i?, j?) = line(i, mu, j);
id back(i?, j?) = line(i, nu, j);
repeat id line(i?, ?a, j?) * leg(j?, p?) * line(j?, ?b, l?) = line(i, ?a, p, ?b, l);
#do k = 1, 2
  id, once, line(i?, ?a, i?) * leg(i?, p?) = g_(`k', ?a, p);
#enddo
trace4, 1;
trace4, 2;
id q2 = p1 + p2 - q1;
id p?.p? = 0;
id p1.p2 = s/2;
id p1.q1 = -t/2;
id p2.q1 = -u/2;
.sort
Multiply s^2 * t^2 * u^2;
id u = -s - t;
Print;
.end
"""


def run(tmp_path, program):
    (tmp_path / "run.frm").write_text(program)
    done = subprocess.run([FORM, "-q", "run.frm"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    return "".join(done.stdout.split())


@pytest.mark.parametrize(
    ("process", "textbook"),
    [
        ("e- e- > e- e-", "(s^2 + u^2)/t^2 + (s^2 + t^2)/u^2 + 2*s^2/t/u"),
        ("e- e+ > e- e+", "(s^2 + u^2)/t^2 + (u^2 + t^2)/s^2 + 2*u^2/s/t"),
    ],
    ids=["Moller", "Bhabha"],
)
def test_squared_amplitudes(cli, tmp_path, process, textbook):
    """Summed over all spins, they are 8 times these."""
    cli("sample", process, "--model=qed", "--all", "--format=form", "--output=diagrams.frm")
    program, file = SQUARE.replace("TEXTBOOK", textbook), tmp_path / "diagrams.frm"
    assert run(tmp_path, program) == "difference=0;"
    right = file.read_text()
    for old, new in (("= -1\n", "= 1\n"), ("1, 2, p1-q1", "1, 2, p1-q2")):
        file.write_text(right.replace(old, new))
        assert run(tmp_path, program) != "difference=0;"


def test_any_name_stays_a_symbol(tmp_path):
    names = ["a];#system`x'", '-F[2,{1}]"', "a];#system`y'", "p1", "in", "\u03b3\\"]
    model = Model(
        [Field(*names[:2], fermion=True), *names[2:]],
        [[*names[:2], name] for name in names[2:]] + [names[3:]],
    )
    (diagram,) = sample(model, "p1 > in", loops=3, seed=1)
    out = run(tmp_path, diagram.to_form() + "Off statistics;\nPrint;\n.end\n")
    assert len(re.findall(r"vertex\(", out)) == len(diagram.vertices)
    symbols = re.search("Symbols (.*);", diagram.to_form())[1].split(", ")
    assert len({*symbols}) == len(names)
