"""The two synthetic histories.

The quotes come from a three-factor Gaussian short rate, r = MEAN + x1 + x2 + x3 with
dx_i = -KAPPA_i x_i dt + SIGMA_i dW_i, plus noise. No model in chaoslab has this form, so none
can win by having made the data. The numbers are round guesses, fitted to nothing, and the
dates are in 2050 so that nobody takes them for real.
"""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

from chaoslab.maths.arrays import Array
from chaoslab.maths.black import bachelier, black_vol

MEAN = 0.055
KAPPA = np.array([0.08, 0.4, 1.5])
SIGMA = np.array([0.008, 0.009, 0.008])
CORRELATION = np.array([[1.0, -0.2, -0.3], [-0.2, 1.0, -0.5], [-0.3, -0.5, 1.0]])
START = np.array([-0.005, -0.02, 0.005])
FIRST_FRIDAY, WEEKS = date(2050, 1, 7), 26

COVARIANCE = CORRELATION * np.outer(SIGMA, SIGMA)
PAIRS = KAPPA[:, None] + KAPPA


def decayed(rate: Array, time: Array | float) -> Array:
    """The integral of exp(-rate s) from 0 to `time`."""
    return -np.expm1(-rate * time) / rate


def discount(x: Array, maturities: Array) -> Array:
    """exp(-mean + variance / 2) of the integral of r."""
    t = maturities[:, None, None]
    overlap = t - decayed(KAPPA[:, None], t) - decayed(KAPPA, t) + decayed(PAIRS, t)
    variance = (COVARIANCE / np.outer(KAPPA, KAPPA) * overlap).sum(axis=(1, 2))
    return np.exp(-MEAN * maturities - decayed(KAPPA, maturities[:, None]) @ x + variance / 2)


def option_vol(x: Array, expiry: float, tenor: float, period: float) -> float:
    """The Black vol at the money, treating the swap rate as linear in the factors."""
    dates = expiry + np.arange(0, tenor + period / 2, period)
    prices = discount(x, dates)
    slopes = -prices[:, None] * decayed(KAPPA, dates[:, None] - expiry)
    annuity = period * prices[1:].sum()
    rate = (prices[0] - prices[-1]) / annuity
    exposure = (slopes[0] - slopes[-1] - rate * period * slopes[1:].sum(axis=0)) / annuity
    normal_vol = np.sqrt(exposure @ (COVARIANCE * decayed(PAIRS, expiry)) @ exposure / expiry)
    return float(black_vol(bachelier(rate, rate, normal_vol, expiry), rate, rate, expiry))


def weekly_states(rng: np.random.Generator) -> dict[date, Array]:
    shock = np.linalg.cholesky(COVARIANCE * decayed(PAIRS, 7 / 365))
    states, x = {}, START
    for week in range(WEEKS):
        states[FIRST_FRIDAY + timedelta(weeks=week)] = x
        x = x * np.exp(-KAPPA * 7 / 365) + shock @ rng.standard_normal(3)
    return states


def strips() -> list[str]:
    """60 strips that age. Each is always a little rich or cheap (1.5 bp), and noisy too (1 bp)."""
    rng = np.random.default_rng(1)
    rows, richness = [], rng.normal(0, 0.00015, 60)
    for day, x in weekly_states(rng).items():
        maturities = np.round(0.75 + 0.5 * np.arange(60) - (day - FIRST_FRIDAY).days / 365, 3)
        prices = discount(x, maturities) * np.exp(-maturities * (richness + rng.normal(0, 0.0001, 60)))
        rows += [f"{day},discount,,{t:g},{p:.4f}" for t, p in zip(maturities, prices, strict=True)]
    return rows


def options() -> list[str]:
    """14 yields, 19 caplets and 20 swaptions. The level of vols wanders by 2% a week; each errs by 1%."""
    rng = np.random.default_rng(2)
    maturities = np.array([0.25, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20])
    terms = [("caplet_vol", expiry, 0.25, 0.25) for expiry in np.arange(0.75, 10, 0.5)]
    terms += [("swaption_vol", expiry, tenor, 1.0) for expiry in (0.5, 1, 2, 3, 5) for tenor in (1, 2, 5, 10)]
    rows, level = [], 1.0
    for day, x in weekly_states(rng).items():
        rows += [
            f"{day},discount,,{t:g},{p:.6f}" for t, p in zip(maturities, discount(x, maturities), strict=True)
        ]
        for kind, expiry, tenor, period in terms:
            vol = level * option_vol(x, expiry, tenor, period) * np.exp(rng.normal(0, 0.01))
            rows.append(f"{day},{kind},{expiry:g},{tenor:g},{vol:.4f}")
        level *= np.exp(rng.normal(0, 0.02))
    return rows


def remake(folder: Path) -> None:
    for name, make in (("synthetic-strips", strips), ("synthetic-options", options)):
        (folder / f"{name}.csv").write_text("\n".join(["date,kind,expiry,tenor,value", *make()]) + "\n")
