import json
from collections import Counter
from fractions import Fraction

from reference import rows


def test_every_cell_is_matched_reproduced_or_a_misprint(cli):
    status, output, _ = cli("paper", "--format", "json")
    assert status == 0
    cells = {
        (c["table"].replace("D(N)", "cost"), c["model"], c["legs"], c["loops"]): c
        for c in json.loads(output)
    }
    for row in rows("paper"):
        cell = cells.pop((row["table"], row["model"], row["legs"], row["loops"]))
        assert (cell["printed"], cell["correct"]) == (row["printed"], row["correct"])
        tolerance = Fraction(1, 1000) * (row["table"] == "ratio")
        printed = Fraction(row["printed"])
        assert (abs(printed - Fraction(row["correct"])) > tolerance) == bool(cell["cause"])
        if cell["cause"] == "misprint":
            assert printed in (11_440, 545_853, 115_460, 677_550)
        elif cell["cause"]:
            assert abs(printed - Fraction(cell["reproduced"])) <= tolerance
    assert Counter(key[0] for key in cells) == {"phi_c": 4, "x_c": 4, "C": 4, "w_L": 10}
    assert not any(cell["cause"] for cell in cells.values())


def test_the_report(cli, tmp_path):
    status, output, _ = cli("paper", "--output", "a report")
    assert status == 0
    assert "4 are misprints" in output
    report = (tmp_path / "a report" / "report.md").read_text()
    assert "**954** (957)" in report
    images = sorted((tmp_path / "a report").glob("*.png"))
    assert len(images) == 3
    assert all(
        f"({image.name})" in report and image.read_bytes()[1:4] == b"PNG" for image in images
    )
