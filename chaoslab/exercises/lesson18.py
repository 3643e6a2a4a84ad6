"""Checks for lesson 18: two factors."""

from typing import Any

import numpy as np

from chaoslab.exercises.marking import expect_function
from chaoslab.maths.arrays import Array
from chaoslab.models.catalogue import model


def exercise_2(bond: Any) -> None:
    def mixed(share: Any) -> Any:
        def price(first: Any, second: Any, t: float, end: float, w1: Array, w2: Array) -> Array:
            v1, v2 = share(first, t, w1), share(second, t, w2)
            return (v1 * first.bond_price(t, end, w1) + v2 * second.bond_price(t, end, w2)) / (v1 + v2)

        return price

    right, plain = mixed(lambda m, t, w: m.potential(t, w)), mixed(lambda m, t, w: 1.0)
    first = model("B4", b1=1, b2=0.2, b3=0.05, c1=0.03, c2=0.1, c3=0.08)
    second = model("B1", b1=0.5, b2=0, b3=0.3, b4=0, c1=0.02, c2=0.06)
    expect_function(
        bond,
        right,
        [(first, second, 2.0, 7.0, 0.8, -1.5), (first, second, 5.0, 6.0, -1.0, 2.0)],
        "A factor's Z is its potential times its bond price. Add the two, and divide by both potentials.",
        mistakes=[
            (plain, "That is a plain average. Weight each bond by its factor's potential."),
            (lambda *terms: 2 * plain(*terms), "That adds the bond prices. Add the Z's, then divide."),
            (mixed(lambda m, t, w: m.potential(0, 0)), "Use the potentials at time t, in the given states."),
            (lambda *terms: right(*terms[:5], terms[4]), "The second factor has its own state, w2."),
        ],
    )


def exercise_3(two_hedges: Any) -> None:
    def right(s: Array) -> Array:
        return np.linalg.solve(s[:, [0, 4]], s[:, 2])

    expect_function(
        two_hedges,
        right,
        [np.random.default_rng(0).normal(0.005, 0.003, (2, 5))],
        "There is one equation for each factor: near * s[:, 0] + far * s[:, 4] = s[:, 2].",
        mistakes=[
            (lambda s: right(s)[::-1], "Give the near forward's amount first."),
            (lambda s: np.linalg.solve(s[:, [0, 4]].T, s[:, 2]), "Your matrix is transposed."),
        ],
    )


def exercise_4(averaged: Any) -> None:
    expect_function(
        averaged,
        lambda z: z * [[1], [0], [0]],
        [np.random.default_rng(0).random((3, 6))],
        "Row m multiplies the Hermite polynomial He_m(z). Which of those has a mean that is not zero?",
        mistakes=[
            (lambda z: 0 * z, "That removes the factor, and changes today's curve. Keep its mean."),
            (lambda z: z * [[1], [0], [1]], "He_2 is z^2 - 1, so its mean is zero too."),
            (lambda z: z[0], "That is the right row. Keep the shape, with zeros in the others."),
        ],
    )
