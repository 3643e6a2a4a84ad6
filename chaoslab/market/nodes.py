"""Checks on the maturities and yields that a market is made from."""

import numpy as np
from numpy.typing import ArrayLike

from chaoslab.errors import InputError
from chaoslab.maths.arrays import Array, as_floats, refuse

LONGEST_MATURITY, LOWEST_RATE = 150.0, -0.1


def read_only(values: ArrayLike) -> Array:
    array = np.array(values)
    array.flags.writeable = False
    return array


def checked_nodes(maturities: ArrayLike, yields: ArrayLike) -> tuple[Array, Array, list[str]]:
    """Sorted, distinct, positive maturities with their yields, and a note on what was left out."""
    t, y = as_floats("maturities", maturities), as_floats("yields", yields)
    if t.ndim != 1 or t.shape != y.shape:
        raise InputError(
            f"maturities has shape {t.shape} and yields {y.shape}: give two lists of one length."
        )
    refuse(t < 0, "Maturity {:g} is negative: give years from today.", t)
    refuse(t > LONGEST_MATURITY, "Maturity {:g} looks like days or months: give years.", t)
    like_percent = (y >= 1) | (y < LOWEST_RATE)
    refuse(like_percent, "The yield {:g} at {:g} years looks like a percentage: give 0.04 for 4%.", y, t)
    notes = ["Left out: the quote at maturity zero, where every bond is worth 1."] if (t == 0).any() else []
    order = np.argsort(t, kind="stable")
    t, y = t[order][t[order] > 0], y[order][t[order] > 0]
    if not t.size:
        raise InputError("The curve is empty: give at least one yield at a maturity above zero.")
    repeated = np.diff(t) == 0
    refuse(
        repeated & (np.diff(y) != 0),
        "Maturity {:g} has two yields, {:g} and {:g}: keep one.",
        *(t[1:], y[:-1], y[1:]),
    )
    first = np.append(True, ~repeated)
    return read_only(t[first]), read_only(y[first]), notes
