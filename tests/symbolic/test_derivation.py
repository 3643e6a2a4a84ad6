"""The derivations against the paper, and the numerical engine against the derivations."""

import re
from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad, quad_vec

import chaoslab as cl
from chaoslab import symbolic
from chaoslab.symbolic.notation import K, Notation, T, dates, n, s, t, z

alpha, beta, delta = (sp.Function(name)(s) for name in ("alpha", "beta", "delta"))
CASES = [(order, factorizable) for order in range(1, 6) for factorizable in (False, True)]


def test_second_chaos_integrands_are_the_papers():
    Q = sp.Symbol("Q_s", positive=True)
    expected = {"A": alpha**2 + beta**2 * Q, "B": 2 * alpha * beta, "C": beta**2}
    assert symbolic.derive(2, factorizable=True).integrands == expected


def test_third_chaos_integrands_are_the_papers():
    expected = {
        "A": alpha**2 + s * beta**2 + s**2 * delta**2 / 2,
        "B": sp.expand(2 * beta * (alpha + s * delta)),
        "C": beta**2 + alpha * delta + s * delta**2,
        "D": beta * delta,
        "E": delta**2 / 4,
    }
    third = symbolic.derive(3)
    assert third.integrands == expected
    assert third.coefficients["D"] == sp.Integral(beta * delta, (s, T, sp.oo))


@pytest.mark.parametrize(("order", "put", "swaption"), [(2, "a", "b"), (3, "c", "d"), (4, "p", "q")])
def test_option_coefficients_add_up_to_the_payoffs(order, put, swaption):
    derived = symbolic.derive(order)
    Z = sp.Lambda(T, derived.z.subs(Notation(order, False).state(t), sp.sqrt(t) * z))
    swap = Z(t) - Z(dates[2]) - K * sum((dates[j] - dates[j - 1]) * Z(dates[j]) for j in (1, 2))
    for letter, found, payoff in [(put, derived.put, K * Z(t) - Z(T)), (swaption, derived.swaption, swap)]:
        total = sum(found[f"{letter}{k}"].subs(n, 2).doit() * z**k for k in range(2 * order - 1))
        assert sp.expand(total - payoff) == 0


@cache
def worked_example(order, factorizable):
    """A random model, its Q, and the derived Z_m(T) by quadrature."""
    rng = np.random.default_rng(order)
    functions = [
        cl.exp_poly(rng.normal(size=2) * [1, 0.1] * 0.3**k, rng.uniform(0.05, 0.2)) for k in range(order)
    ]
    model = cl.chaos(*functions, gamma=cl.exp_poly([1, 0.2], 0.15) if factorizable else None)
    notation = Notation(order, factorizable)
    u = sp.Symbol("u")
    Q = (
        sp.lambdify(u, _gamma_squared_primitive(u).subs(u, 0) - _gamma_squared_primitive(u))
        if factorizable
        else float
    )
    integrands = list(symbolic.derive(order, factorizable=factorizable).integrands.values())
    f = sp.lambdify([*notation.sigma_functions, notation.variance(s)], integrands)

    @cache
    def Z(maturity):
        density = lambda x: np.array(f(*(a(x) for a in functions), Q(x)))  # noqa: E731
        return quad_vec(density, maturity, 900, points=[30, 100, 300], epsrel=1e-12, epsabs=0)[0]

    return model, notation, Q, Z


def _gamma_squared_primitive(u):
    """The integral of ((1 + 0.2 v) exp(-0.15 v))^2 from u to infinity, by parts."""
    square = (1 + 0.2 * u) ** 2
    return sp.exp(-0.3 * u) * sum(square.diff(u, k) / 0.3 ** (k + 1) for k in range(3))


