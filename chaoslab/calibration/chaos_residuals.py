"""A chaos model's errors on every quote, with their exact gradient, for many parameter sets at once."""

import numpy as np

from chaoslab.calibration.book import books, representatives
from chaoslab.calibration.objective import Objective
from chaoslab.maths.arrays import Array
from chaoslab.models.engine import engine_for
from chaoslab.models.structure import Structure


class ChaosResiduals:
    """Call with rows of parameters to get residuals [row, quote] and derivatives [row, parameter, quote].

    `rough` prices on a grid instead of finding roots, and holds the likelihood's variances still.
    `thin` also keeps only a few quotes of each kind, each weighted by the number that it stands for.
    """

    def __init__(
        self, structure: Structure, objective: Objective, rough: bool = False, thin: bool = False
    ) -> None:
        self._objective, self._rough = objective, rough
        self._curve_engine = engine_for(structure, curve_only=True)
        self._engine = engine_for(structure)

        maturities = objective.market.maturities
        nodes, stands_for = representatives(np.sqrt(maturities)[:, None], 20 if thin else len(maturities))
        self._maturities = np.append(0.0, maturities[nodes])
        self._log_prices = objective.log_prices[nodes]
        self._curve_scales = objective.curve_scales[nodes] * np.sqrt(stands_for)
        self._books = books(objective, rough, thin) if objective.options else []

    def __call__(self, params: Array) -> tuple[Array, Array]:
        z = self._curve_engine.z_and_gradient(params, self._maturities)[:, :, 0]
        relative = z[:, 1:] / z[:, :1]
        logs, gradient = np.log(z[:, 0, 1:] / z[:, 0, :1]), relative[:, :, 1:] - relative[:, :, :1]
        if self._rough:
            r, jacobian = (logs - self._log_prices) * self._curve_scales, gradient * self._curve_scales
        else:
            r, jacobian = self._objective.curve_residuals(logs, gradient)
        residuals, jacobians = [r], [jacobian]
        for book in self._books:
            engine = self._engine
            # Scaled, since V_0 is arbitrary and the rough stand-in works partly in single precision.
            scaled = engine.z_and_gradient(params, book.dates) / z[:, :1, :1, None]
            clock = (
                engine.state_variance(params, book.expiry),
                engine.log_variance_gradient(params, book.expiry),
            )
            values = book.prices(scaled, *clock)
            values[:, 1:] -= values[:, :1] * relative[:, :, :1]
            values *= book.scale / book.price
            residuals.append(values[:, 0] - book.scale)
            jacobians.append(values[:, 1:])
        return np.hstack(residuals), np.concatenate(jacobians, axis=2)
