"""Checks for lesson 08, fitting the curve."""

from typing import Any

import numpy as np

from chaoslab.calibration.calibrate import calibrate
from chaoslab.calibration.likelihood import price_variance
from chaoslab.exercises.marking import expect, expect_function
from chaoslab.files.datasets import load
from chaoslab.market import Market


def exercise_1(cost: Any) -> None:
    def squared(p: Any, d: Any) -> Any:
        return (0.0005 * d) ** 2 / price_variance(p, d)

    expect_function(
        cost,
        lambda p, d: squared(p, d) / 2,
        [(0.99, 0.25), (0.78, 5.0), (0.22, 30.0)],
        "Turn 5 bp of yield into a miss in the log price, and put it into the last term of L.",
        mistakes=[
            (squared, "L has a factor of one half in front."),
            (lambda p, d: squared(p, d) / 2 / d**2, "That is 5 bp of price. A yield's miss grows d times."),
            (
                lambda p, d: np.sqrt(squared(p, d)),
                "That is the miss in standard deviations. What does L lose?",
            ),
        ],
    )


def exercise_2(starts_needed: Any) -> None:
    def exact(chance: float) -> float:
        return np.log(0.01) / np.log(1 - chance)

    expect_function(
        starts_needed,
        lambda chance: np.ceil(exact(chance)),
        [0.25, 0.025, 0.003],
        "Find the chance that all n starts fail, and make it at most 0.01.",
        mistakes=[
            (exact, "Starts come in whole numbers: round up."),
            (lambda chance: np.floor(exact(chance)), "That is one too few to reach 99%: round up."),
            (lambda chance: np.ceil(0.99 / chance), "Chances do not add. Multiply the chances of failing."),
        ],
    )


def exercise_4(miss_in_bp: Any) -> None:
    history: Any = load("ust-monthly")
    market = history["2007-06-30"]
    fit = calibrate("A14", Market(market.maturities[:-1], market.yields[:-1]))
    miss = fit.model.zero_rate(30) - market.yields[-1]
    expect(
        miss_in_bp,
        10_000 * miss,
        "Fit A14 to all but the last yield, and compare its zero_rate(30) with market.yields[-1].",
        mistakes=[(miss, "That is a decimal. One basis point is 0.0001.")],
        rtol=0.1,  # the summit is flat, so another seed gives a slightly different curve
    )
