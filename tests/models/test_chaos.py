import json
import pickle
from math import factorial
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import eval_hermitenorm, roots_hermitenorm, roots_laguerre

import chaoslab as cl
from chaoslab.models.catalogue import CHAOS

REFERENCE = [
    json.loads(line) for line in (Path(__file__).parent / "reference_prices.jsonl").read_text().splitlines()
]
STOCHASTIC = [name for name, structure in CHAOS.items() if structure.order > 1 and name[0] != "B"] + ["B6"]


def random_model(name, seed=0):
    rng, structure = np.random.default_rng([seed, *name.encode()]), CHAOS[name]
    params = {c: rng.uniform(0.03, 0.12) for c in structure.decays}
    for term in structure.terms:
        if term.amplitude != "1":
            params[term.amplitude] = rng.normal() * 0.12 ** abs(term.level) * 0.05**term.power
    return cl.model(name, **params | {"b1": 1.0})


@pytest.mark.parametrize("line", REFERENCE, ids=lambda line: line["model"])
def test_prices_by_nested_quadrature(line):
    model = cl.model(line["model"], **line["params"])
    for price in line["prices"]:
        assert getattr(model, price["call"])(*price["args"]) == pytest.approx(
            price["value"], rel=1e-8, abs=1e-12
        )


@pytest.mark.parametrize("name", STOCHASTIC)
@pytest.mark.parametrize("seed", range(3))
def test_properties_of_random_models(name, seed):
    m, near = random_model(name, seed), {"rel": 1e-9, "abs": 1e-14}
    times, states = np.linspace(0, 60, 61), np.linspace(-12, 12, 25)[:, None]
    assert m.forward_rate(times).min() >= 0
    assert np.diff(m.bond_price(4, 4 + times, states)).max() <= 0

    strikes = m.discount(7) / m.discount(2) * np.array([0.8, 1.0, 1.05])
    parity = m.discount(7) - strikes * m.discount(2)
    assert m.bond_call(2, 7, strikes) - m.bond_put(2, 7, strikes) == pytest.approx(parity, **near)

    rates = m.swap_rate(3, 5) * np.array([0.5, 1.0, 1.5])
    swap = m.discount(3) - m.discount(8) - rates * m.discount(np.arange(4, 9)).sum()
    assert m.swaption(3, 5, rates) - m.swaption(3, 5, rates, payer=False) == pytest.approx(swap, **near)

    puts = (1 + rates / 2) * m.bond_put(3, 3.5, 1 / (1 + rates / 2))
    assert m.caplet(3, 3.5, rates) == pytest.approx(puts, **near)
    assert m.swaption(3, 0.5, rates, period=0.5) == pytest.approx(puts, **near)

    in_sigma = [term for term in m.structure.terms if term.level >= 0]
    twin = m.replace(**{t.amplitude: 7 * (-1) ** t.level * m.params[t.amplitude] for t in in_sigma})
    assert twin.swaption(3, 5, rates) == pytest.approx(m.swaption(3, 5, rates), **near)


@pytest.mark.parametrize("name", ["A3", "A10", "B6", "C4"])
def test_monte_carlo_agrees(name):
    m = random_model(name)
    paths = m.simulate([1, 3], 100_000, seed=1)
    deflator = paths.potential[:, 1] / m.potential(0, 0)
    bonds = m.bond_price(3, np.arange(4, 9), paths.state[:, 1:])
    swaption = np.maximum(1 - bonds[:, -1] - m.swap_rate(3, 5) * bonds.sum(axis=1), 0)
    for payoff, price in [(1, m.discount(3)), (swaption, m.swaption(3, 5))]:
        samples = deflator * payoff
        assert abs(samples.mean() - price) < 4 * samples.std() / np.sqrt(len(samples))
    assert np.array_equal(m.simulate([1, 3], 5, seed=1).state, paths.state[:5])


def custom_model(gamma):
    terms = [cl.exp_poly([0, 0.05], 0.2) + cl.exp_poly(0.1, 0.07), cl.exp_poly([0.02, 0, 1e-4], 0.09)]
    return cl.chaos(cl.exp_poly([1, 0.03], 0.04), *terms, cl.exp_poly(0.01, 0.1), gamma=gamma)


