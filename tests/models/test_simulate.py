"""Every one-state model's paths, against its closed forms."""

import numpy as np
import pytest

import chaoslab as cl
from chaoslab.models.chaos import Paths

CURVE = dict(b0=0.045, b1=-0.024, b2=0.002, b3=0.001, c1=0.3, c2=0.1)
WORLDS = {
    "hull-white": cl.model("hull-white", **CURVE, kappa=0.03, eta=0.007),
    "fast reversion": cl.model("hull-white", **CURVE, kappa=0.3, eta=0.015),
    "negative reversion": cl.model("hull-white", **CURVE, kappa=-0.02, eta=0.006),
    "piecewise": cl.model("hull-white-piecewise", **CURVE, kappa=0.03, eta_1y=0.004, eta_3y=0.01),
    "rational": cl.model("rational-lognormal", **CURVE, k1=0.9, k2=1.5, eta=0.3),
    "chaos": cl.model("B1", b1=1, b2=0.0402, b3=0.239, b4=0.0492, c1=0.0415, c2=0.101),
}


def assert_mean(samples, expected):
    error = samples.std() / np.sqrt(len(samples))
    assert error < 0.02 * expected
    assert samples.mean() == pytest.approx(expected, abs=4 * error)


@pytest.mark.parametrize("world", WORLDS.values(), ids=WORLDS)
def test_deflated_payoffs_average_to_their_prices(world):
    paths = world.simulate([0, 2, 5], 40_000, seed=1)
    assert type(paths) is Paths
    deflator = paths.potential / paths.potential[:, :1]
    ten_year = world.bond_price(paths.times, 10, paths.state)
    assert ten_year[:, 0] == pytest.approx(world.discount(10))
    for i in (1, 2):
        t = paths.times[i]
        assert_mean(deflator[:, i] * ten_year[:, i], world.discount(10))
        assert_mean(deflator[:, i] * paths.short_rate[:, i], world.discount(t) * world.forward_rate(t))
    bonds = world.bond_price(5, np.arange(6, 11), paths.state[:, 2:])
    payer = np.maximum(1 - bonds[:, -1] - 0.045 * bonds.sum(axis=1), 0)
    assert_mean(deflator[:, 2] * payer, world.swaption(5, 5, 0.045))


@pytest.mark.parametrize("name", ["hull-white", "fast reversion", "negative reversion"])
def test_hull_whites_short_rate_has_the_ornstein_uhlenbeck_covariance(name):
    kappa, eta = (WORLDS[name].params[key] for key in ("kappa", "eta"))
    early, late = WORLDS[name].simulate([2, 5], 40_000).short_rate.T
    variance = eta**2 * (1 - np.exp(-4 * kappa)) / (2 * kappa)
    assert np.cov(early, late)[0] == pytest.approx([variance, variance * np.exp(-3 * kappa)], rel=0.04)
