"""What lessons 09, 12 and 15 tell the reader to look at is what their panels draw."""

import re

import numpy as np
import pytest

import chaoslab as cl
from chaoslab import panels


def percent(panel, label):
    return float(re.search(rf"{re.escape(label)} <b>(.*?)%</b>", panel.text)[1])


def test_a_refit_follows_the_level():
    panel = panels.Refit()
    first = panel.fit.errors
    panel.set(level=0.01)
    assert percent(panel, "with no refit") > 30
    assert panel.fit.errors["total"] == pytest.approx(first["total"], abs=0.005)


def test_weights_move_the_error_and_only_fitted_kinds_have_one():
    panel = panels.Refit()
    first = panel.fit.errors
    panel.set(swaptions=100)
    assert panel.fit.errors["swaptions"] < 0.015 and panel.fit.errors["caplets"] > 2 * first["caplets"]
    panel.set(to="caplets")
    assert panel.controls["swaptions"].widget.disabled and not panel.controls["caplets"].widget.disabled
    panel.buttons["search"].widget.click()
    assert "best fit that a full search found" in panel.text


@pytest.mark.slow
def test_the_others_make_up_for_a_pinned_parameter():
    panel = panels.Refit()
    c1 = panel.fit.params["c1"]
    assert panel.controls["share"].widget.disabled
    panel.set(pin="c1", share=120)
    assert panel.fit.params["c1"] == pytest.approx(1.2 * c1)
    assert percent(panel, "Total error") < 7 and 25 < percent(panel, "with no refit") < 35

    for name in ("b5", "c3"):
        for share in panel.controls["share"].ends:
            panel.set(pin=name, share=share)
            assert not panel.errors and panel.fit.fixed == (name,)


@pytest.mark.slow
def test_quotes_left_out_are_unseen_and_scored_apart(eur):
    panel = panels.AnyOrder(order=3, left_out="Expiries from 10 years")
    assert max(panel.fit.market.caplets.expiry.max(), panel.fit.market.swaptions.expiry.max()) < 10
    late = [quotes[quotes.expiry >= 10] for quotes in (eur.caplets, eur.swaptions)]
    model = panel.fit.model
    errors = np.concatenate([model.swaption(q.expiry, q.tenor, period=q.period) / q.price - 1 for q in late])
    assert percent(panel, "On those left out") == pytest.approx(100 * np.sqrt(np.mean(errors**2)), abs=0.051)
    assert percent(panel, "On those left out") > 3 * percent(panel, "Error on fitted options")
    assert model.caplet_vol(19, 19.25) > model.caplet_vol(10, 10.25)


@pytest.mark.slow
@pytest.mark.parametrize("to", ["caplets", "swaptions", "joint"])
def test_the_search_still_finds_the_saved_fits_that_lessons_09_and_15_open_on(to):
    found = panels.Refit(to=to).fit
    saved = cl.load_study("eur-2005-01-21").fit("B6", to=to, market=found.market)
    assert dict(found.errors) == pytest.approx(dict(saved.errors), rel=0.01)


@pytest.mark.slow
def test_a_singular_value_predicts_a_small_step():
    panel = panels.Directions()
    for direction in range(1, 9):
        moves = []
        for step in (-0.01, 0.01):  # the smallest steps, whose mean cancels most of the curvature
            panel.set(direction=direction, step=step)
            moves.append(percent(panel, "Actual"))
        assert np.mean(moves) == pytest.approx(percent(panel, "Predicted move in the errors"), abs=0.011)


@pytest.fixture(scope="module")
def usd():
    return cl.load_study("usd-2024")


def test_simulated_usd_forwards_move_as_one_while_the_libor_fits_vary(usd):
    starts, libor = np.array([[1], [3], [7]]), []
    for date in usd.parameters("B6", "joint").index:
        model = usd.model("B6", date, "joint")
        state = model.simulate([1 / 12], 2000, seed=0).state[:, 0]
        growth = model.bond_price(1 / 12, starts, state) / model.bond_price(1 / 12, starts + 0.25, state)
        assert np.corrcoef(growth)[0].min() > 0.95
        libor.append(usd.model("libor", date, "joint").correlation(1, 7))
    assert min(libor) < 0.7 and np.mean(np.array(libor) > 0.99) > 0.3
