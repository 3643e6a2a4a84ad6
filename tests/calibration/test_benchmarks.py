from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import least_squares

import chaoslab as cl
from chaoslab.calibration.calibrate import evaluate
from chaoslab.market import Market
from tests.remake import smile as synthetic_smile

CURVE = dict(b0=0.045, b1=-0.024, b2=0.002, b3=0.001, c1=0.6, c2=0.1)
TRUE = {
    "hull-white": dict(kappa=-0.02, eta=0.006),
    "rational-lognormal": dict(k1=0.8, k2=1.5, eta=0.4),
    "libor": dict(vol_b1=0.11, vol_b2=0.03, vol_b3=0.2, vol_c1=0.7, rho_inf=0.25, eta1=0.7, eta2=0.4),
}
DATA = Path(__file__).resolve().parents[2] / "data"


def market_of(m, normal=False):
    """The model's own quotes, half of the swaptions away from the money."""
    maturities, resets = np.arange(1, 81) / 4, np.arange(1.0, 11)
    expiry, tenor = (grid.ravel() for grid in np.meshgrid([1, 2, 5, 10], [1, 2, 5, 10]))
    strike = m.swap_rate(expiry, tenor) * np.tile([1, 1.1, 1, 0.9], 4)
    caplets = dict(expiry=resets, tenor=0.25 + 0 * resets, vol=m.caplet_vol(resets, resets + 0.25))
    vol = m.swaption_vol(expiry, tenor, strike, normal=normal)
    swaptions = dict(expiry=expiry, tenor=tenor, strike=strike, vol=vol, normal=[normal] * 16)
    return Market(maturities, m.zero_rate(maturities), caplets, swaptions, synthetic=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", TRUE)
@pytest.mark.parametrize("normal", [False, True])
def test_recovers_the_parameters_behind_its_own_quotes(name, normal):
    fit = cl.calibrate(name, market_of(cl.model(name, **CURVE, **TRUE[name]), normal))
    assert fit.errors["total"] < 1e-4
    assert {key: fit.params[key] for key in TRUE[name]} == pytest.approx(TRUE[name], rel=0.01)


def test_hull_white_reaches_quantlibs_fit(eur):
    """QuantLib 1.44 on the exact curve: 2.75%, with kappa 0.0266 and eta 0.00710."""
    fit = cl.calibrate("hull-white", eur, "swaptions")
    assert fit.errors["swaptions"] == pytest.approx(0.0275, abs=1e-4)
    assert (fit.params["kappa"], fit.params["eta"]) == pytest.approx((0.0266, 0.0071), rel=0.01)


def test_rational_lognormal_is_no_worse_than_scipy_on_the_public_prices(eur):
    fit = cl.calibrate("rational-lognormal", eur, "swaptions")
    quotes = eur.options("swaptions")

    def errors(x):
        m = fit.model.replace(k1=x[0], k2=x[1], eta=x[2])
        return m.swaption(quotes.expiry, quotes.tenor) / quotes.price - 1

    ends = [least_squares(errors, x, bounds=(0, [1, 50, 3])).fun for x in ([0.3, 5, 0.2], [0.9, 0.5, 1])]
    assert fit.errors["swaptions"] <= min(np.sqrt(np.mean(end**2)) for end in ends) * (1 + 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_libor_on_caplets_has_ten_parameters_and_positive_vols(eur, seed):
    fit = cl.calibrate("libor", eur, "caplets", seed)
    assert fit.model.n_params == 10
    assert "swaptions" not in fit.errors
    assert fit.model.instantaneous_vol([0, 1, 10]).min() > 0
    assert fit.params == pytest.approx(cl.calibrate("libor", eur, "caplets", starts=100).params, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "pins",
    [
        {"rho_inf": 0.25},
        {"eta1": 0.7},
        {"eta2": 0.4},
        {"eta1": 0.7, "eta2": 0.4},
        {"vol_b1": 0.11, "vol_c1": 0.7},
    ],
)
def test_libor_pins_leave_the_rest_free(pins):
    market = market_of(cl.model("libor", **CURVE, **TRUE["libor"]))
    fit = cl.calibrate("libor", market, starts=6, fixed=pins)
    assert fit.errors["total"] < 1e-4
    assert pins.items() <= fit.params.items()


@pytest.mark.parametrize("name", TRUE)
def test_a_refit_follows_the_market(eur, name):
    moved = eur.shifted(level=0.002, vol_level=0.1)
    refit = cl.calibrate(name, moved, start=cl.calibrate(name, eur, starts=6))
    assert refit.errors["total"] == pytest.approx(
        cl.calibrate(name, moved, starts=6).errors["total"], rel=0.005
    )


def test_negative_rates_suit_hull_white_but_not_libor():
    market = market_of(cl.model("hull-white", **CURVE, kappa=0.05, eta=0.006), normal=True)
    quotes = market.swaptions[["expiry", "tenor", "vol", "normal"]]
    market = Market(market.maturities, market.yields - 0.035, swaptions=quotes)
    assert cl.calibrate("hull-white", market).errors["swaptions"] < 0.02
    with pytest.raises(cl.InputError, match="hull-white"):
        cl.calibrate("libor", market)


def test_a_bad_pin_is_named(eur):
    with pytest.raises(cl.InputError, match="k1 is 2"):
        cl.calibrate("rational-lognormal", eur, fixed={"k1": 2})
    with pytest.raises(cl.InputError, match="no valid correlation"):
        cl.calibrate("libor", eur, fixed={"rho_inf": 0.9, "eta1": 1})


@pytest.mark.slow
def test_quotes_with_strikes_enter_a_chaos_fit():
    market = cl.load("synthetic-smile")
    level = market.subset(caplets=market.caplets.at_the_money, swaptions=market.swaptions.at_the_money)
    fit = cl.calibrate("B6", market)
    assert market.synthetic and len(market.swaptions) == 7 * len(level.swaptions)
    assert fit.errors["total"] < 0.7 * evaluate(cl.calibrate("B6", level).model, market).errors["total"]


def test_the_synthetic_smile_is_what_its_script_makes_and_is_sabr():
    import QuantLib as ql

    assert (DATA / "synthetic-smile.csv").read_text().splitlines()[1:] == synthetic_smile.rows()
    for strike in 0.02, 0.045, 0.07:
        expected = ql.sabrVolatility(strike, 0.045, 5, 0.04, 0.5, 0.35, -0.2)
        assert synthetic_smile.sabr_vol(0.045, strike, 5) == pytest.approx(expected, rel=1e-10)
