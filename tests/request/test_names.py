"""Names as physicists write them. The counts are FORM's, or those of the plain names."""

import pytest
import toy
from reference import DATA

from feyncount import FeyncountError, Field, Model, count


@pytest.mark.parametrize(
    ("written", "plain", "said"),
    [
        ("gamma photon > W+ W-", "a a > W+ W-", "'gamma' is read as 'a'"),
        ("gluon g > t tbar higgs", "g g > t t~ H", "'tbar' is read as 't~'"),
        ("μ+ μ- → τ- τ+", "mu+ mu- > ta- ta+", "'μ+' is read as 'mu+'"),
        ("ν_e e+ > ν_μ µ⁺ γ", "ve e+ > vm mu+ a", "'ν_e' is read as 've'"),
        ("e+e-→μ⁺μ⁻", "e+ e- > mu+ mu-", "'e+e-' is read as 'e+ e-'"),
        ("e+e- -> ttbar Z", "e+ e- > t t~ Z", "'ttbar' is read as 't tbar'"),
        ("11 -11 > 24 -24 / gamma", "e- e+ > W+ W- / a", "'-24' is read as 'W-'"),
        ("“e+ e- > Z H”", "e+ e- > Z H", ""),
        ("e+ e- > Z H  # Higgsstrahlung, [LEP]", "e+ e- > Z H", ""),
        ("H->b b~ Z", "H > b b~ Z", ""),
        ("ν̄_e u > d e+", "ve~ u > d e+", "is read as 've~'"),
    ],
)
def test_spellings(cli, written, plain, said):
    status, output, errors = cli("count", written, "--model", "sm", "--loops", 1)
    assert (status, output, "") == cli("count", plain, "--model", "sm", "--loops", 1)
    assert not output.endswith(" 0\n")
    assert said in errors


def test_flags_and_models(cli):
    plain = cli(*"count a>a --model qed --flavours 2 --loops 2 --options onepi".split())[1]
    assert cli(*"count γ>γ --model QED --flavors 2 --loops 2 --options 1PI".split())[1] == plain
    _, output, errors = cli("count", "“e+", "e-", "→", "Z", "H”", "--model", "ufo_sm", "--loops", 1)
    assert (output.split()[-1], "installed in" in errors) == ("1,886", True)
    assert count(DATA / "models" / "qed.qgraf", "e+ e- > γ γ") == 2
    assert count("sm", "g g > g g", loops=1, where="true=iprop[gluon,0,0]") == 7 * 6


def test_the_names_of_the_model_win():
    model = Model(["gamma", "a", Field("t", "T"), "tbar"], ["gamma gamma gamma", "t T tbar"])
    assert (count(model, "gamma > gamma gamma"), count(model, "a > a a")) == (1, 0)
    assert count(model, "tbar > t T") == 1
    with pytest.raises(FeyncountError, match="unknown field 'photon'"):
        count(model, "photon > a a")  # it could be either
    with pytest.raises(FeyncountError, match="unknown field 'top'"):
        count(model, "top > t tbar")  # a scalar is no quark


def test_letter_case_in_a_qgraf_file_gets_a_note(cli, tmp_path):
    toy.write(tmp_path, {"toy model": toy.MODEL, "qgraf.dat": toy.CONTROL})
    _, expected, silence = cli("qgraf")
    toy.write(tmp_path, {"qgraf.dat": toy.CONTROL.replace("= h, h", "= H, h")})
    status, output, errors = cli("qgraf")
    assert (status, output, silence) == (0, expected, "")
    assert "qgraf.dat:7: 'H' is read as 'h', but QGRAF" in errors


@pytest.mark.parametrize(
    ("process", "model", "charge"),
    [
        ("e- > e+ a", "qed", "electric charge would change by 2"),
        ("mu- > e- a", "sm", "muon number would change by -1"),
        ("u u > e+ d~", "ufo_sm", "baryon number"),
        ("e- e- > W- W-", "sm", "lepton number"),
        ("t > c a", "sm", "third-generation"),
    ],
)
def test_a_zero_names_the_charge(cli, process, model, charge):
    assert charge in cli("count", process, "--model", model, "--loops", 1)[2]
