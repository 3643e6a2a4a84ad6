"""The array type used throughout, and the check that turns user input into it."""

from math import isfinite, prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chaoslab.errors import InputError

Array = NDArray[Any]


def as_floats(name: str, value: ArrayLike) -> Array:
    """`value` as a float array, refusing text, NaN and infinity."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers, not {value!r}.") from None
    if np.count_nonzero(np.isfinite(array)) < array.size:
        culprit = None if value is None else array[~np.isfinite(array)].flat[0]
        raise InputError(f"{name} is {culprit}: give a finite number.")
    return array


def as_number(name: str, value: ArrayLike) -> float:
    """`value` as one finite float."""
    if isinstance(value, float) and isfinite(value):
        return float(value)
    array = as_floats(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, not {value!r}.")
    return float(array)


def as_count(name: str, value: object, least: int = 1) -> int:
    """`value` as a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} is {value!r}: give a whole number, {least} or more.")
    return int(value)


def refuse(bad: ArrayLike, message: str, *values: ArrayLike) -> None:
    """Raise `message`, formatted with `values` at the first place where `bad` holds."""
    if np.count_nonzero(bad):
        mask, *arrays = np.broadcast_arrays(bad, *values)
        raise InputError(message.format(*(array[mask].flat[0] for array in arrays)))


def broadcast(**named: ArrayLike) -> list[Array]:
    """Finite float arrays of one shape."""
    arrays = [as_floats(name, value) for name, value in named.items()]
    try:
        shape = np.broadcast(*arrays).shape
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(named, arrays, strict=True))
        raise InputError(
            f"Shapes do not match: {shapes}. Give equal lengths, or a column and a row for a grid."
        ) from None
    # A small copy is quicker to make than a view.
    spread = np.full if prod(shape) < 1000 else lambda shape, array: np.broadcast_to(array, shape)
    return [array if array.shape == shape else spread(shape, array) for array in arrays]
