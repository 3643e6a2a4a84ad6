import numpy as np
from pytest import approx

import chaoslab as cl


def claim_the_fit_is_the_packages(page, _):
    assert (len(page.market.yields), len(page.market.caplets), len(page.market.swaptions)) == (18, 77, 60)
    total = np.linalg.norm(page.residuals(page.b6(page.best), page.market))
    assert total == approx(page.package.errors["total"], rel=1e-3)
    assert page.best == approx(list(page.package.params.values())[1:], abs=2e-3)


def claim_the_lower_orders_are_special_cases(page, _):
    alpha, beta, none = np.exp(-0.03 * page.S), 0.2 * np.exp(-0.05 * page.S), 0 * page.S
    second, third = page.three_functions(alpha, beta), page.five_functions(alpha, beta, none)
    put = np.array([5.0, 10.0]), np.array([0.8, -1])
    assert page.option(third, *put) == approx(page.quadratic_option(second, *put))
    first = page.five_functions(alpha, none, none)
    assert first(10)[0] / first(0)[0] == approx(page.discount(alpha, 10))


def claim_the_slider_recalibrates(page, _):
    page.refit.set(level=0.005)
    theirs = cl.calibrate("B6", page.market.shifted(level=0.005), start=page.package)
    assert f"{theirs.errors['total']:.2%}" in page.refit.text
    expiry, vols = page.refit.figure.axes[1].lines[1].get_data()
    assert vols / 100 == approx(theirs.model.caplet_vol(expiry, expiry + 0.25), rel=0.01)
