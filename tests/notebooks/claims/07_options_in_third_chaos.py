import numpy as np
from pytest import approx
from scipy.stats import norm

from tests.panels.readouts import fact, price, roots


def vols(panel):
    return max(
        (line for line in panel.figure.axes[2].lines), key=lambda line: len(line.get_xdata())
    ).get_data()


def claim_the_three_witnesses(lesson, solved):
    gap = lesson.printed_price - lesson.package_price
    assert gap == approx(0.003, abs=1e-4)
    assert lesson.draws.mean() == approx(lesson.package_price, abs=2 * lesson.error)
    assert 4 * lesson.draws.std() / np.sqrt(100) > gap
    assert solved.futures_needed == approx(600, rel=0.1)
    breach = solved.mean(*lesson.printed.coef) - solved.mean(*lesson.quartic.coef)
    assert breach == approx(3 * 0.2 * lesson.model.z_coefficients(5)[4] * 25)


def claim_the_tail_is_too_thin(lesson, solved):
    forward, vol = lesson.model.swap_rate(5, 1), lesson.model.caplet_vol(5, 6)
    assert solved.probability < 0.001
    assert forward == approx(0.041, abs=5e-4) and vol == approx(0.19, abs=0.01)
    assert norm.cdf(np.log(forward / 0.06) / (vol * 5**0.5) - vol * 5**0.5 / 2) > 0.1


def claim_the_exercise_regions(lesson, _):
    panel = lesson.regions
    opening = price(panel)
    assert np.digitize(roots(panel), [-5, -2, 0, 4, 5]).tolist() == [1, 2, 3, 5]
    panel.set(strike=0.06)
    assert len(roots(panel)) == 2 and price(panel) < 0.01 * opening
    panel.reset()
    panel.set(expiry=15)
    assert len(roots(panel)) == 2 and lesson.model.swaption_polynomial(15, 1, 0.035).coef[4] < 0


def claim_the_three_models(lesson, _):
    panel, market = lesson.regions, lesson.market_panel.fit.market
    panel.reset()
    third, long_vol = price(panel), vols(panel)[1][-1]
    assert fact(panel, "Forward") == "4.10%"
    assert market.discount(5) / market.discount(6) - 1 == approx(0.0396, abs=5e-5)
    panel.set(strike=0.041)
    third_at_forward = price(panel)
    panel.reset()
    panel.set(model="B6 with δ removed")
    expiries, without = vols(panel)
    assert 1 < expiries[np.argmax(without)] < 4 and without[-1] < long_vol / 2
    assert abs(float(fact(panel, "Forward").removesuffix("%")) - 4.1) > 0.2
    assert lesson.S[np.argmax(lesson.model.coefficient(1)(lesson.S))] == approx(3, abs=0.7)
    panel.set(model="B1: second chaos")
    assert fact(panel, "Forward") == "3.74%" and price(panel) < 0.8 * third
    gap = third - price(panel)
    panel.set(strike=0.0375)
    assert abs(third_at_forward - price(panel)) < gap / 2


def claim_recalibrating(lesson, _):
    panel, times = lesson.market_panel, np.array([2.0, 5, 10])
    first, below = panel.fit, panel.ghost
    assert len(first.market.caplets) + len(first.market.swaptions) == 137
    assert dict(first.model.params)["b5"] == approx(lesson.model.coefficient(2)(0), rel=0.01)
    assert (below.errors["yields"], first.errors["yields"]) == approx((0.057, 0.012), abs=5e-4)
    assert all(below.errors[kind] - first.errors[kind] < 0.03 for kind in ("caplets", "swaptions"))
    panel.set(level=0.01)
    alpha, beta, delta = (
        panel.fit.model.coefficient(k)(times) / first.model.coefficient(k)(times) for k in range(3)
    )
    assert all(alpha < 0.96) and beta == approx(1, abs=0.06) and delta == approx(1, abs=0.06)
    panel.reset()
    panel.set(vol_hump=0.3)
    now, soon, later = panel.fit.model.coefficient(2)([0, 1.5, 5])
    assert soon > max(now, later) > 0
