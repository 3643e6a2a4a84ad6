"""The option errors of chaos models on the market's own curve, with their gradient, many at once."""

from functools import lru_cache
from itertools import product
from math import factorial

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from chaoslab.calibration.book import books
from chaoslab.calibration.gradients import gradients_for
from chaoslab.calibration.objective import Objective
from chaoslab.maths.arrays import Array
from chaoslab.maths.hermite import product_terms
from chaoslab.models.market_curve import MarketCurve
from chaoslab.models.structure import GAMMA, Structure

# rho_m is a polynomial on each panel of log(1 + s). By (rough, thin): a panel's width, and its nodes.
_OFFSET = 0.25
_PANELS = {(True, True): (1.0, 4), (True, False): (0.6, 6), (False, False): (0.3, 8)}


class ExactResiduals:
    """Like `ChaosResiduals`, with no curve to miss. `models/exact_curve.py` has the mathematics.

    Z_m at the options' dates is rho_m at a few nodes, times a matrix that depends on the market alone.
    """

    def __init__(
        self, structure: Structure, objective: Objective, rough: bool = False, thin: bool = False
    ) -> None:
        self._engine, self._shape = gradients_for(structure), _shape_of(structure)
        self._precision = np.float32 if rough else np.float64
        curve, floor = objective.curve, objective.floor
        self._end, self._books = np.array([curve.end]), []
        for book in books(objective, rough, thin):
            nodes, weights = _rule(curve, floor, book.dates, *_PANELS[rough, thin])
            self._books.append((book, nodes, weights.astype(self._precision), weights.sum(axis=0)))

    def __call__(self, params: Array) -> tuple[Array, Array]:
        parts, engine = [], self._engine
        tail = engine.z_and_gradient(params, self._end)
        tail /= tail[:, :1, :1]
        tail[:, 1:] -= tail[:, :1] * tail[:, 1:, :1]
        for book, nodes, weights, discounts in self._books:
            clock = engine.state_variance(params, nodes), engine.log_variance_gradient(params, nodes)
            ratios = np.concatenate(
                [self._shape.ratios(params, nodes, *clock, self._precision), tail],
                axis=3,
                dtype=self._precision,
            )
            z = (ratios.reshape(-1, len(weights)) @ weights).reshape(*ratios.shape[:3], -1)
            z[:, 0, 0] = discounts
            clock = (
                engine.state_variance(params, book.expiry),
                engine.log_variance_gradient(params, book.expiry),
            )
            values = book.prices(z, *clock) * (book.scale / book.price)
            values[:, 0] -= book.scale
            parts.append(values)
        values = np.concatenate(parts, axis=2)
        return values[:, 0], values[:, 1:]


