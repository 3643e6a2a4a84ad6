"""What lesson 16 says in words."""

import numpy as np
from pytest import approx


def claim_the_puzzle(lesson, solved):
    market, own, contract = lesson.puzzle["Price (bp)"]
    assert own == approx(market, rel=0.03) and contract < 0.8 * market
    assert lesson.paper.errors["total"] == approx(0.064, abs=5e-4)
    assert lesson.paper.contract_errors["total"] == approx(0.23, abs=5e-3)


def claim_the_curve_is_traded_for_the_vols(lesson, solved):
    assert lesson.trade.yields.is_monotonic_decreasing and lesson.trade.caplets.is_monotonic_increasing
    assert lesson.trade.swaptions[1000] > 2 * lesson.trade.swaptions[1]


def claim_a_gentle_correction(lesson, solved):
    assert np.sqrt(lesson.g_squared / lesson.g_squared[0]) == approx(1, abs=0.1)
    assert lesson.gap < 1e-12 and lesson.miss < 1e-12


def claim_the_contest(lesson, solved):
    best, exact = lesson.contest.iloc[1], lesson.contest.iloc[3]
    assert best.total == approx(8.4, abs=0.05) and exact.total == approx(5, abs=0.2)
    assert exact.caplets < best.caplets and exact.swaptions < best.swaptions
    assert (len(lesson.market.yields), lesson.exact.model.n_params) == (18, 27)


def claim_the_panel(lesson, solved):
    panel = lesson.panel
    assert panel.fit.errors["yields"] > 0.01
    panel.set(exact_curve=True)
    first = panel.fit.errors
    assert first["yields"] < 1e-12 and first["total"] == approx(0.05, abs=0.003)
    panel.set(level=-0.01)
    assert panel.fit.errors["yields"] < 1e-12 and abs(panel.fit.errors["total"] - first["total"]) > 0.001
    panel.set(level=-0.03)
    assert panel.fit is None
    panel.set(floor=-0.02)
    assert (fitted := panel.fit.errors["total"]) < 0.06
    panel.set(floor=-0.03)
    assert panel.fit.errors["total"] == approx(fitted, abs=0.005)
    panel.set(exact_curve=False)
    assert panel.fit.errors["yields"] > 0.01


def claim_the_floor_is_an_assumption(lesson, solved):
    prices = np.array([fit.model.floorlet(2, 3, [0.001, -0.015, -0.021]) for fit in lesson.choices.values()])
    assert prices[:, 0].max() < 1.05 * prices[:, 0].min()
    assert prices[2, 1] > 5 * prices[0, 1] and prices[0, 2] == 0 < prices[1, 2]
    assert np.ptp([fit.errors["total"] for fit in lesson.choices.values()]) < 0.005


def claim_the_solutions(lesson, solved):
    assert solved.lowest < -5e-4
    first = lesson.cl.model("A1", b1=1, b2=0.1, c1=0.05).on_curve(lesson.market)
    assert first.replace(b2=-0.3).bond_price(2, 7, 0) == approx(first.bond_price(2, 7, 0))
    assert first.caplet(2, 3) == approx(0, abs=1e-14)