def numbers(formulas, notation, Z, values):
    """Formulas in A, B, ... with numbers for the symbols and quadrature for the functions."""
    functions = list(notation.z_functions.values())
    found = []
    for formula in formulas:
        formula = formula.xreplace({n: 2}).doit().xreplace(values)
        calls = {f: Z(float(f.args[0]))[functions.index(f.func)] for f in formula.atoms(*functions)}
        found.append(float(formula.xreplace(calls)))
    return np.array(found)


@pytest.mark.slow
@pytest.mark.parametrize(("order", "factorizable"), CASES)
def test_engine_has_the_derived_coefficients(order, factorizable):
    model, notation, Q, Z = worked_example(order, factorizable)
    derived = symbolic.derive(order, factorizable=factorizable)
    values = {
        t: 3.0,
        T: 7.0,
        K: 0.08,
        dates[0]: 3.0,
        dates[1]: 5.0,
        dates[2]: 7.0,
        notation.variance(t): Q(3.0),
    }
    values = {key: sp.Float(value) for key, value in values.items()}
    np.testing.assert_allclose(model.z_coefficients(7.0), Z(7.0), rtol=1e-9)
    put = numbers(derived.put.values(), notation, Z, values | {K: sp.Float(0.8)})
    np.testing.assert_allclose(model.put_polynomial(3, 7, 0.8).coef, put, rtol=1e-8)
    swaption = numbers(derived.swaption.values(), notation, Z, values)
    np.testing.assert_allclose(model.swaption_polynomial(3, 4, 0.08, period=2).coef, swaption, rtol=1e-8)
    later, now = (
        numbers([derived.z], notation, Z, values | {notation.state(t): sp.Float(-1.3), T: sp.Float(end)})[0]
        for end in (7, 3)
    )
    assert model.bond_price(3, 7, -1.3) == pytest.approx(later / now, rel=1e-9)


@pytest.mark.parametrize("order", range(2, 6))
def test_engine_prices_the_derived_polynomial(order):
    model, notation, _, Z = worked_example(order, False)
    strike = Z(7.0)[0] / Z(3.0)[0]
    values = {t: sp.Float(3), T: sp.Float(7), K: sp.Float(strike)}
    p = np.polynomial.Polynomial(numbers(symbolic.derive(order).put.values(), notation, Z, values))
    kinks = [root.real for root in p.roots() if abs(root) < 12]
    area = quad(lambda x: max(p(x), 0) * np.exp(-x * x / 2), -12, 12, points=kinks, epsrel=1e-11)[0]
    assert area > 0
    assert model.bond_put(3, 7, strike) == pytest.approx(area / np.sqrt(2 * np.pi) / Z(0.0)[0], rel=1e-8)


def test_steps_use_the_papers_notation():
    second, third = symbolic.derive(2, factorizable=True), symbolic.derive(3)
    assert r"C(T)\,\big(R_{t}^{2} - Q_{t}\big)" in second._repr_markdown_()
    assert r"\widetilde{D}(T) &= \int_T^\infty \beta(s) \delta(s)\,ds" in third.steps().markdown
    assert r"c_{4} &= t^{2}\,\big(K \widetilde{E}(t) - \widetilde{E}(T)\big)" in third.put_steps().markdown
    assert r"b_{2} &= Q_{t}\,\big(C(t) - C({T}_{n}) - K \sum" in second.swaption_steps().markdown


@pytest.mark.parametrize("order", [1, 3, 5])
def test_line_breaks_leave_every_bracket_paired(order):
    derived = symbolic.derive(order)
    text = (derived.steps() + derived.put_steps() + derived.swaption_steps()).markdown
    assert text.count(r"\big(") == text.count(r"\big)")
    for line in text.splitlines():
        assert len(re.findall(r"\\left\b", line)) == len(re.findall(r"\\right\b", line))


def test_show_sorts_by_powers_and_breaks_long_lines():
    assert r"y &= 1 + 2\,z + z^{2}" in symbolic.show({"y": (z + 1) ** 2}, by=z).markdown
    assert symbolic.show({"y": sp.expand((z + t + K) ** 7)}).markdown.count(r"&\quad") >= 3
