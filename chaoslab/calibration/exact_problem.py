"""Fitting a chaos model that has a floor, or the market's own curve."""

from collections.abc import Callable

from chaoslab.calibration.chaos_problem import ChaosProblem
from chaoslab.calibration.exact_residuals import ExactResiduals
from chaoslab.maths.arrays import Array
from chaoslab.models.chaos import ChaosModel, ExactCurveModel


class FlooredProblem(ChaosProblem):
    """The paper's problem above a floor. A fit to the curve alone may then be moved onto that curve."""

    def model(self, x: Array) -> ChaosModel:
        terms = self._name, self._structure, super().model(x).params, self._objective.floor
        return (
            ExactCurveModel(*terms, self._objective.curve)
            if self._objective.exact_curve
            else ChaosModel(*terms)
        )


class ExactProblem(FlooredProblem):
    """Every parameter goes to the options."""

    def _new_residuals(
        self, rough: bool = False, thin: bool = False
    ) -> Callable[[Array], tuple[Array, Array]]:
        return ExactResiduals(self._structure, self._objective, rough, thin)
