import numpy as np
import pytest

import chaoslab as cl


@pytest.fixture(scope="module")
def fit(eur):
    return cl.calibrate("B4", eur, starts=4)


def test_contract_errors_are_those_of_the_markets_strikes(fit, eur):
    quotes = eur.caplets
    prices = fit.model.caplet(quotes.expiry, quotes.expiry + quotes.tenor, quotes.strike)
    assert fit.contract_errors["caplets"] == pytest.approx(np.sqrt(np.mean((prices / quotes.price - 1) ** 2)))
    assert fit.contract_errors == cl.evaluate(fit.model, eur, strike="market").errors != fit.errors


def test_every_summary_names_both_errors(fit):
    for text, digits in ((repr(fit), 3), (fit._repr_html_(), 3), (fit.plot().get_suptitle(), 2)):
        text = text.replace("&#x27;", "'")
        assert f"{fit.errors['total']:.{digits}%} error at the model's own forward" in text
        assert f"{fit.contract_errors['total']:.{digits}%} on the market's contracts" in text


def test_one_error_is_enough_where_the_strikes_agree(fit, eur):
    exact = cl.evaluate(fit.model.on_curve(eur, floor=-0.01), eur)
    for same in (exact, cl.evaluate(fit.model, eur, strike="market")):
        assert "own forward" not in repr(same) and "error on the market's contracts" in repr(same)
    assert repr(exact).startswith("B4 (exact curve, floor -1%) on")
    assert f"N = {6 + len(eur.yields)}, of which {len(eur.yields)} are the market's yields" in repr(exact)


def test_the_two_aics_differ_by_the_constant_shown(fit):
    n = fit.residuals.fitted.sum()
    assert f"2N - 2L less {n * (1 + np.log(2 * np.pi)):.2f}" in repr(fit)
