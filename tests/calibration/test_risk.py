import numpy as np
import pytest
import QuantLib as ql

import chaoslab as cl
from chaoslab.plots import plot_risk
from tests.calibration.bumping import bumped, refitted, row_slope, slope
from tests.models.test_hull_white import date, swap, twin


def payer(m):
    return m.swaption(4, 6, 0.045)


def bermudan(m):
    return m.bermudan_swaption([2, 4, 6], 10, 0.04)


@pytest.fixture(scope="module")
def stored(eur):
    study = cl.load_study("eur-2005-01-21")
    return lambda name, to="joint": study.fit(name, to=to, market=eur)


def assert_matches_refits(fit, price, last=True):
    """The largest row and the last of each kind, each to 1% of the largest of its own kind."""
    risks = cl.risk(fit, price)
    for kind, rows in risks.groupby("kind"):
        changes = rows.change.to_numpy()
        for row in {np.abs(changes).argmax(), *[len(changes) - 1] * last}:
            assert changes[row] == pytest.approx(
                row_slope(fit, price, kind, row), abs=0.01 * np.abs(changes).max()
            ), (kind, row)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "to", "price"),
    [
        ("B6", "joint", payer),
        ("B3", "swaptions", payer),  # c3 is on a bound, and gamma's derivatives are differenced
        ("B4", "caplets", lambda m: m.cap(5, 0.03)),  # one term has vanished, and its decay is idle
        ("B1", "swaptions", bermudan),
        ("hull-white", "joint", bermudan),
        ("rational-lognormal", "swaptions", payer),  # k1 is on a bound
        ("libor", "swaptions", payer),  # rho_inf is on a bound, which leaves the etas idle
    ],
)
def test_rows_match_bump_and_refit(stored, name, to, price):
    assert_matches_refits(stored(name, to), price)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("B1", {"weights": {"yields": 30, "caplets": 0.5}, "strike": "market"}),
        ("B1", {"fixed": {"b3": 0.2, "c1": 0.05}}),
        ("B4", {"exact_curve": True}),
        ("B4", {"exact_curve": True, "floor": -0.01, "to": "swaptions", "fixed": {"c1": 0.05}}),
        ("hull-white", {"fixed": {"kappa": 0.05, "c1": 0.3, "b0": 0.045}}),
        ("hull-white", {"fixed": {"kappa": 0.05, "eta": 0.008}}),
    ],
)
def test_settings_are_honoured_and_survive_saving(eur, stored, tmp_path, name, settings):
    cl.calibrate(name, eur, start=stored(name), **settings).to_json(tmp_path / "fit.json")
    assert_matches_refits(cl.read_fit(tmp_path / "fit.json"), payer)


@pytest.mark.slow
def test_where_two_parameters_merge_the_residuals_curvature_decides(eur):
    """At b2 = 0, raising b2 and lowering c1 are the same move to first order: the Jacobian loses a rank."""
    fit = cl.calibrate("B3", eur, exact_curve=True)
    assert abs(fit.params["b2"]) < 1e-3
    assert_matches_refits(fit, payer)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "settings"),
    [("hull-white", {"exact_curve": True}), ("hull-white-piecewise", {}), ("libor-scaled", {})],
)
def test_rivals_on_the_exact_curve(eur, name, settings):
    ends = eur.swaptions.expiry + eur.swaptions.tenor
    market = eur.subset(caplets=eur.caplets.expiry.isin(range(10)), swaptions=ends <= 10)
    assert_matches_refits(cl.calibrate(name, market, starts=1, **settings), payer, last=False)


def test_a_vol_that_also_sets_a_penalty(eur, stored):
    """On an exact curve the highest vol limits how fast sigma may turn, and B4 presses on that limit."""
    fit = cl.calibrate("B4", eur, start=stored("B4"), exact_curve=True)
    vegas = cl.risk(fit, payer).query("kind == 'caplets'").change.to_numpy()
    row = eur.caplets.vol.argmax()
    assert vegas[row] == pytest.approx(row_slope(fit, payer, "caplets", row), rel=0.01)


@pytest.mark.parametrize("name", ["A3", "nelson-siegel"])
def test_a_curve_fit_has_only_yields(eur, name):
    fit = cl.calibrate(name, eur, to="curve", starts=20)
    assert set(cl.risk(fit, lambda m: m.discount(11)).kind) == {"yields"}
    assert_matches_refits(fit, lambda m: m.discount(11))


@pytest.mark.parametrize("name", ["B6", "hull-white"])
def test_rows_are_the_fitted_quotes_and_the_yields_add_up(eur, stored, name):
    fit = stored(name, "swaptions")
    risks, fitted = cl.risk(fit, payer), fit.residuals.query("fitted").reset_index()
    assert list(risks) == ["kind", "expiry", "tenor", "change"]
    assert risks.drop(columns="change").equals(fitted[["kind", "expiry", "tenor"]])
    assert risks.query("kind == 'yields'").change.sum() == pytest.approx(
        slope(fit, payer, lambda size: eur.shifted(level=size)), rel=1e-3
    )


