"""A chaos model's sigma times the function g(s) that makes today's curve the market's. Lesson 16 derives it.

With D(T) = P(0, T) exp(floor T), take g^2 = -D' / E[sigma^2]. Each Z_m(T) is then the integral from T
of -D'(s) rho_m(s), where rho_m is the old integrand of Z_m over that of Z_0. So Z_0 is D, and a payoff is
still a polynomial in the state. The scale of sigma and a decay common to all its terms cancel in rho.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss

from chaoslab.maths.arrays import Array
from chaoslab.models.market_curve import MarketCurve

_NODES, _WEIGHTS = leggauss(8)
_TOLERANCE, _MOST_HALVINGS = 1e-11, 12
# The integrals stop where D has fallen by exp(-_DEPTH) since the last quote.
_DEPTH = 400.0


class CurveIntegrals:
    """The Z_m of the rescaled model, from the old `density` of each and the state's `variance`.

    Like `ChaosModel`'s own, the results carry a factor exp(lift T).
    """

    def __init__(
        self,
        curve: MarketCurve,
        floor: float,
        density: Callable[[Array], Array],
        variance: Callable[[Array], Array],
    ) -> None:
        self.curve, self.floor, self._density, self._variance = curve, floor, density, variance
        self.lift = curve.last_forward - floor

    def z(self, times: Array) -> Array:
        edges, beyond = self._table
        distinct, index = np.unique(times, return_inverse=True)
        t = np.minimum(distinct, edges[-1])
        after = np.searchsorted(edges[:-1], t, side="right")
        near = self._integral(t, edges[after])
        means = near + (1 - near[0]) * beyond[:, after]
        return (means * self._shifted(distinct, self.lift))[:, index.reshape(times.shape)]

    def density(self, s: Array) -> Array:
        return self._ratios(s) * (self.curve.forward(s) - self.floor) * self._shifted(s, self.lift)

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Edges, and Z_m / Z_0 at each."""
        edges, slices = self._slices()
        tails = np.cumsum(slices[:, ::-1], axis=1)[:, ::-1]
        means = tails / tails[0]
        return edges, np.hstack([means, means[:, -1:]])

    def _slices(self) -> tuple[Array, Array]:
        """Edges, and each Z_m's part between them. A slice is halved until halving changes nothing."""
        far = self.curve.end + _DEPTH / self.lift
        edges = np.union1d(self.curve.knots, np.geomspace(1e-3, far, int(2 * np.log(1e3 * far))))
        start, end, done = edges[:-1], edges[1:], []
        for left in reversed(range(_MOST_HALVINGS)):
            middle = (start + end) / 2
            starts, ends = np.array([start, start, middle]), np.array([end, middle, end])
            whole, first, second = np.moveaxis(self._integral(starts, ends) * self._shifted(starts), 1, 0)
            size = self._variance(start) ** (np.arange(len(whole))[:, None] / 2)
            rough = (np.abs(whole - first - second) * size > _TOLERANCE).any(axis=0) & (left > 0)
            done.append(np.vstack([start, first + second])[:, ~rough])
            if not rough.any():
                break
            start, end = starts[1:, rough].ravel(), ends[1:, rough].ravel()
        table = np.hstack(done)
        table = table[:, np.argsort(table[0])]
        return np.append(table[0], far), table[1:]

    def _integral(self, start: Array, end: Array) -> Array:
        """The integrals of -D' rho_m from `start` to `end`, over D(start). That of rho_0 = 1 is exact."""
        s, log = start[..., None] + (end - start)[..., None] * (1 + _NODES) / 2, self._log_shifted(start)
        weights = (
            _WEIGHTS * (self.curve.forward(s) - self.floor) * np.exp(self._log_shifted(s) - log[..., None])
        )
        mass = -np.expm1(self._log_shifted(end) - log)
        return np.einsum("m...n,...n->m...", self._ratios(s), weights) * (mass / weights.sum(axis=-1))

    def _ratios(self, s: Array) -> Array:
        """rho_m(s). Where sigma vanishes in every state, rates are taken as known."""
        density = self._density(s)
        ratios = density / np.where(density[0] > 0, density[0], np.inf)
        ratios[0] = 1.0
        return ratios

    def _log_shifted(self, t: Array) -> Array:
        return self.curve.log_discount(t) + self.floor * t

    def _shifted(self, t: Array, lift: float = 0.0) -> Array:
        """exp(lift t) D(t)."""
        return np.exp(self._log_shifted(t) + lift * t)
