"""Hull-White with a piecewise volatility, and the shifted LIBOR model with a scale for each forward."""

import pickle

import numpy as np
import pytest
import QuantLib as ql

import chaoslab as cl
from chaoslab.market import Market
from tests.models.test_hull_white import date, swap, twin

TIMES = np.array([0.5, 1, 2, 3, 5, 7, 10, 15, 20, 31])
POSITIVE = Market(TIMES, 0.045 - 0.02 * np.exp(-TIMES / 4))
NEGATIVE = Market(TIMES, 0.01 - 0.016 * np.exp(-TIMES / 6))
ETAS = dict(eta_1y=0.004, eta_30m=0.011, eta_5y=0.007, eta_10y=0.009)
VOL = dict(vol_b1=0.11, vol_b2=0.03, vol_b3=0.2, vol_c1=0.7, rho_inf=0.25, eta1=0.7, eta2=0.4)
SCALES = dict(scale_2y=0.8, scale_3y=1.3, scale_6y=1.0)


def piecewise(market=POSITIVE, kappa=0.03):
    return cl.model("hull-white-piecewise", curve=market, kappa=kappa, **ETAS)


def quantlib_price(m, market, underlying, exercise):
    """QuantLib's GSR model is Hull-White with stepped volatility."""
    curve = twin(cl.model("hull-white", curve=market, kappa=0.03, eta=0.01))[1]
    etas = [ql.QuoteHandle(ql.SimpleQuote(eta)) for eta in ETAS.values()]
    kappa = [ql.QuoteHandle(ql.SimpleQuote(m.params["kappa"]))]
    theirs = ql.Gsr(curve, [date(t) for t in (1, 2.5, 5)], etas, kappa, 20.0)
    option = ql.Swaption(swap(curve, *underlying), exercise)
    option.setPricingEngine(ql.Gaussian1dSwaptionEngine(theirs, 256, 7.0))
    return option.NPV()


@pytest.mark.parametrize(("market", "kappa"), [(POSITIVE, 0.03), (POSITIVE, 0.3), (NEGATIVE, -0.02)])
def test_piecewise_swaptions_match_quantlib(market, kappa):
    m = piecewise(market, kappa)
    for expiry, tenor, payer in (0.5, 2, True), (2, 5, False), (5, 5, True), (12, 3, True):
        strike = float(m.swap_rate(expiry, tenor)) + 0.001
        terms = expiry, expiry + tenor, strike, 12, payer
        expected = quantlib_price(m, market, terms, ql.EuropeanExercise(date(expiry)))
        assert m.swaption(expiry, tenor, strike, payer=payer) == pytest.approx(expected, rel=1e-4)


def test_piecewise_bermudan_matches_quantlib():
    m, exercise = piecewise(), ql.BermudanExercise([date(t) for t in range(1, 7)])
    expected = quantlib_price(m, POSITIVE, (1, 7, 0.04, 12, True), exercise)
    assert m.bermudan_swaption(range(1, 7), 7, 0.04) == pytest.approx(expected, rel=1e-4)


def test_a_spell_with_no_volatility_adds_no_variance():
    m = piecewise().replace(eta_5y=0.0)
    assert m.state_variance([0, 3, 5]) == pytest.approx([0, *[m.state_variance(2.5)] * 2])
    assert m.swaption(3, 4, 0.04) <= m.bermudan_swaption([3, 4, 5], 7, 0.04) < m.swaption(6, 7, 0.04)


def test_with_one_knot_each_is_the_papers_model():
    terms = [0.5, 2, 10], [1, 10, 5], 0.04
    flat = cl.model("hull-white-piecewise", curve=POSITIVE, kappa=0.1, eta_2y=0.007)
    plain = cl.model("hull-white", curve=POSITIVE, kappa=0.1, eta=0.007)
    assert flat.swaption(*terms) == pytest.approx(plain.swaption(*terms), rel=1e-12)
    flat = cl.model("libor-scaled", curve=POSITIVE, **VOL, shift=0, scale_2y=1)
    plain = cl.model("libor", curve=POSITIVE, **VOL)
    assert flat.swaption(*terms) == pytest.approx(plain.swaption(*terms), rel=1e-12)


