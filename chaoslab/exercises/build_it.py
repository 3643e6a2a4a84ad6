"""What the "Build it" checks of lessons 03 to 09 share. The right answers come from the package's models."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from chaoslab.exercises.marking import Unanswered, Wrong, expect, expect_function, require
from chaoslab.maths.arrays import Array
from chaoslab.maths.black import normal_density
from chaoslab.maths.hermite import hermite
from chaoslab.models.chaos import ChaosModel

S = np.linspace(0, 30, 301) ** 2  # the times at which the lessons hold a function's values
Case = tuple[ChaosModel, Sequence[float], Sequence[float], str]  # model, dates, cash, and a hint


def expect_factors(answer: Any, model: ChaosModel, hints: dict[str, str]) -> None:
    """`answer(alpha, beta, ...)` must return the model's Z. `hints` has one for each factor, by name."""
    require(callable(answer), "Pass the function itself to check, with no brackets after its name.")
    Z = answer(*(model.coefficient(k)(S) for k in range(model.order)))
    if Z is ...:
        raise Unanswered
    require(callable(Z), f"Return one function of T: give tail a list of the {len(hints)} integrands.")
    maturities = np.array([0.0, 2.0, 7.0, 20.0])
    rows, right = np.asarray(Z(maturities), dtype=float), model.z_coefficients(maturities)
    require(rows.shape == right.shape, f"Your Z(T) should have {len(hints)} rows: {', '.join(hints)}.")
    require(not np.allclose(rows, right[::-1], rtol=1e-4), f"Put the rows in the order {', '.join(hints)}.")
    require(not np.allclose(rows, right / right[0, 0], rtol=1e-4), "Do not divide by A(0): that comes later.")
    for row, wanted, (name, hint) in zip(rows, right, hints.items(), strict=True):
        scaled = [(k * wanted, f"Your {name} is {k:g} times what it should be. {hint}") for k in (0.5, 2, 4)]
        expect(row, wanted, f"The first wrong row is {name}. {hint}", mistakes=scaled, rtol=1e-4, digits=None)


def expect_option(answer: Any, cases: Sequence[Case]) -> None:
    """`answer(Z, dates, cash)` must price each case. The general slips show on the first."""
    for number, (model, dates, cash, hint) in enumerate(cases):
        arguments = model.z_coefficients, np.array(dates, dtype=float), np.array(cash, dtype=float)
        slips = _option_slips() if number == 0 else []
        try:
            expect_function(answer, option_price, [arguments], hint, mistakes=slips, rtol=1e-4, atol=1e-9)
        except (ValueError, TypeError, IndexError) as error:
            if number == 0:
                raise
            raise Wrong(f"{hint} Yours raised {type(error).__name__}: {error}") from error


def option_price(Z: Callable[..., Array], dates: Array, cash: Array) -> float:
    return _positive_area(_payoff(Z, dates, cash, np.sqrt(dates[0]), dates[0]))


_Z, _STEP = np.linspace(-10, 10, 20_001, retstep=True)


def _payoff(Z: Callable[..., Array], dates: Array, cash: Array, deviation: float, variance: float) -> Array:
    """p(z) n(z) dz / A(0) on a fine grid, when W is `deviation` times z and H_2 is W^2 less `variance`."""
    portfolio = Z(dates) @ cash
    p = portfolio @ hermite(len(portfolio), deviation * _Z, np.asarray(variance))
    return p * normal_density(_Z) * _STEP / Z(0)[0]


def _positive_area(payoff: Array) -> float:
    return float(np.maximum(payoff, 0).sum())


def _option_slips() -> list[tuple[Callable[..., float], str]]:
    def with_state(deviation: Callable[[float], float], variance: Callable[[float], float]) -> Any:
        return lambda Z, d, c: _positive_area(_payoff(Z, d, c, deviation(d[0]), variance(d[0])))

    return [
        (lambda Z, d, c: option_price(Z, d, c) * Z(0)[0], "That is E[p(z)+]. Divide it by A(0), Z(0)[0]."),
        (
            lambda Z, d, c: option_price(Z, d, c) * Z(0)[0] / Z(d[0])[0],
            "Divide by A at time 0, not by A at the expiry.",
        ),
        (lambda Z, d, c: option_price(Z, d, -c), "You kept the pieces on which p is negative."),
        (
            lambda Z, d, c: Z(d)[0] @ c / Z(0)[0],
            "That is the whole area, E[p(z)]. The holder refuses the pieces on which p is negative.",
        ),
        (with_state(lambda t: 1, lambda t: 1), "The expiry is missing: W_t is sqrt(t) times z."),
        (with_state(lambda t: t, lambda t: t * t), "t is the variance of W_t, so W_t is sqrt(t) times z."),
        (
            with_state(np.sqrt, lambda t: 0),
            "You used plain powers of W_t. The factors multiply Hermite polynomials, such as W_t^2 - t.",
        ),
    ]
