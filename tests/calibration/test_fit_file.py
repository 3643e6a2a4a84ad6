import json
import pickle
from pathlib import Path

import pytest

import chaoslab as cl

OWN = cl.chaos(cl.exp_poly([1, 0.1], 0.05), cl.exp_poly([0, 0.01], 0.1), gamma=cl.exp_poly(1, 0.1))


@pytest.mark.parametrize("model", ["B4", "svensson", "hull-white", OWN], ids=str)
def test_a_fit_comes_back_whole(eur, tmp_path, model):
    fit = cl.calibrate(model, eur, starts=4, strike="market", weights={"yields": 2}, fixed={"c1": 0.05})
    fit.to_json(tmp_path / "fit.json")
    for again in (cl.read_fit(tmp_path / "fit.json"), pickle.loads(pickle.dumps(fit))):
        assert again.to_dict() == fit.to_dict() and again.model == fit.model
        assert again.residuals.equals(fit.residuals)


def test_a_version_1_file_still_opens():
    path = Path(__file__).parent / "fit_version_1.json"
    saved, fit = json.loads(path.read_text()), cl.read_fit(path)
    assert fit.params == saved["params"] and fit.errors == pytest.approx(saved["errors"])


@pytest.mark.parametrize(
    "settings", [{"exact_curve": True}, {"floor": -0.01}, {"exact_curve": True, "floor": -0.01}]
)
@pytest.mark.parametrize("model", ["B4", OWN], ids=["B4", "own"])
def test_a_curve_or_a_floor_is_saved_as_version_2(eur, model, settings):
    fit = cl.calibrate(model, eur, "swaptions", start=cl.calibrate(model, eur, starts=2), **settings)
    again = cl.Fit.from_dict(json.loads(fit.to_json()))
    assert again.model == fit.model and again.to_dict() == fit.to_dict()
    assert (fit.to_dict()["version"], cl.calibrate(model, eur, starts=2).to_dict()["version"]) == (2, 1)


def test_a_model_evaluated_on_another_day_keeps_its_own_curve(eur):
    fit = cl.evaluate(OWN.on_curve(eur), eur.shifted(level=0.01))
    assert cl.Fit.from_dict(fit.to_dict()).errors == fit.errors
    assert fit.errors["yields"] > 0.1 and fit.contract_errors != fit.errors


def test_a_version_2_file_still_opens():
    path = Path(__file__).parent / "fit_version_2.json"
    saved, fit = json.loads(path.read_text()), cl.read_fit(path)
    assert (fit.model.exact_curve, fit.model.floor) == (True, -0.02)
    assert fit.params == saved["params"] and fit.errors == pytest.approx(saved["errors"])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "not whole JSON"),
        (lambda text: "[]", "not a saved fit"),
        (lambda text: text.replace('"version": 1', '"version": 99', 1), "version 99.*Upgrade"),
        (lambda text: text.replace('"params"', '"p"'), "has no 'params'"),
    ],
)
def test_a_spoilt_file_is_explained(eur, tmp_path, spoil, message):
    (tmp_path / "fit.json").write_text(spoil(cl.calibrate("A1", eur).to_json()))
    with pytest.raises(cl.InputError, match=message):
        cl.read_fit(tmp_path / "fit.json")


def test_missing_places_are_explained(eur, tmp_path):
    with pytest.raises(cl.InputError, match="Cannot read"):
        cl.read_fit(tmp_path / "none.json")
    with pytest.raises(cl.InputError, match="Cannot write"):
        cl.calibrate("A1", eur).to_json(tmp_path / "none" / "fit.json")


def test_a_markets_name_stays_text(eur):
    html = cl.calibrate("A1", cl.Market(eur.maturities, eur.yields, name="<b>x</b>"))._repr_html_()
    assert "&lt;b&gt;x" in html and "<b>" not in html
