"""Studies with an exact curve or a floor."""

import json
from pathlib import Path

import pytest

import chaoslab as cl

QUICK = {"starts": 2, "progress": False}
OWN = cl.chaos(cl.exp_poly(1, 0.03), cl.exp_poly(0.1, 0.05))


@pytest.mark.slow
def test_each_model_takes_the_settings_that_it_can(eur, tmp_path):
    models = {"B4": "B4", "own": OWN, "hull-white": "hull-white"}
    result = cl.study(models, eur, "swaptions", out=tmp_path, exact_curve=True, floor=-0.01, **QUICK)
    direct = cl.calibrate("B4", eur, "swaptions", starts=2, exact_curve=True, floor=-0.01)
    assert result.model("B4") == direct.model
    assert list(result.table()["note"]) == ["exact curve, floor -1%"] * 2 + ["exact curve"]

    again = cl.read_study(tmp_path)
    assert json.loads((tmp_path / "study.json").read_text())["version"] == 2
    assert all(again.model(label, market=eur) == result.model(label) for label in models)
    with pytest.raises(cl.InputError, match="market="):
        again.model("B4")


def test_a_model_keeps_its_own_curve_and_is_not_taken_for_the_plain_one(eur, tmp_path):
    result = cl.study({"plain": OWN, "exact": OWN.on_curve(eur)}, eur, "swaptions", out=tmp_path, **QUICK)
    assert list(result.errors["yields"] < 1e-12) == [False, True]
    assert len(list(tmp_path.glob("fits/*.json"))) == 2


def test_a_plain_study_is_still_version_1(eur, tmp_path):
    cl.study("A1", eur, out=tmp_path, **QUICK)
    assert json.loads((tmp_path / "study.json").read_text())["version"] == 1


def test_a_setting_that_no_model_takes_is_refused(eur):
    with pytest.raises(cl.InputError, match="none of hull-white"):
        cl.study("hull-white", eur, floor=-0.01, **QUICK)


def test_a_study_saved_in_version_2_still_opens(eur):
    study = cl.read_study(Path(__file__).with_name("study_version_2.json"))
    fit = study.fit("B4", market=eur)
    assert (fit.model.exact_curve, fit.model.floor) == (True, -0.02)
    assert fit.errors["total"] == pytest.approx(study.errors["total"].item(), rel=1e-8)
