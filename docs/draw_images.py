"""Draw the diagrams and the plots of the manual. Run it from the repository's root."""

from pathlib import Path

from feyncount import draw, plot_asymptotics, plot_cost, sample, skeletons
from feyncount._output.draw import sheet_of
from feyncount._output.drawing.picture import Look, Picture, Stroke
from feyncount._output.drawing.sheet import sheet
from feyncount._output.saving import save

# For each option, a diagram that it removes.
REMOVED = {
    "onepi": "01 12 13 23 24 35 56 57",
    "notadpole": "01 12 13 34 35 45 45",
    "onshell": "01 12 12 23 34 35",
    "nosnail": "01 12 13 14 34 34",
    "nosigma": "01 12 14 23 23 34 45",
    "cycli": "01 12 12 23 23 34",
    "noselfloop": "01 11 12",
    "nodiloop": "01 12 13 23 23 24",
    "noparallel": "01 11 11 12",
    "simple": "01 12 12 23 13 33 24",
    "bipart": "01 12 13 23 24 35",
    "onevi": "01 12 12 23 24 34 35 46",
    "onshellx": "01 12 12 23 24",
    "floop": "01 12 13 23 24 35",
}

for option, text in REMOVED.items():
    strokes = tuple(Stroke(int(a), int(b)) for a, b in text.split())
    ends = [n for n in range(10) if text.count(str(n)) == 1]
    save(
        sheet([Picture(strokes, tuple(ends[:1]), tuple(ends[1:]))]),
        Path(f"docs/images/{option}.svg"),
    )

higgs = sample(
    "sm-no_b_mass",
    "g g > H H QED==2",
    loops=2,
    options="onshell,notadpole",
    n=30,
    seed=1,
    unique=True,
)
for name, figure in {
    "higgs": sheet_of([(n, higgs[n - 1]) for n in (2, 8, 12, 16, 20, 26)], "", Look()),
    "momenta": draw(
        sample("qcd", "g > g", loops=1, options="onepi", all=True), momenta=True, colour=False
    ),
    "skeletons": draw(
        skeletons("sm", "e+ e- > Z H", loops=3),
        title="sm, e+ e- > Z H: 3-loop skeletons and their symmetry factors",
    ),
}.items():
    save(figure, Path(f"docs/images/{name}.svg"))

JETS = "g g > t t~ {}g QED==0"
save(
    plot_asymptotics("sm", JETS.format("n*"), legs=300, loops=range(3)),
    Path("docs/images/asymptotics.png"),
)
save(plot_cost("sm", JETS.format("0..20"), loops=range(3)), Path("docs/images/cost.png"))
