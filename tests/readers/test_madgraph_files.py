"""Cards within banners, event files and scripts. MadGraph gives `p p > t t~ j` 76 diagrams."""

import gzip
import io
import sys

import pytest
import toy

from feyncount import FeyncountError, count_card

CARD = "import model sm\ngenerate p p > t t~ j\noutput here\n"
HEAD = '<LesHouchesEvents version="3.0">\n<header>\n<!--\n# about <MG5ProcCard>\n-->\n'
BANNER = f"{HEAD}<MG5ProcCard>\n<![CDATA[\n{CARD}]]>\n</MG5ProcCard>\n</header>\n<init>\n"
FILES = {
    "banner.txt": BANNER,
    "escaped.lhe": f"{HEAD}<MG5ProcCard>\n{CARD.replace('>', '&gt;')}</MG5ProcCard>",
    "windows.lhe": BANNER.replace("\n", "\r\n").encode("utf-16"),
    "events.lhe.gz": gzip.compress(BANNER.encode()),
    "card.gz": gzip.compress(CARD.encode()),
    "card.sh": f"#!/bin/bash\n{CARD}",
    "card.py": CARD,
    "job.py": f'import os\n"""generate p p > z"""\ncard = """\n{CARD}"""\nopen("ran", "w")\n',
    "two.py": f'print "Python 2"\ncard = {CARD!r}\n',
    "filled.py": 'f.write(f"generate p p > t t~ j\\noutput {name}\\nlaunch\\nset {key} {n}")',
    "percent.py": 'card = "generate p p > t t~ j\\noutput %s" % name',
    "list.py": f'card = "\\n".join({CARD.splitlines()})',
    "job.sh": f"#!/bin/sh\ntouch ran # it's\n./bin/mg5_aMC <<-EOF\n{CARD}output $OUT\n\tEOF\n",
    "quoted": "cat > card <<'END'\ngenerate p p > t t~ j $$ z\nEND\n",
    "marked.sh": f'cat > c <<END-CARD\n{CARD}END-CARD\necho launch >> c\nsed -i "s/a/b/" run',
    "variable.sh": f'P="{CARD}"\nprintf "%s\\n" "$P" > c',
    "plain": f"{CARD}shell cat <<EOF\n",
    "later.py": "c = 'generate p p > t t~ j\\noutput %s'\nf.write(dedent(c % name).strip())",
    "two_files.py": f"with open(a) as f:\n f.write({CARD!r})\nwith open(b) as f:\n f.write(x)",
    "function.py": f"def run(text):\n    f.write(text)\nrun({CARD!r})",
    "echo.sh": f'echo "{CARD}" | mg5_aMC',
}


@pytest.mark.parametrize("name", FILES)
def test_the_card_is_found(cli, tmp_path, monkeypatch, name):
    toy.write(tmp_path, {name: FILES[name]})
    assert count_card(name).diagrams == 76
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((tmp_path / name).read_bytes())))
    assert " 76 " in cli("madgraph", "-")[1]
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("pack", [bytes, lambda data: gzip.compress(data, 1)[:-999]])
def test_only_the_header_is_read(tmp_path, pack):
    events = BANNER.encode() + b"<event>\n\0\n</event>\n" * 2_000_000
    result = count_card(toy.write(tmp_path, {"events": pack(events)}) / "events")
    assert (result.diagrams, result.lines[0].number) == (76, 9)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (f"{HEAD}</header>\n<init>\n", 1, "no whole <MG5ProcCard>"),
        (gzip.compress(BANNER.encode(), mtime=0)[:30], None, "damaged"),
        ("import os\nos.system('mg5_aMC card')\n", 1, "Python script.*none of its strings"),
        (f"a = {CARD!r}\nb = {CARD!r}\n", 2, "several cards"),
        ("f.write('import model mssm\\n')\nf.write('generate p p > z')", 2, "pieces"),
        ('x = f"""\ngenerate p p > {final}"""', 2, "fills in"),
        ("x = 'generate p p > t t~' + jets", 1, "fills in"),
        ('x = """generate p p > z\n%s""" % more', 2, "fills in"),
        ("x = 'import model {}\\ngenerate p p > z'.format(m)", 1, "fills in"),
        ("x = 'generate p p > z'\nx += more", 2, "change its card"),
        ("x = 'generate p p > z'\ny = x.replace('z', 'h')", 2, "change its card"),
        ("x = 'generate p p > z'\ny = f'{x} j'", 2, "change its card"),
        ("x = 'generate p p > z\\n'\nf.write(header + x)", 2, "change its card"),
        ("f.write('generate p p > z')\nf.write(' j')", 1, "change its card"),
        ("print('generate p p > z', jets, file=f)", 1, "change its card"),
        ("x = re.sub('z', 'h', 'generate p p > z')", 1, "change its card"),
        ("def run(c):\n    f.write(c + ' j')\nrun('generate p p > z')", 2, "change its card"),
        ('echo "generate p p > z" > c\nsed -i s/z/h/ c', 2, "change its card"),
        ('echo "generate p p > z" > c\necho "$MORE" >> c', 2, "change its card"),
        ('cp top c\necho "generate p p > z" >> c', 2, "change its card"),
        ('P="generate p p > z"\nP="$P j"\necho "$P"', 2, "change its card"),
        ('echo "generate p p > z "$JETS', 1, "fills in"),
        ('printf "generate p p > z %s" j', 1, "fills in"),
        ("mg5 <<EOF\ngenerate p p > e+ e- $z\nEOF\n", 2, "shell script.*fills in"),
        ("echo import model mssm > c\ncat >> c <<E\ngenerate p p > z\nE\n", 3, "pieces"),
        ("#!/bin/bash\n./bin/mg5_aMC card.dat\n", 1, "shell script"),
        ("Block MASS\n 6 173\n", 1, "parameter card"),
        (" 1000 = nevents ! events\n", 1, "run card"),
    ],
)
def test_the_message_says_what_the_file_is(tmp_path, text, line, message):
    with pytest.raises(FeyncountError, match=message) as caught:
        count_card(toy.write(tmp_path, {"file": text}) / "file")
    assert caught.value.line == line


def test_the_result_tells_where_its_card_came_from(tmp_path):
    result = count_card(toy.write(tmp_path, FILES) / "job.py")
    assert any("script" in notice for notice in result.notices)
