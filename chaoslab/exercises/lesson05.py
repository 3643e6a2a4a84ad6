"""Checks for lesson 05, options in second chaos."""

from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from chaoslab.exercises.lesson04 import BANK
from chaoslab.exercises.marking import expect
from chaoslab.maths.black import normal_density


def exercise_1(call: Any) -> None:
    right = BANK.bond_call(5, 10, 0.84)
    expect(
        call,
        right,
        "The call's polynomial is -p. Where is that positive?",
        mistakes=[
            (BANK.bond_put(5, 10, 0.84), "That is the put. The call is exercised in the other states."),
            *((sign * right * BANK.potential(0, 0), "Divide the area by V0.") for sign in (1, -1)),
            (1e4 * right, "That is in basis points. Give it per unit notional."),
        ],
        rtol=1e-4,
    )


def exercise_3(digital: Any, expiry: float = 5) -> None:
    """The lesson asks at 15 years, where both pieces count. Older copies of it ask at 5, and do not say."""
    low, high = BANK.swaption_polynomial(expiry, 1, 0.035).roots()
    total, discount = BANK.potential(0, 0), BANK.discount(expiry)

    def price(start: float, end: float) -> float:
        return quad(lambda z: BANK.potential(expiry, np.sqrt(expiry) * z) * normal_density(z), start, end)[0]

    left, right = price(-np.inf, low) / total, price(high, np.inf) / total
    chance = 1 - ndtr(high) + ndtr(low)
    one_piece = "That is one piece of the exercise region. The rate is above the strike beyond both roots."
    expect(
        digital,
        left + right,
        "Integrate V against the bell curve where the caplet is exercised, and divide by V0.",
        mistakes=[
            (left, one_piece),
            (right, one_piece),
            (discount - left - right, "Between the roots the rate is below the strike. Go outside them."),
            ((left + right) * total, "Divide the area by V0."),
            (chance, "That is the probability of being paid. A price weights each state by V / V0."),
            (chance * discount, "V differs from state to state, so it must go inside the integral."),
        ],
        rtol=1e-4,
    )


def exercise_4(strike: Any) -> None:
    cheapest = minimize_scalar(lambda w: BANK.bond_price(5, 6, w), bounds=(0, 100)).fun
    expect(
        strike,
        1 / cheapest - 1,
        "Write the discriminant of model.swaption_polynomial(5, 1, k) as a function of k, and find its zero.",
        mistakes=[
            (-np.log(cheapest), "That rate is continuously compounded. A caplet's is simple: 1 / P - 1."),
            (1 / BANK.bond_price(5, 6, 1e9) - 1, "There the parabola turns over, but it still has roots."),
        ],
        rtol=5e-5,
        digits=5,
    )
