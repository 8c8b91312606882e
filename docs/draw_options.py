"""Draw, for each option, a diagram that it removes. Run it from the repository's root."""

from pathlib import Path

from feyncount._output.drawing import sheet
from feyncount._output.figures import save

REMOVED = {
    "onepi": "01 12 13 23 24 35 56 57",
    "notadpole": "01 12 13 34 35 45 45",
    "onshell": "01 12 12 23 34 35",
    "nosnail": "01 12 13 14 34 34",
    "nosigma": "01 12 14 23 23 34 45",
    "cycli": "01 12 12 23 23 34",
    "noselfloop": "01 11 12",
    "floop": "01 12 13 23 24 35",
}

for option, text in REMOVED.items():
    edges = tuple(sorted((int(a), int(b)) for a, b in text.split()))
    figure = sheet([(edges, "")])
    figure.axes[0].set_ylim(-0.75, -0.03)
    figure.set_size_inches(1.7, 1.7 * 0.72)
    save(figure, Path(f"docs/images/{option}.svg"))
