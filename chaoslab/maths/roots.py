"""Where each of many polynomials may change sign. A polynomial is a column: its 1, z, z^2, ... terms."""

import numpy as np

from chaoslab.maths.arrays import Array

_BOTH_SIGNS = np.array([[1.0], [-1.0]])
# What Ferrari's method needs of a quartic's a, b, c and d, as a table so that one product gives it all.
_FERRARI = (
    {"bb1": 1 / 36, "ac1": -1 / 12, "d11": 1 / 3},  # q
    {"bbb": 1 / 216, "abc": -1 / 48, "bd1": -1 / 6, "aad": 1 / 16, "cc1": 1 / 16},  # r
    {"a11": 1 / 2},
    {"b11": 1 / 6},
    {"aa1": 1 / 4, "b11": -2 / 3},  # e^2, when t = 0
    {"ab1": 1 / 12, "c11": -1 / 2},  # e f, when t = 0
)
_PRODUCTS = sorted(set().union(*_FERRARI))
_FACTORS = np.array([["dcba1".index(letter) for letter in product] for product in _PRODUCTS]).T
_WEIGHTS = np.array([[row.get(product, 0.0) for product in _PRODUCTS] for row in _FERRARI])


@np.errstate(all="ignore")
def sign_changes(powers: Array) -> Array:
    """As many points as the degree, in no order, that include every real root. Some may be NaN or infinite.

    Complex roots leave spare points. These only cut a piece of the line in two, which is harmless,
    and saves having to decide whether a nearly double root is real.
    """
    if len(powers) == 3:
        return _quadratic(powers[2], 0.5 * powers[1:2], powers[:1])
    if len(powers) != 5:
        return _eigenvalues(powers)
    points, trusted = _quartic(powers / powers[4])
    if np.count_nonzero(trusted) < len(trusted):
        points[:, ~trusted] = _eigenvalues(powers[:, ~trusted])
    return points


def _quadratic(a: Array, h: Array, c: Array) -> Array:
    """The roots of a z^2 + 2 h z + c, in the form in which no digits cancel."""
    large = np.copysign(np.sqrt(np.abs(h * h - a * c)), -h) - h
    return np.concatenate([large / a, c / large])


def _quartic(monic: Array) -> tuple[Array, Array]:
    """Ferrari's method, several times faster than eigenvalues, and whether it kept enough digits.

    z^4 + a z^3 + b z^2 + c z + d = (z^2 + a z / 2 + b / 6 + t)^2 - (e z + f)^2, where t^3 = 3 q t + 2 r.
    """
    first, second, third = monic.take(_FACTORS, axis=0)
    q, r, half_a, sixth_b, e_squared, e_f = _WEIGHTS @ (first * second * third)
    gap = r * r - q * q * q
    root = np.sqrt(np.abs(gap))
    # The largest t: by a cosine where the cubic has three real roots, and by Cardano's formula elsewhere.
    t = np.sqrt(4.0 * q) * np.cos(np.arctan2(root, r) / 3.0)
    cube = np.cbrt(r + np.copysign(root, r))
    np.copyto(t, cube + q / cube, where=gap > 0.0)

    e = np.sqrt(e_squared + t + t) * _BOTH_SIGNS
    linear, constant = half_a + e, sixth_b + t + (e_f + half_a * t) / e
    # Multiplying the two factors out again shows how many digits were lost.
    crossed, (d, c) = linear * constant[::-1], monic[:2]
    lost = np.hypot(constant[0] * constant[1] - d, crossed[0] + crossed[1] - c)
    trusted = lost + 1e-15 * np.abs(e_squared) < 1e-10 * np.hypot(c, d)
    return _quadratic(monic[4], 0.5 * linear, constant), trusted


def _eigenvalues(powers: Array) -> Array:
    """The real parts of all the roots, from each polynomial's companion matrix."""
    degree, powers = len(powers) - 1, np.where(np.isfinite(powers), powers, 0.0)
    if not degree:
        return powers[:0]
    # A vanishing leading coefficient makes roots so large that they blur the others, so it gets a
    # floor. That nudges the roots, but a price's error is the square of theirs.
    floor = 1e-11 * np.abs(powers).max(axis=0) + 1e-300
    leading = np.copysign(np.maximum(np.abs(powers[-1]), floor), powers[-1])
    companion = np.tile(np.eye(degree, k=-1), (len(leading), 1, 1))
    companion[:, 0] = (powers[-2::-1] / -leading).T
    return np.linalg.eigvals(companion).real.T
