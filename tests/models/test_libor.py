import numpy as np
import pytest
from scipy.integrate import quad

import chaoslab as cl

CURVE = dict(b0=0.045, b1=-0.024, b2=0.002, b3=0.001, c1=0.3, c2=0.1)
VOL = dict(vol_b1=0.11, vol_b2=0.03, vol_b3=0.2, vol_c1=0.7)
TEN = cl.model("libor", **CURVE, **VOL)
FULL = cl.model("libor", **CURVE, **VOL, rho_inf=0.25, eta1=0.7, eta2=0.4)


def sigma(u):
    return 0.11 + (0.03 + 0.2 * u) * np.exp(-0.7 * u)


def printed_correlation(index, n=80):
    i, j = index[:, None], index
    first = i * i + j * j + i * j - 3 * n * i - 3 * n * j + 3 * i + 3 * j + 2 * n * n - n - 4
    second = i * i + j * j + i * j - n * i - n * j - 3 * i - 3 * j + 3 * n + 2
    return np.exp(-abs(j - i) / (n - 1) * (-np.log(0.25) + (0.7 * first - 0.4 * second) / (n - 2) / (n - 3)))


def covariance(resets, start, end):
    t, weights = np.polynomial.legendre.leggauss(30)
    vols = sigma(resets[:, None] - start - (end - start) * (t + 1) / 2)
    return printed_correlation(4 * resets) * ((vols * weights) @ vols.T) * (end - start) / 2


def test_correlation_is_the_papers_and_stays_valid_beyond_it():
    resets, wider = np.arange(1, 81) / 4, np.linspace(0, 60, 200)
    assert FULL.correlation(resets[:, None], resets) == pytest.approx(printed_correlation(4 * resets))
    assert FULL.correlation(0.25, 20) == pytest.approx(0.25)
    matrix = FULL.correlation(wider[:, None], wider)
    assert np.linalg.eigvalsh(matrix).min() > 0
    assert np.all(np.diff(matrix[0]) < 0)


@pytest.mark.parametrize("m", [TEN, FULL])
@pytest.mark.parametrize("expiry", [1 / 12, 2, 25])
def test_caplets_follow_black_with_a_flat_smile(m, expiry):
    expected = np.sqrt(quad(lambda u: sigma(u) ** 2, 0, expiry)[0] / expiry)
    strikes = m.swap_rate(expiry, 0.25) * np.array([0.9, 1, 1.1])
    assert m.caplet_vol(expiry, expiry + 0.25, strikes) == pytest.approx(expected, rel=1e-9)


def test_quarterly_swaptions_follow_rebonato_term_by_term():
    resets = 3 + np.arange(24) / 4
    terms = FULL.discount(resets + 0.25) * FULL.swap_rate(resets, 0.25)
    expected = np.sqrt(terms @ covariance(resets, 0, 3) @ terms / 3) / terms.sum()
    assert FULL.swaption_vol(3, 6, period=0.25) == pytest.approx(expected, rel=1e-10)


def simulated_swaption(m, expiry, tenor, pairs=4000, seed=0):
    """An annual swaption at the money, from quarterly forwards under the expiry's forward measure."""
    rng, resets = np.random.default_rng(seed), expiry + np.arange(4 * tenor) / 4
    today = m.swap_rate(resets, 0.25)
    logs, shock = np.log(today), 0.0
    for start in np.arange(0, expiry, 0.5):
        cov = covariance(resets, start, start + 0.5)
        noise = rng.standard_normal((pairs, len(resets))) @ np.linalg.cholesky(cov).T
        noise = np.vstack([noise, -noise])

        def drift(logs, cov=cov):
            return 1 / (1 + 4 * np.exp(-logs)) @ np.triu(cov)

        moved, first = logs + noise - np.diag(cov) / 2, drift(logs)
        logs, shock = moved + (first + drift(moved + first)) / 2, shock + noise
    bonds = np.cumprod(1 / (1 + np.exp(logs) / 4), axis=1)[:, 3::4]
    payoff = np.abs(1 - bonds[:, -1] - m.swap_rate(expiry, tenor) * bonds.sum(axis=1)) / 2
    # The control variate is the size of a Gaussian, whose mean is known.
    weights = today * m.discount(resets)
    control = np.abs(shock @ weights) - np.sqrt(2 / np.pi * weights @ covariance(resets, 0, expiry) @ weights)
    payoff, control = (values.reshape(2, -1).mean(axis=0) for values in (payoff, control))
    samples = m.discount(expiry) * (payoff - np.polyfit(control, payoff, 1)[0] * control)
    return samples.mean(), samples.std() / np.sqrt(pairs)


