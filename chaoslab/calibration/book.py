"""The fitted options, laid out so that many chaos models price them all in a few array operations."""

from dataclasses import dataclass

import numpy as np

from chaoslab.calibration.objective import Objective
from chaoslab.maths.arrays import Array
from chaoslab.maths.positive_part import partial_moments, rough_partial_moments
from chaoslab.maths.schedule import shared_dates

_FIELDS = ("expiry", "tenor", "period", "strike", "at_the_money", "payer", "price")
# A book costs its options times its dates, so one that is larger than usual is cut into short ones.
_LONGEST_BOOK, _SHORT_BOOK = 200, 50


@dataclass(frozen=True, eq=False)
class Book:
    """The fitted options as swaps on one list of dates: `legs` maps Z to floating legs, then annuities."""

    dates: Array
    legs: Array
    gradient_legs: Array
    expiry: Array
    strike: Array
    follows_model: Array
    sign: Array
    price: Array
    scale: Array
    rough: bool

    @classmethod
    def of(cls, columns: list[Array], strikes_follow: bool, rough: bool) -> "Book":
        expiry, tenor, period, strike, at_the_money, payer, price, scale = columns
        dates, index, accruals = shared_dates(expiry, tenor, period)
        option, legs = np.arange(len(expiry)), np.zeros((len(dates), 2, len(expiry)))
        legs[index[:, 0], 0, option], legs[index[:, -1], 0, option] = 1.0, -1.0
        np.add.at(legs[:, 1], (index[:, 1:], option[:, None]), accruals)
        flat, sign = legs.reshape(len(dates), -1), np.where(payer, 1.0, -1.0)
        gradient_legs = flat.astype(np.float32) if rough else flat
        return cls(
            dates,
            flat,
            gradient_legs,
            expiry,
            strike,
            at_the_money & strikes_follow,
            sign,
            price,
            scale,
            rough,
        )

    def prices(self, z: Array, variance: Array, growths: dict[int, Array]) -> Array:
        """Prices, then their derivatives, as [row, 1 + parameter, option].

        `z` is Z_m at `dates` over V_0, then its derivatives, as [row, 1 + parameter, m, date]. `variance`
        is Q at each expiry, and `growths` holds the derivatives of log Q by parameter.
        """
        rows, _, count, dates = z.shape
        floating, annuity = np.split(z[:, 0].reshape(-1, dates) @ self.legs, 2, axis=1)
        floating, annuity = floating.reshape(rows, count, -1), annuity.reshape(rows, count, -1)
        strike = np.where(self.follows_model, floating[:, 0] / annuity[:, 0], self.strike)[:, None]

        root = np.sqrt(variance)
        powers = np.empty(floating.shape)  # sign Q^(m/2)
        powers[:, 0] = self.sign
        for m in range(1, count):
            powers[:, m] = powers[:, m - 1] * root
        payoff = (floating - strike * annuity) * powers
        moments = (rough_partial_moments if self.rough else partial_moments)(
            payoff.transpose(0, 2, 1)
        ).transpose(0, 2, 1)

        # How the price answers to each coefficient of each leg, with the strike following the model.
        weights = moments * powers
        weights = np.concatenate([weights, -strike * weights], axis=2)
        pull = self.follows_model * np.einsum("smn,smn->sn", moments * powers, annuity) / annuity[:, 0]
        weights[:, 0] -= np.hstack([pull, -strike[:, 0] * pull])
        precision = self.gradient_legs.dtype
        legs = z[:, 1:].astype(precision).reshape(-1, dates) @ self.gradient_legs
        both = np.einsum(
            "skmn,smn->skn", legs.reshape(rows, -1, *weights.shape[1:]), weights.astype(precision)
        )
        worth = (moments * payoff).sum(axis=1, keepdims=True)
        values = np.concatenate([worth, np.add(*np.split(both, 2, axis=2))], axis=1)
        degrees = np.arange(count)[:, None]
        for column, growth in growths.items():
            values[:, 1 + column] += growth * (moments * payoff * degrees).sum(axis=1) / 2
        return values


def books(objective: Objective, rough: bool, thin: bool) -> list[Book]:
    parts = []
    for kind in objective.options:
        quotes = objective.market.options(kind)
        place = np.column_stack(
            [np.sqrt(quotes.expiry), np.sqrt(quotes.tenor), 100 * (quotes.strike - quotes.forward)]
        )
        rows, stands_for = representatives(place, 14 if thin else len(quotes))
        scale = objective.scale(kind) * np.sqrt(stands_for)
        parts.append([*(getattr(quotes, field)[rows] for field in _FIELDS), scale])
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    count = len(columns[0])
    size = count if count <= _LONGEST_BOOK else _SHORT_BOOK
    return [
        Book.of([column[first : first + size] for column in columns], objective.strike == "model", rough)
        for first in range(0, count, size)
    ]


def representatives(places: Array, count: int) -> tuple[Array, Array]:
    """Up to `count` well-spread rows of `places`, and how many rows are nearest to each."""
    if count >= len(places):
        return np.arange(len(places)), np.ones(len(places))
    chosen, distances = [0], []
    for _ in range(count):
        distances.append(np.linalg.norm(places - places[chosen[-1]], axis=1))
        chosen.append(int(np.argmax(np.min(distances, axis=0))))
    return np.array(chosen[:-1]), np.bincount(np.argmin(distances, axis=0), minlength=count)
