import numpy as np
from pytest import approx

import chaoslab as cl
from tests.panels.readouts import fact, price, roots


def claim_the_recipe_holds_for_every_shape(lesson, _):
    model = lesson.model
    for tenor in (1, 5):
        for strike in (-0.01, 0.035, 0.052, 0.055):
            ours = lesson.positive_area(model.swaption_polynomial(5, tenor, strike)) / lesson.V0
            assert ours == approx(model.swaption(5, tenor, strike), abs=1e-13)
    assert model.swaption_polynomial(5, 1, 0.052).coef[2] < 0 < model.caplet(5, 6, 0.052)
    assert model.caplet(5, 6, 0.055) == 0 and lesson.rate.max() < 0.055


def claim_the_figures_in_the_text(lesson, solved):
    model = lesson.model
    for strike in (0.035, 0.045, 0.05):
        values = lesson.weight * lesson.bond * np.maximum(lesson.rate - strike, 0)
        assert values.mean() == approx(model.caplet(5, 6, strike), abs=3 * values.std() / 1000)
    assert model.swap_rate(5, 1) == approx(0.035, abs=2e-4)
    assert model.discount(10) / model.discount(5) == approx(0.84, abs=0.005)
    assert model.caplet(5, 6) == approx(0.004, abs=1e-4)
    assert all(np.diff(model.caplet_vol(5, 6, lesson.strikes)) < 0)
    assert solved.last_strike == approx(0.053774, abs=5e-7)


def claim_the_digital(lesson, solved):
    lesson.roots_panel.set(expiry=15)
    chance = float(fact(lesson.roots_panel, "Chance of exercise").removesuffix("%")) / 100
    figures = solved.digital, chance, chance * lesson.model.discount(15)
    assert np.round(figures, 2).tolist() == [0.39, 0.41, 0.25], figures


def claim_moving_the_roots(lesson, _):
    panel = lesson.roots_panel
    panel.reset()
    opening, (left, right) = price(panel), roots(panel)
    assert left < -5
    panel.set(option="Floorlet on one year")
    assert price(panel) == approx(opening, rel=0.03)
    panel.reset()
    panel.set(strike=0.01)
    assert -5 < roots(panel)[0] < roots(panel)[1] < right
    panel.reset()
    panel.set(expiry=15)
    assert roots(panel)[0] > -4
    panel.reset()
    panel.set(strike=0.055)
    assert (roots(panel), price(panel)) == ([], 0)


def claim_recalibrating(lesson, _):
    panel = lesson.market_panel
    first = panel.fit
    assert len(first.market.caplets) == 77
    assert (first.errors["caplets"], first.errors["swaptions"]) == approx((0.05, 0.11), abs=0.006)
    assert cl.evaluate(first.model, first.market, strike="market").errors["caplets"] == approx(
        0.36, abs=0.005
    )
    panel.set(vol_hump=0.3)
    early, late = panel.fit.model.coefficient(1)([1, 10]) / first.model.coefficient(1)([1, 10])
    assert early > 1.1 and late == approx(1, abs=0.03)
    assert panel.fit.errors["caplets"] > 1.3 * first.errors["caplets"]