SWAPTIONS = [(1, 1), (1, 10), (5, 5), (10, 10)]


@pytest.mark.slow
@pytest.mark.parametrize(("expiry", "tenor"), SWAPTIONS)
def test_annual_swaptions_agree_with_a_simulation_on_a_flat_curve(expiry, tenor):
    flat = FULL.replace(b1=0, b2=0, b3=0)
    price, error = simulated_swaption(flat, expiry, tenor)
    assert error < 0.001 * price
    assert flat.swaption(expiry, tenor) == pytest.approx(price, rel=0.01)


@pytest.mark.parametrize(("expiry", "tenor"), SWAPTIONS)
def test_on_a_steep_curve_rebonato_errs_only_by_its_frozen_weights(expiry, tenor):
    """The formula ignores that the weights move with the forwards, which costs 1.5% at 1 x 10 here."""
    resets = expiry + np.arange(4 * tenor) / 4
    bumped = FULL.swap_rate(resets, 0.25) * (1 + 1e-6 * np.eye(len(resets) + 1, len(resets), k=-1))
    bonds = np.cumprod(1 / (1 + bumped / 4), axis=1)[:, 3::4]
    rates = (1 - bonds[:, -1]) / bonds.sum(axis=1)
    moving = (rates[1:] / rates[0] - 1) / 1e-6
    vol = np.sqrt(moving @ covariance(resets, 0, expiry) @ moving / expiry)
    bias = FULL.swaption_vol(expiry, tenor) / vol
    assert abs(bias - 1) < 0.02
    assert FULL.swaption(expiry, tenor) / bias == pytest.approx(
        simulated_swaption(FULL, expiry, tenor)[0], rel=0.01
    )


def test_mixed_periods_price_alike_together_and_alone():
    terms = [(0.1, 2.3, 1.0), (4, 1, 1 / 12), (2, 0.25, 0.25), (7, 6, 0.5)]
    expiry, tenor, period = np.transpose(terms)
    assert FULL.swaption(expiry, tenor, 0.03, period) == pytest.approx(
        [FULL.swaption(a, b, 0.03, c) for a, b, c in terms]
    )


def test_bond_options_are_caplets_and_keep_parity():
    assert TEN.bond_put(2, 2.5, 1 / 1.02) * 1.02 == pytest.approx(TEN.caplet(2, 2.5, 0.04))
    expiry, maturity, strike = np.array([[2, 7, 0.8], [2, 7, 0], [2, 2, 0.9], [0, 3, 0.95], [1, 2, 1.1]]).T
    gap = FULL.bond_call(expiry, maturity, strike) - FULL.bond_put(expiry, maturity, strike)
    assert gap == pytest.approx(FULL.discount(maturity) - strike * FULL.discount(expiry))


def test_ten_or_thirteen_parameters():
    assert (TEN.n_params, FULL.n_params) == (10, 13)
    with pytest.raises(cl.InputError, match="ten-parameter"):
        TEN.swaption(1, 5)
    with pytest.raises(cl.InputError, match="also needs eta1, eta2"):
        cl.model("libor", **CURVE, **VOL, rho_inf=0.3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"rho_inf": 0.3, "eta1": -1, "eta2": 1}, "no valid correlation"),
        ({"rho_inf": 0.9}, "no valid correlation"),
        ({"rho_inf": 30}, "rho_inf is 30"),
        ({"vol_b1": 11}, "percentage"),
        ({"vol_c1": 0}, "vol_c1"),
        ({"b1": -0.08}, "not positive"),
    ],
)
def test_bad_parameters_are_named(change, words):
    with pytest.raises(cl.InputError, match=words):
        FULL.replace(**change).swaption(0.5, 2)