def test_a_scaled_caplet_is_quantlibs_shifted_black():
    m = cl.model("libor-scaled", curve=NEGATIVE, **VOL, shift=0.02, **SCALES)
    hump = ql.AbcdFunction(VOL["vol_b2"], VOL["vol_b3"], VOL["vol_c1"], VOL["vol_b1"])
    for reset, scale in (0.5, 0.8), (2.5, 1.05), (3, 1.3), (9, 1.0):
        deviation = scale * hump.variance(0, reset, reset) ** 0.5
        forward, paid = float(m.swap_rate(reset, 0.25)), float(NEGATIVE.discount(reset + 0.25))
        expected = ql.blackFormula(ql.Option.Call, -0.002, forward, deviation, paid / 4, 0.02)
        assert m.caplet(reset, reset + 0.25, -0.002) == pytest.approx(expected, rel=1e-9)


def test_a_scaled_swaption_agrees_with_simulated_forwards():
    """Four steps of the shifted quarterly forwards, under the expiry's forward measure."""
    m = cl.model("libor-scaled", curve=NEGATIVE, **VOL, shift=0.02, **SCALES)
    rng, resets = np.random.default_rng(0), 2 + np.arange(12) / 4
    lifted, scales = m.swap_rate(resets, 0.25) + 0.02, np.interp(resets, [2, 3, 6], [0.8, 1.3, 1.0])
    for middle in np.arange(0.25, 2, 0.5):
        vols = scales * m.instantaneous_vol(resets - middle)
        cov = 0.5 * np.outer(vols, vols) * m.correlation(resets[:, None], resets)
        drift = (lifted / (4 + lifted - 0.02)) @ np.triu(cov) - np.diag(cov) / 2
        lifted = lifted * np.exp(drift + rng.multivariate_normal(0 * resets, cov, 100_000))
    bonds = np.cumprod(1 / (1 + (lifted - 0.02) / 4), axis=1)[:, 3::4]
    strike = m.swap_rate(2, 3)
    price = m.discount(2) * np.abs(1 - bonds[:, -1] - strike * bonds.sum(axis=1)).mean() / 2
    assert m.swaption(2, 3) == pytest.approx(price, rel=0.01)


def test_the_curve_is_the_markets_and_is_part_of_the_model():
    m = piecewise()
    assert m.discount([0.3, 7, 12.5]) == pytest.approx(POSITIVE.discount([0.3, 7, 12.5]), rel=1e-13)
    assert m.n_params == 5 + len(TIMES)
    assert m == pickle.loads(pickle.dumps(m)) == m.on_curve(POSITIVE) != m.on_curve(NEGATIVE)
    assert m.on_curve(NEGATIVE).replace(kappa=0.1) == piecewise(NEGATIVE, 0.1)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("hull-white-piecewise", dict(kappa=0.03), "also needs eta_1y"),
        ("hull-white-piecewise", dict(kappa=0.03, eta=0.01), "Did you mean 'eta_1y'"),
        ("hull-white-piecewise", dict(kappa=0.03, eta_1y=0.01, eta_12m=0.01), "same date"),
        ("hull-white-piecewise", dict(kappa=0.03, eta_1y=0.01, eta_2y=0.7), "looks like a percentage"),
        ("hull-white-piecewise", dict(kappa=0.03, eta_1y=0.01, curve="eur"), "market is 'eur'"),
        ("libor-scaled", dict(VOL, shift=2, scale_1y=1), "shift is 2"),
        ("libor-scaled", dict(VOL, shift=0.02, scale_1y=-1), "scale_1y is -1"),
        ("libor-scaled", dict(VOL, shift=0.001, scale_1y=1), "larger shift"),
    ],
)
def test_bad_parameters_are_named(name, params, message):
    with pytest.raises(cl.InputError, match=message):
        cl.model(name, **{"curve": NEGATIVE} | params).swaption(0.5, 2)
