"""The examples in the README and in docs/ run, and print what they show."""

import doctest
import os
import re
import shlex
import shutil
import sysconfig
from pathlib import Path

import pytest
from reference import model_path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands(page, cli, tmp_path):
    """`$ cat FILE` shows a file that later commands read, and `...` stands for any text."""
    (tmp_path / "ufo_sm").symlink_to(model_path("ufo_sm"))
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command)
        if program == "cat":
            (tmp_path / arguments[0]).write_text(shown)
            continue
        _, output, errors = cli(*arguments)
        assert doctest.OutputChecker().check_output(shown, errors + output, doctest.ELLIPSIS), (
            f"{command}\n{errors}{output}"
        )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    if '["form"' in page.read_text("utf-8") and not shutil.which("form"):
        pytest.skip("needs FORM")
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, "", 0
    )
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert tried
    assert not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_files_that_contributors_are_sent_to_exist():
    named = re.findall(r"`([\w/]+\.(?:py|md))`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    files = [
        path.as_posix() for top in ("src", "tests", "docs") for path in (ROOT / top).rglob("*")
    ]
    missing = {name for name in named if not any(file.endswith(f"/{name}") for file in files)}
    assert missing == {"_cli/NAME.py"}
