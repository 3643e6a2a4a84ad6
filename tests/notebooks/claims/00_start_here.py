"""What the tour says in words."""

import numpy as np
from pytest import approx


def claim_the_opening_fit(lesson, solved):
    fit, market = lesson.panels.Tour().fit, lesson.market
    assert fit.params == approx(lesson.fit.params, rel=5e-3) and len(fit.params) == 9
    assert len(fit.residuals) == 155
    assert set(market.swaptions.expiry) == {1, 2, 3, 4, 5, 10} and set(market.swaptions.tenor) == set(
        range(1, 11)
    )
    assert fit.errors["total"] == approx(0.06, abs=0.005)
    assert fit.contract_errors["total"] == approx(0.23, abs=0.005)


def claim_what_the_controls_do(lesson, solved):
    tour = lesson.panels.Tour()
    b6, starts = tour.fit, lesson.market.caplets.expiry.to_numpy()
    tour.set(level=0.01)
    assert tour.fit.errors["total"] < 1.1 * b6.errors["total"]
    tour.reset()
    tour.set(model="B1")
    assert tour.fit.errors["yields"] > 3 * b6.errors["yields"]
    tour.set(model="hull-white")
    assert tour.fit.errors["yields"] < b6.errors["yields"]
    peaks = [fit.model.caplet_vol(starts, starts + 0.25).argmax() for fit in (tour.fit, b6)]
    assert peaks[0] == 0 < peaks[1]

    tour.reset()
    for vol_level in np.arange(0.02, 0.21, 0.02):
        tour.set(vol_level=vol_level)
    dragged = tour.fit
    assert "Change of valley" in tour.text and dragged.params["b5"] * b6.params["b5"] < 0
    tour.buttons["search"].widget.click()
    assert "full search" in tour.text and tour.fit.errors["total"] == approx(
        dragged.errors["total"], rel=2e-3
    )