@pytest.mark.slow
@pytest.mark.parametrize(
    "m",
    [random_model("C4"), random_model("C5"), custom_model(None), custom_model(cl.exp_poly([1, 0.1], 0.08))],
    ids=["C4", "C5", "custom", "custom-gamma"],
)
def test_high_orders_by_quadrature_from_the_definition(m):
    gamma = cl.exp_poly([1, 0.1], 0.08) if m.structure.gamma else lambda s: 1.0
    noise, noise_weights = roots_hermitenorm(8)
    nodes, weights = roots_laguerre(70)

    def variance(s):
        return quad(lambda u: gamma(u) ** 2, 0, s)[0]

    def z(t, maturity, states):
        total = 0
        for s, weight in zip(maturity + 6 * nodes, 6 * weights * np.exp(nodes), strict=True):
            q = variance(s)
            x = (states[:, None] + np.sqrt(max(q - variance(t), 0)) * noise) / np.sqrt(q)
            terms = [
                m.coefficient(k)(s) * q ** (k / 2) * eval_hermitenorm(k, x) / factorial(k)
                for k in range(m.order)
            ]
            total += weight * sum(terms) ** 2 @ noise_weights
        return total

    t, strike, grid = 2, m.discount(7) / m.discount(2), np.cos(np.linspace(0, np.pi, 2 * m.order - 1)) * 4
    states = grid * np.sqrt(variance(t))
    payoff = np.polynomial.Polynomial.fit(grid, strike * z(t, t, states) - z(t, 7, states), len(grid) - 1)
    kinks = [root.real for root in payoff.roots() if abs(root) < 12]
    integral = quad(lambda x: max(payoff(x), 0) * np.exp(-x * x / 2), -12, 12, points=kinks, limit=200)[0]
    expected = integral / np.sqrt(2 * np.pi) / z(0, 0, np.zeros(1))[0]
    assert m.bond_put(2, 7, strike) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", ["A2", "A9", "B6"])
def test_the_potential_has_drift_r_and_volatility_lambda(name):
    m, t, x, h = random_model(name), 3.0, 0.7, 1e-3
    v = m.potential(t, x)
    gamma = np.sqrt((m.state_variance(t + h) - m.state_variance(t - h)) / (2 * h))
    up, down = m.potential(t, x + h), m.potential(t, x - h)
    drift = (m.potential(t + h, x) - m.potential(t - h, x)) / (2 * h) + gamma**2 * (up - 2 * v + down) / (
        2 * h * h
    )
    assert m.short_rate(t, x) == pytest.approx(-drift / v, rel=1e-5)
    assert m.short_rate(t, x) == pytest.approx(m.sigma(t, x) ** 2 / v)
    assert m.market_price_of_risk(t, x) == pytest.approx(-gamma * (up - down) / (2 * h * v), rel=1e-5)
    slope = np.log(m.bond_price(t, 9 - h, x) / m.bond_price(t, 9 + h, x)) / (2 * h)
    assert m.future_forward_rate(t, 9, x) == pytest.approx(slope, rel=1e-6)


def test_first_chaos_and_expired_options_are_worth_their_intrinsic_value():
    m = random_model("A2")
    assert m.bond_put(2, 7, [0.1, 0.99]) == pytest.approx([0, 0.99 * m.discount(2) - m.discount(7)])
    assert m.caplet_vol(2, 2.25) == pytest.approx(0, abs=1e-12)
    m = random_model("B6")
    assert m.swaption(0, 2, 0.001) == pytest.approx(1 - m.discount(2) - 0.001 * m.discount([1, 2]).sum())


def test_a_cap_is_its_caplets_and_prices_broadcast():
    m, starts = random_model("B6"), np.arange(1, 8) / 4
    assert m.cap([1, 2], 0.05) == pytest.approx(np.cumsum(m.caplet(starts, starts + 0.25, 0.05))[[2, 6]])
    grid = m.swaption([[1], [5]], [1, 2.5, 10])
    assert grid.shape == (2, 3)
    assert grid[1, 1] == pytest.approx(m.swaption(5, 2.5))
    assert isinstance(m.discount(1), float) and isinstance(m.swaption_vol(1, 1), float)
    assert m.swaption([], 1).shape == m.discount([]).shape == (0,)


def test_rates_survive_where_prices_underflow():
    m = cl.chaos(cl.exp_poly(1, 20.0))
    assert [m.zero_rate(0), m.zero_rate(100), m.forward_rate(100)] == pytest.approx([40] * 3)


def test_models_are_immutable_values():
    m = random_model("B6")
    assert pickle.loads(pickle.dumps(m)) == m != m.replace(b2=0.5)
    with pytest.raises(TypeError):
        m.params["b2"] = 0.5
    with pytest.raises(AttributeError):
        m.name = "B5"
