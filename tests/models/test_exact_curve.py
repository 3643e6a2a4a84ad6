import pickle

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import roots_hermitenorm

import chaoslab as cl
from chaoslab.models.catalogue import placed
from tests.models.test_chaos import random_model

FLOOR = -0.03
Z, BELL = roots_hermitenorm(12)
BELL = BELL / BELL.sum()
CUSTOM = cl.chaos(
    cl.exp_poly([1, 0.1], 0.04) + cl.exp_poly(0.5, 0.6),
    None,
    cl.exp_poly(0.05, 0.05),
    gamma=cl.exp_poly([1, 0.2], 0.05),
)


@pytest.fixture(scope="module")
def negative(eur):
    return cl.Market(eur.maturities, eur.yields - 0.035, name="lowered", synthetic=True)


@pytest.fixture(params=["A2", "B1", "B3", "B6", "C4", "custom"])
def old(request):
    return CUSTOM if request.param == "custom" else random_model(request.param)


@pytest.fixture
def model(old, negative):
    return old.on_curve(negative, floor=FLOOR)


def test_the_curve_is_the_markets_and_level_past_it(model, negative):
    end = negative.maturities[-1]
    t = np.linspace(0, end, 401)
    assert model.discount(negative.maturities) == pytest.approx(negative.discounts, abs=1e-14)
    assert model.forward_rate(t) == pytest.approx(negative.forward_rate(t), abs=1e-13)
    assert model.forward_rate([end + 1e-6, 40, 500]) == pytest.approx(negative.forward_rate(end))
    t = np.append(t, [25, 80])
    assert model.bond_price(0, t, 0) == pytest.approx(model.discount(t), rel=1e-11)
    assert model.future_forward_rate(0, t, 0) == pytest.approx(model.forward_rate(t), abs=1e-11)


def test_sigma_is_the_old_one_times_a_function_of_time(model, old):
    ratio = model.sigma([0.5, 3, 12], Z[:, None]) / old.sigma([0.5, 3, 12], Z[:, None])
    assert ratio / ratio[0] == pytest.approx(1.0)


@pytest.mark.parametrize("t", [2.0, 24.0])
def test_the_potential_is_the_variance_still_to_come(model, negative, t):
    state, knots = 0.7 * np.sqrt(model.state_variance(t)), negative.maturities
    edges = np.union1d(knots[knots > t], np.geomspace(t, 900, 300))
    x, w = np.polynomial.legendre.leggauss(12)
    half = np.diff(edges)[:, None] / 2
    s = (edges[:-1, None] + half * (1 + x)).ravel()
    later = state + np.sqrt(model.state_variance(s) - model.state_variance(t)) * Z[:, None]
    variance = BELL @ model.sigma(s, later) ** 2 @ (half * w).ravel()
    assert model.potential(t, state) == pytest.approx(np.exp(-FLOOR * t) * variance, rel=1e-6)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(("expiry", "strike"), [(3, -0.005), (18, None), (24, 0.02)])
def test_swaptions_by_quadrature_over_the_state(old, negative, exact, expiry, strike):
    m = placed(old, negative if exact else None, FLOOR)
    z, step = np.linspace(-9, 9, 6001, retstep=True)
    state = np.sqrt(m.state_variance(expiry)) * z
    bonds = m.bond_price(expiry, expiry + np.arange(1, 6)[:, None], state)
    swap = 1 - bonds[-1] - (strike or m.swap_rate(expiry, 5)) * bonds.sum(axis=0)
    weights = m.potential(expiry, state) / m.potential(0, 0) * np.exp(-(z**2) / 2) * step / np.sqrt(2 * np.pi)
    assert weights.sum() == pytest.approx(m.discount(expiry), rel=1e-10)
    assert m.swaption(expiry, 5, strike) == pytest.approx(weights @ swap.clip(0), rel=2e-5, abs=1e-12)


