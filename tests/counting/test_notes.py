"""What a count says beside its number, in Python as in the command."""

import pytest
from reference import DATA

from feyncount import FeyncountError, count, count_table, load_model


@pytest.mark.parametrize(
    ("model", "process", "arguments", "said"),
    [
        ("sm", "g g > H", {}, "starts at 1 loop"),
        ("qed", "e+ e- > e+ e- QED==4", {}, "use --loops 1"),
        ("qed", "e+ e- > e+ e- QED==10", {}, "use --loops 4"),
        ("qed", "e+ e- > e+ e- QED==2", {"loops": 2}, "at tree level, where it has 2 diagrams"),
        (
            "qed",
            "a > a a",
            {"loops": 1, "options": "onepi,floop"},
            "without the option floop it has 2",
        ),
        ("qed", "e- > e- a QED==2", {}, "without the bounds on coupling orders it has 1 diagram "),
        ("qed", "e+ e- > a a / e-", {}, "without the statements and forbidden fields it has 2"),
        ("sm", "e+ e- > g > u u~", {}, "without the required s-channels"),
        ("sm", "mu- > e- a", {}, "muon number"),
    ],
)
def test_a_zero_says_what_would_have_diagrams(cli, notes, model, process, arguments, said):
    assert count(model, process, **arguments) == 0
    assert said in notes()
    flags = [f"--{name}={value}" for name, value in arguments.items()]
    assert said in cli("count", process, "--model", model, *flags)[2]


def test_a_table_that_shows_where_a_process_starts_needs_no_hint(notes):
    assert count_table("sm", "g g > H", loops=[0, 1])[3, 1] > 0
    assert notes() == ""


@pytest.mark.parametrize(
    ("model", "process", "warned"),
    [("sm", "g g > H", True), ("qcd", "g > g", True), ("qed", "a > a", False)]
    + [(DATA / "models" / "qed.qgraf", "a > a", False)],
)
def test_floop_outside_qed(notes, model, process, warned):
    count(model, process, loops=1, options="onepi,floop")
    assert ("vanish in QED" in notes()) == warned


def test_a_multiparticle_as_a_required_s_channel(notes):
    assert count("sm", "e+ e- > v > mu+ mu-", define="v = Z a") == 0
    assert "'> Z | a >'" in notes()
    assert count("sm", "e+ e- > v > mu+ mu-", define="v = Z | a") == 2
    assert notes() == ""


def test_what_a_reader_left_out_is_logged_once(notes):
    count(DATA / "ufo" / "two_point", "s s > s s")
    assert notes().count("left out") == 1
    count("sm", "gamma gamma > W+ W-")
    assert notes().count("is read as") == 1


@pytest.mark.parametrize("fields", ["q q~", "q~ q"])
def test_a_link_may_not_depend_on_the_order_within_a_multiparticle(fields):
    def linked(process, legs):
        return count("qcd", process, define=f"x = {fields}", where=f"true=plink[{legs}]")

    for process in ("q q~ > x x", "x x > q q~"):
        with pytest.raises(FeyncountError, match="order within a multiparticle"):
            linked(process, "-1,-2")
        assert linked(process, "-1,-3") == 1  # the s-channel
    assert linked("q g > x g", "-1,-2") == 1  # the t-channel


def test_a_link_on_legs_that_could_be_swapped_only_in_a_circle():
    define = ["x = q q2", "y = q2 q3", "z = q3 q"]
    with pytest.raises(FeyncountError, match="could be swapped"):
        count(
            load_model("qcd", flavours=3),
            "q q2 q3 > x y z",
            define=define,
            where="true=plink[-1,-2]",
        )


def test_an_order_that_is_dear_to_count_is_named(notes):
    assert count("qed", "e- e+ > a a QED==16") == 0
    assert "--loops 7" in notes()  # each loop adds two vertices to the two of the tree


@pytest.mark.parametrize("word", ["go", "t1", "zp", "h2"])
def test_a_short_name_is_no_misspelling(word):
    with pytest.raises(FeyncountError, match="known: "):
        count("sm", f"g g > {word}")
