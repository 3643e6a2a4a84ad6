"""Fitting a chaos model that has a floor, or the market's own curve."""

from collections.abc import Callable, Collection, Mapping

import numpy as np

from chaoslab.calibration.chaos_problem import ChaosProblem
from chaoslab.calibration.exact_residuals import ExactResiduals
from chaoslab.calibration.objective import Objective
from chaoslab.maths.arrays import Array
from chaoslab.models.chaos import ChaosModel, ExactCurveModel
from chaoslab.models.structure import GAMMA, Structure

# Only the differences between sigma's decays matter, so a fit is reported with its slowest at this.
SLOWEST = 0.02


def free_parameters(structure: Structure, fixed: Collection[str] = ()) -> int:
    """How many parameters move a price on an exact curve: all but the pins, the scale and a common decay."""
    if structure.order == 1:
        return 0
    held = {*fixed, "b1"}
    return len(structure.names) - len(held) - (not held & _common_decays(structure))


def _common_decays(structure: Structure) -> set[str]:
    return {term.decay for term in structure.terms if term.level != GAMMA}


class FlooredProblem(ChaosProblem):
    """The paper's problem above a floor. A fit to the curve alone may then be moved onto that curve."""

    def model(self, x: Array) -> ChaosModel:
        return self._placed(dict(super().model(x).params))

    def _placed(self, params: dict[str, float]) -> ChaosModel:
        terms = self._name, self._structure, params, self._objective.floor
        return (
            ExactCurveModel(*terms, self._objective.curve)
            if self._objective.exact_curve
            else ChaosModel(*terms)
        )


class ExactProblem(FlooredProblem):
    """Every parameter goes to the options. The common decay is left free in the search, as the scale is."""

    def __init__(
        self, name: str, structure: Structure, objective: Objective, fixed: Mapping[str, float]
    ) -> None:
        super().__init__(name, structure, objective, fixed)
        decays = _common_decays(structure)
        self._sliding = np.isin(self.names, [] if decays & set(fixed) else list(decays))
        # An amplitude's coordinate is scaled by its decay, and would freeze if that fell to nothing.
        self.lower = np.where(self._sliding, np.log(SLOWEST), self.lower)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        x = super().draw(rng, count)
        return np.where(self._sliding, np.logaddexp(x, np.log(SLOWEST)), x)

    def point(self, params: Mapping[str, float]) -> Array:
        return super().point(self._slid(params))

    def _new_residuals(
        self, rough: bool = False, thin: bool = False
    ) -> Callable[[Array], tuple[Array, Array]]:
        return ExactResiduals(self._structure, self._objective, rough, thin)

    def on_bounds(self, x: Array) -> tuple[str, ...]:
        """A decay at its least holds nothing back, since all the others can rise."""
        return super().on_bounds(np.where(self._sliding, np.maximum(x, self.lower + 1), x))

    def _placed(self, params: dict[str, float]) -> ChaosModel:
        return super()._placed(self._slid(params))

    def _slid(self, params: Mapping[str, float]) -> dict[str, float]:
        """The same model with its slowest decay at `SLOWEST`, unless a pin has settled the common decay."""
        decays = {
            name: params[name] for name, slides in zip(self.names, self._sliding, strict=True) if slides
        }
        return {**params, **{name: c - min(decays.values()) + SLOWEST for name, c in decays.items()}}