@pytest.mark.parametrize("exact", [True, False])
def test_a_caplet_by_monte_carlo_on_the_bank_account(negative, exact):
    """Discounts at the short rate and weights by the price of risk, so the potential plays no part."""
    m, count = placed(random_model("B6"), negative if exact else None, FLOOR), 8000
    paths = m.simulate(np.linspace(0, 2, 41), count, seed=1)
    risk = m.market_price_of_risk(paths.times[:-1], paths.state[:, :-1])
    rates = (paths.short_rate[:, 1:] + paths.short_rate[:, :-1]) / 2
    deflator = np.exp(-(0.05 * (rates + risk**2 / 2) + risk * np.diff(paths.state)).sum(axis=1))
    value = deflator * (1 - (1 + m.swap_rate(2, 1)) * m.bond_price(2, 3, paths.state[:, -1])).clip(0)
    assert value.mean() == pytest.approx(m.caplet(2, 3), abs=3 * value.std() / np.sqrt(count))
    assert paths.short_rate.min() >= FLOOR


@pytest.mark.parametrize("t", [3.0, 30.0])
def test_the_price_of_risk_is_the_potentials_volatility(model, t):
    speed = np.diff(model.state_variance([t - 1e-4, t + 1e-4]))[0] / 2e-4
    slope = np.diff(np.log(model.potential(t, [0.3 - 1e-5, 0.3 + 1e-5])))[0] / 2e-5
    assert model.market_price_of_risk(t, 0.3) == pytest.approx(-slope * np.sqrt(speed), rel=1e-5, abs=1e-9)


def test_a_model_on_its_own_curve_keeps_its_prices():
    old, t = random_model("B6"), np.linspace(0.25, 20, 80)
    moved = old.on_curve(cl.Market(t, old.zero_rate(t)))
    assert moved.swaption([1, 5, 10], 5) == pytest.approx(old.swaption([1, 5, 10], 5), rel=1e-6)


def test_a_sigma_that_nearly_vanishes_is_still_integrated(eur):
    old = cl.model("B1", b1=1, b2=-1.25, b3=0.18, b4=-0.22, c1=0.1, c2=0.1)

    def integrand(s):
        alpha, beta = 1 - 1.25 * s, 0.18 - 0.22 * s
        return eur.forward_rate(s) * eur.discount(s) * 2 * alpha * beta / (alpha**2 + beta**2 * s)

    z = old.on_curve(eur).z_coefficients([0.6, 1.0])[1]
    assert z[0] - z[1] == pytest.approx(quad(integrand, 0.6, 1.0, points=[0.8], limit=200)[0], abs=1e-10)


def test_smiles_and_bermudans_reach_below_zero(negative):
    m = random_model("B6").on_curve(negative, floor=FLOOR)
    table = cl.smile(m, 1, 2, [-0.031, -0.008, -0.005], normal=True)
    assert table.price[0] == 0 and (table.vol[1:] > 0).all()
    assert m.bermudan_swaption([2], 7, -0.002) == pytest.approx(m.swaption(2, 5, -0.002), rel=1e-5)
    assert m.bermudan_swaption([18, 22], 25, 0.01) > m.swaption([18, 22], [7, 3], 0.01).max()


def test_it_is_a_value(eur, negative):
    old = random_model("B4")
    m = old.on_curve(negative, floor=FLOOR)
    assert pickle.loads(pickle.dumps(m)).caplet(2, 3) == m.caplet(2, 3)
    assert m.replace(b2=0.3).caplet(2, 3) == old.replace(b2=0.3).on_curve(negative, FLOOR).caplet(2, 3)
    assert m.on_curve(eur) == old.on_curve(eur)
    assert len({old, m, old.on_curve(eur), old.on_curve(eur, FLOOR), placed(old, None, FLOOR)}) == 5
    assert m.n_params == 6 + len(negative.maturities)


def test_a_forward_below_the_floor_is_refused_with_a_floor_that_works():
    market = cl.Market([1, 2, 3, 5], [0.01, 0.012, 0.006, 0.012])
    t = np.linspace(0, 5, 5001)
    lowest = t[market.forward_rate(t).argmin()]
    with pytest.raises(cl.InputError, match=f"at {lowest:.3g} years is -0.*floor=-0.015"):
        CUSTOM.on_curve(market)
    assert CUSTOM.on_curve(market, floor=-0.015).floor == -0.015


@pytest.mark.parametrize(("floor", "words"), [(-2, "-0.02"), (np.nan, "floor"), ("low", "floor")])
def test_bad_floors(eur, floor, words):
    with pytest.raises(cl.InputError, match=words):
        CUSTOM.on_curve(eur, floor)


def test_a_history_is_not_a_curve():
    with pytest.raises(cl.InputError, match="one day"):
        CUSTOM.on_curve(cl.load("ust-monthly"))
