"""SymPy's exact curve and floor against the engine's, which shares no formula with it."""

import pytest
import sympy as sp
from scipy.integrate import quad

import chaoslab as cl
from chaoslab import symbolic
from chaoslab.symbolic.notation import K, P, T, floor, g, s, t

RATE, FLOOR, END = -0.004, -0.02, 12.0
MODEL = cl.chaos(cl.exp_poly(1, 0.03), cl.exp_poly([0.2, 0.01], 0.05)).on_curve(
    cl.Market([1, END], [RATE, RATE]), FLOOR
)
FUNCTIONS = {
    sp.Function("alpha"): sp.Lambda(s, sp.exp(-0.03 * s)),
    sp.Function("beta"): sp.Lambda(s, (0.2 + 0.01 * s) * sp.exp(-0.05 * s)),
    P: sp.Lambda(s, sp.exp(-RATE * s)),
}
DERIVED = symbolic.derive(2, exact_curve=True, floor=True)


def concrete(expression, **values):
    """With the model's own A, B and C at the expiry 2 and the maturity 7."""
    z = {
        sp.Function(name)(date): MODEL.z_coefficients(when)[m]
        for m, name in enumerate("ABC")
        for date, when in ((t, 2), (T, 7))
    }
    expression = expression.subs(z).subs(FUNCTIONS).doit().subs(floor, FLOOR)
    return expression.subs(
        {symbol: values[symbol.name] for symbol in expression.free_symbols if symbol.name in values}
    )


def test_the_integrands_and_sigma():
    integrals = [quad(sp.lambdify(s, concrete(f)), 2, 7)[0] for f in DERIVED.integrands.values()]
    assert integrals == pytest.approx(MODEL.z_coefficients(2) - MODEL.z_coefficients(7))
    sigma = concrete(DERIVED.sigma.subs(g(s), sp.sqrt(DERIVED.g_squared)), s=3, W_s=0.5)
    assert float(sigma) == pytest.approx(MODEL.sigma(3, 0.5))


def test_the_potential_the_short_rate_and_a_put():
    assert float(concrete(DERIVED.potential, t=2, W_t=0.5)) == pytest.approx(MODEL.potential(2, 0.5))
    assert float(concrete(DERIVED.short_rate, t=2, W_t=0.5)) == pytest.approx(MODEL.short_rate(2, 0.5))
    put = [float(concrete(c.subs(K, 1.01), t=2, T=7)) for c in DERIVED.put.values()]
    assert put == pytest.approx(MODEL.put_polynomial(2, 7, 1.01).coef)


@pytest.mark.parametrize("factorizable", [False, True])
def test_the_short_rate_is_the_floor_plus_a_square_over_z(factorizable):
    derived = symbolic.derive(2, factorizable=factorizable, floor=-0.02)
    later = {x: sp.Symbol(x.name.replace("s", "t"), **x.assumptions0) for x in derived.sigma.free_symbols}
    square = (derived.short_rate + sp.Rational(1, 50)) * derived.z.subs(T, t)
    assert sp.expand(sp.cancel(square) - derived.sigma.subs(later) ** 2) == 0


def test_the_steps_show_the_floor():
    assert "g^2(s)" in DERIVED.steps().markdown and r"e^{- \ell (T - t)}" in DERIVED.steps().markdown
    assert all(r"e^{- \ell t} Z_{tt}" in x.markdown for x in (DERIVED.put_steps(), DERIVED.swaption_steps()))
    assert "e^{" not in symbolic.derive(2, exact_curve=True).put_steps().markdown