class _Shape:
    """rho_m = Q^(-m/2) n'T_m n, where n is the unit vector along the a_k Q^(k/2) / sqrt(k!)."""

    def __init__(self, structure: Structure) -> None:
        terms, order = [term for term in structure.terms if term.level != GAMMA], structure.order
        self._level, self._power = np.array([(term.level, term.power) for term in terms]).T
        self._decay = np.array([structure.names.index(term.decay) for term in terms])
        self._by_level = np.eye(order)[:, self._level]
        self._by_decay = np.eye(len(structure.names))[len(terms) :, self._decay]
        self._norms = np.array([factorial(term.level) ** -0.5 for term in terms])[:, None]
        self._table = np.zeros((order, 2 * order - 1, order))
        for j, k in product(range(order), repeat=2):
            for m, _, weight in product_terms(j, k):
                self._table[k, m, j] = weight * np.sqrt(factorial(j) * factorial(k))

    def ratios(self, params: Array, s: Array, q: Array, growths: dict[int, Array], precision: type) -> Array:
        """rho_m and then its derivatives, as [row, 1 + parameter, m, node]."""
        (order, count, _), size, rows = self._table.shape, len(self._level), len(params)
        b, decays = params[:, :size], params[:, self._decay]
        slowest = np.where(b != 0, decays, np.inf).min(axis=1, keepdims=True)
        roots = np.empty((rows, count, len(s)))  # Q^(m/2)
        roots[:, 0], roots[:, 1:] = 1.0, np.sqrt(q)[:, None]
        np.cumprod(roots, axis=1, out=roots)
        basis = np.exp(((slowest - decays)[:, :, None] * s).clip(-60, 5))
        basis *= roots[:, self._level] * (self._norms * s ** self._power[:, None])
        unit = self._by_level @ (b[:, :, None] * basis)
        inverse = np.einsum("rkn,rkn->rn", unit, unit)[:, None] ** -0.5
        unit, basis = (unit * inverse).astype(precision), (2 * inverse * basis).astype(precision)

        half = (self._table.reshape(-1, order).astype(precision) @ unit).reshape(rows, order, count, -1)
        half /= roots.astype(precision)[:, None]
        out = np.empty((rows, 1 + params.shape[1], count, len(s)), precision)
        out[:, 0] = rho = np.einsum("rkmn,rkn->rmn", half, unit)
        half -= unit[:, :, None] * rho[:, None]
        slopes = half[:, self._level] * basis[:, :, None]
        out[:, 1 : 1 + size] = slopes
        by_decay = (self._by_decay * b[:, None]).astype(precision) @ slopes.reshape(rows, size, -1)
        out[:, 1 + size :] = by_decay.reshape(rows, -1, count, len(s)) * -s.astype(precision)
        for column, growth in growths.items():
            pull = np.einsum("k,rkmn,rkn->rmn", np.arange(order), half, unit)
            out[:, 1 + column] += growth[:, None] * (pull - np.arange(count)[:, None] / 2 * rho)
        return out


_shape_of = lru_cache(maxsize=64)(_Shape)


def _rule(curve: MarketCurve, floor: float, dates: Array, width: float, size: int) -> tuple[Array, Array]:
    """Nodes, and the weights [node, date] that give exp(-floor T) Z_m(T). A last row is for the tail."""
    nodes, edges, points, gauss, lagrange, first = _layout(dates.tobytes(), curve.end, width, size)
    shifted = np.exp(curve.log_discount(edges) + floor * edges)
    density = gauss * (curve.forward(points) - floor) * np.exp(curve.log_discount(points) + floor * points)
    cells = (density * (-np.diff(shifted) / density.sum(axis=1))[:, None])[:, None] @ lagrange
    weights = np.zeros((len(edges), len(nodes) + 1))
    weights[-2::-1, :-1], weights[:, -1] = np.cumsum(cells[::-1, 0], axis=0), shifted[-1]
    return nodes, np.ascontiguousarray(weights[first].T * np.exp(-floor * dates))


@lru_cache(maxsize=16)
def _layout(dates_bytes: bytes, end: float, width: float, size: int) -> tuple[Array, ...]:
    """Cells that no date or panel's edge cuts, with Gauss's points and each node's polynomial there."""
    dates, (x, _), (y, gauss) = np.frombuffer(dates_bytes), leggauss(size), leggauss(4)
    origin, span = np.log(_OFFSET + dates[0]), np.log((_OFFSET + max(end, dates[-1])) / (_OFFSET + dates[0]))
    panels = int(np.ceil(span / width))
    width = span / panels
    nodes = np.exp(origin + width * (np.arange(panels)[:, None] + (1 + x) / 2)).ravel() - _OFFSET
    cuts = np.exp(origin + width * np.arange(1, 4 * panels) / 4) - _OFFSET
    edges = np.unique(np.concatenate([dates, cuts, [end]]))
    points = edges[:-1, None] + np.diff(edges)[:, None] * (1 + y) / 2
    place = (np.log(_OFFSET + points) - origin) / width
    panel = place.mean(axis=1).astype(int).clip(0, panels - 1)
    lagrange = np.zeros((len(points), len(y), panels, size))
    lagrange[np.arange(len(points)), :, panel] = legvander(
        2 * (place - panel[:, None]) - 1, size - 1
    ) @ np.linalg.inv(legvander(x, size - 1))
    return nodes, edges, points, gauss, lagrange.reshape(*points.shape, -1), np.searchsorted(edges, dates)