def test_hull_white_matches_quantlib(eur):
    """QuantLib calibrates and prices. Only the Svensson curve under it is ours."""
    quotes = eur.swaptions.query("expiry in (1, 3, 5) and tenor in (2, 5)")[["expiry", "tenor", "vol"]]
    smooth = cl.model("svensson", b0=0.045, b1=-0.024, b2=0.002, b3=0.002, c1=0.5, c2=0.1)
    years = np.arange(1, 13)  # On such a curve, the market's forwards and the model's are the same.
    market = cl.Market(years, smooth.zero_rate(years), swaptions=quotes)
    fit = cl.calibrate("hull-white", market, start=smooth)

    def theirs(market):
        model, curve = twin(refitted(fit, market).replace(kappa=0.05, eta=0.01))
        engine, year, helpers = ql.JamshidianSwaptionEngine(model), ql.Period(1, ql.Years), []
        index = swap(curve, 1, 2, 0.04, 12, True).iborIndex()
        for row in market.swaptions.itertuples():
            terms = round(row.expiry) * year, round(row.tenor) * year, ql.makeQuoteHandle(row.vol), index
            helpers.append(ql.SwaptionHelper(*terms, year, index.dayCounter(), index.dayCounter(), curve))
            helpers[-1].setPricingEngine(engine)
        model.calibrate(helpers, ql.LevenbergMarquardt(), ql.EndCriteria(1000, 100, 1e-12, 1e-12, 1e-12))
        option = ql.Swaption(swap(curve, 4, 10, 0.045, 12, True), ql.EuropeanExercise(date(4)))
        option.setPricingEngine(engine)
        return option.NPV()

    # Twelve yields hardly pin Svensson's six parameters, so one of them bends the fit within 1 bp.
    with pytest.warns(UserWarning, match="10-year yield"):
        risks = cl.risk(fit, payer)
    deltas, vegas = (risks.change[risks.kind == kind].to_numpy() for kind in ("yields", "swaptions"))
    assert 0.01 < abs(row_slope(fit, payer, "yields", 9) / deltas[9] - 1) < 0.05
    parallel = (theirs(market.shifted(level=1e-4)) - theirs(market.shifted(level=-1e-4))) / 2
    assert deltas.sum() == pytest.approx(parallel, rel=1e-3)
    for row, vega in enumerate(vegas):
        up, down = (theirs(bumped(market, "swaptions", row, size)) for size in (1e-3, -1e-3))
        assert vega == pytest.approx((up - down) / 20, abs=0.005 * np.abs(vegas).max())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "price", "gap"), [("B5", payer, 0.05), ("B3", lambda m: m.cap(5, 0.03), 0.01)]
)
def test_a_fit_that_slides_along_its_valley_warns(stored, name, price, gap):
    fit = stored(name)
    with pytest.warns(UserWarning, match="only for tiny moves.*too flat"):
        risks = cl.risk(fit, price)
    row = risks.change.abs().argmax()
    assert abs(row_slope(fit, price, "yields", row) / risks.change[row] - 1) > gap


def test_a_price_that_no_quote_sees_is_refused_with_a_remedy_that_works(eur):
    one_option = eur.subset(caplets=False, swaptions=eur.swaptions.index == 0).to_dict()
    one_option["swaptions"] = {name: 2 * column for name, column in one_option["swaptions"].items()}
    market = cl.Market.from_dict(one_option)
    fit = cl.calibrate("hull-white", market)
    with pytest.raises(cl.InputError, match=r"too flat.*fixed=\{'kappa'"):
        cl.risk(fit, payer)
    assert_matches_refits(cl.calibrate("hull-white", market, start=fit, fixed={"kappa": 0.03}), payer)


@pytest.mark.parametrize(
    ("price", "message"),
    [
        (0.02, "price is 0.02: give a function"),
        (lambda: 1, "price failed on the B1 model, with TypeError"),
        (lambda m: m.model.discount(1), "AttributeError"),
        (lambda m: m.swaption(4, 6, 4.5), "looks like a percentage"),
        (lambda m: m.discount([1, 2]), "returned 2 numbers"),
        (lambda m: m.discount, "must be a number"),
        (lambda m: None, "result of price is None"),
        (lambda m: np.nan, "result of price is nan"),
        (lambda m: np.random.default_rng().random(), "fix the seed"),
    ],
)
def test_a_bad_price_is_named(stored, price, message):
    with pytest.raises(cl.InputError, match=message):
        cl.risk(stored("B1"), price)


def test_only_a_best_fit_has_risks(eur, stored):
    model = stored("B1").model
    with pytest.raises(cl.InputError, match="not its model"):
        cl.risk(model, payer)
    with pytest.raises(cl.InputError, match="not a best fit"):
        cl.risk(cl.evaluate(model.replace(c1=1.2 * model.params["c1"]), eur), payer)


def test_a_constant_has_no_risk(stored):
    assert not cl.risk(stored("B1"), lambda m: 1).change.any()


def test_the_plot_shows_every_row_in_basis_points(stored):
    risks = cl.risk(stored("B1"), payer)
    by_kind = dict(list((1e4 * risks.change).groupby(risks.kind)))
    yields, caplets, swaptions, _ = plot_risk(risks).axes
    assert [bar.get_height() for bar in yields.patches] == pytest.approx(list(by_kind["yields"]))
    assert [bar.get_height() for bar in caplets.patches] == pytest.approx(list(by_kind["caplets"]))
    assert swaptions.images[0].get_array().ravel().tolist() == pytest.approx(list(by_kind["swaptions"]))
    with pytest.raises(cl.InputError, match="the table that risk"):
        plot_risk(stored("B1"))
