"""Fitting a chaos model that has a floor, or the market's own curve."""

from collections.abc import Callable, Collection

from chaoslab.calibration.chaos_problem import ChaosProblem
from chaoslab.calibration.exact_residuals import ExactResiduals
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

    def _new_residuals(
        self, rough: bool = False, thin: bool = False
    ) -> Callable[[Array], tuple[Array, Array]]:
        return ExactResiduals(self._structure, self._objective, rough, thin)

    def _placed(self, params: dict[str, float]) -> ChaosModel:
        decays = _common_decays(self._structure)
        if not decays & set(self.fixed):
            slowest = min(params[name] for name in decays)
            params |= {name: params[name] - slowest + SLOWEST for name in decays}
        return super()._placed(params)

    def on_bounds(self, x: Array) -> tuple[str, ...]:
        """One decay at its least holds nothing back, since all the others can rise."""
        free = set() if _common_decays(self._structure) & set(self.fixed) else _common_decays(self._structure)
        slow = {name for name, value in zip(self.names, x, strict=True) if name in free and value < 0}
        return tuple(name for name in super().on_bounds(x) if name not in slow)
