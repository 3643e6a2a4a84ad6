import numpy as np
import pytest

import chaoslab as cl
from chaoslab import panels
from chaoslab.panels.fit_view import bundled
from chaoslab.panels.live_fit import LiveFit


@pytest.fixture
def live():
    return LiveFit("B6", bundled("eur-2005-01-21"))


def drag(live, start, end):
    for share in np.linspace(0, 1, 7)[1:]:
        fit = live.move(**{name: (1 - share) * start.get(name, 0) + share * end.get(name, 0) for name in FAR})
    return fit


FAR = {"level": -0.009, "slope": -0.006, "vol_level": 0.3, "vol_hump": 0.3}


def test_dragging_far_away_and_back_returns_to_the_original_fit(live):
    assert drag(live, {}, FAR).params != live.original.params
    # One step short of home, so that this is a refit and not the stored answer.
    near = drag(live, FAR, {"level": 0.0001})
    assert near.params == pytest.approx(live.original.params, rel=0.05)
    assert not live.doubtful
    assert live.move(level=0.0) is live.original


def test_a_poor_minimum_is_flagged_and_a_full_search_escapes_it():
    tour = panels.Tour()
    tour.set(vol_level=0.2)
    stuck = tour.fit.errors["total"]
    assert "poor minimum" in tour.text
    fractions = []
    tour._bar.observe(lambda change: fractions.append(change.new), "value")
    tour.buttons["search"].widget.click()
    found = tour.fit
    assert found.errors["total"] < 0.8 * stuck and "poor minimum" not in tour.text
    assert len(fractions) > 2 and fractions[-1] == 1

    tour.set(vol_level=0)
    tour.set(vol_level=0.21)
    assert tour.fit.errors["total"] == pytest.approx(found.errors["total"], rel=0.03)


def test_weights_and_pins_reach_the_fit(live):
    assert live.move(weights={"caplets": 10}).errors["caplets"] < live.original.errors["caplets"]
    assert live.move(fixed={"c1": 0.08}).params["c1"] == 0.08
    assert live.move(weights={"caplets": 1}) is live.original


def test_the_tour_opens_on_a_good_fit_and_shows_it():
    tour = panels.Tour()
    assert tour.fit.errors["total"] <= 0.0645
    assert all(f"{error:.2%}" in tour.text for error in tour.fit.errors.values())
    assert all(f"{name} <b>" in tour.text for name in tour.fit.params)


def test_what_the_tour_tells_its_reader_to_see():
    tour = panels.Tour()
    b6 = tour.fit
    tour.set(level=0.01)
    assert tour.fit.errors["total"] < 0.075 and "poor minimum" not in tour.text
    assert cl.calibrate("B1", b6.market).errors["yields"] > 3 * b6.errors["yields"]
    hull_white = cl.calibrate("hull-white", b6.market)
    assert hull_white.errors["yields"] < b6.errors["yields"]
    starts = b6.market.caplets.expiry.to_numpy()
    assert hull_white.model.caplet_vol(starts, starts + 0.25).argmax() == 0
    assert b6.model.caplet_vol(starts, starts + 0.25).argmax() > 0


def test_a_heavy_weight_is_not_taken_for_a_poor_minimum(eur):
    live = LiveFit("B6", eur)
    tilted = live.move(weights={"swaptions": 100})
    assert tilted.errors["total"] > 1.2 * live.original.errors["total"] and not live.doubtful
