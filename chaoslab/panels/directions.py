"""Lesson 15: the combinations of parameters that the quotes pin down, and what each one moves."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from chaoslab.calibration.calibrate import evaluate
from chaoslab.calibration.objective import KINDS
from chaoslab.maths.arrays import Array
from chaoslab.models.chaos import ChaosModel
from chaoslab.panels.fit_view import bundled
from chaoslab.plots.style import BLUE, GREY, GUIDE, RED
from chaoslab.studies.saved import load_study
from chaoslab.widgets.controls import Button, Control, choice, int_slider, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_COUNTED = {"Yields and options": KINDS, "Yields alone": KINDS[:1]}
_LONGEST_STEP = 0.2
_YEARS = np.linspace(0.25, 30, 60)


class Directions(Panel):
    """B6's joint fit to the EUR market of 21 January 2005, moved along its singular directions."""

    height = 330
    columns = 3

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        day = "eur-2005-01-21"
        self._fit = fit = load_study(day).fit("B6", to="joint", market=bundled(day))
        self._kinds, self._params = fit.residuals["kind"], pd.Series(fit.params)
        self._scales = self._kinds.map(self._kinds.value_counts()) ** -0.5
        self._jacobian = (fit.jacobian() * self._params).mul(self._scales, axis=0)
        self._before = _outputs(fit.model)

        self._bars, self._rates, self._vols = figure.subplots(1, 3)
        self._bars.set(title="Parameters: change (%)", xlim=(-0.6, len(self._params) - 0.4), ylim=(-23, 23))
        self._bars.set_xticks(range(len(self._params)), self._params.index, fontsize=10)
        self._rates.set(
            title="Zero rates: change (bp)", xlabel="Maturity (years)", xlim=(0, 30), ylim=(-1, 1)
        )
        self._vols.set(title="Vols: change (% points)", xlabel="Expiry (years)", xlim=(0, 30), ylim=(-1, 1))
        for ax in figure.axes:
            ax.axhline(0, **GUIDE)
        self._lines = [
            *self._rates.plot([], [], "-", color=GREY, label="Zero rates"),
            *self._vols.plot([], [], "-", color=BLUE, label="Caplets"),
            *self._vols.plot([], [], "--", color=RED, label="Swaptions on five years"),
        ]
        for ax in (self._rates, self._vols):
            unquoted = ax.axvspan(fit.market.maturities[-1], 30, color="0.92", zorder=0, label="No quotes")
        figure.legend(handles=[*self._lines, unquoted], loc="outside lower center", ncols=4)
        return {
            "direction": int_slider("Direction", 1, len(self._params), 1),
            "step": slider("Step", -_LONGEST_STEP, _LONGEST_STEP, 0.1, step=0.01, unit="%"),
            "counted": choice("Quotes", _COUNTED),
        }

    def draw(self, direction: int, step: float, counted: tuple[str, ...]) -> str:
        rows = self._kinds.isin(counted)
        _, strengths, directions = np.linalg.svd(self._jacobian[rows], full_matrices=False)
        v = directions[direction - 1]
        v = v * np.sign(v[np.argmax(np.abs(v))])

        def moved(length: float) -> ChaosModel:
            return self._fit.model.replace(**self._params * np.exp(length * v))

        # Each direction has its own scale, which holds still while the step changes.
        reach = np.abs([_outputs(moved(end)) - self._before for end in (-_LONGEST_STEP, _LONGEST_STEP)])
        for ax, changes, least in ((self._rates, reach[:, 0], 5.0), (self._vols, reach[:, 1:], 0.5)):
            ax.set_ylim(np.array([-1.1, 1.1]) * max(changes.max(), least))
        self.model = moved(step)
        self._bars.bar(range(len(v)), 100 * np.expm1(step * v), color=GREY)
        for line, change in zip(self._lines, _outputs(self.model) - self._before, strict=True):
            line.set_data(_YEARS, change)

        after = evaluate(self.model, self._fit.market)
        shift = (after.residuals["error"] - self._fit.residuals["error"]) * self._scales
        strength = strengths[direction - 1]
        return facts(
            {
                "Singular value": f"{strength:.2g}" if strength > 1e-7 else "0",
                "Predicted move in the errors": f"{strength * abs(step):.2%}",
                "Actual": f"{np.linalg.norm(shift[rows]):.2%}",
                "Total error": f"{self._fit.errors['total']:.2%} → {after.errors['total']:.2%}",
            }
        )


def _outputs(model: ChaosModel) -> Array:
    """Zero rates in bp, and caplet and swaption vols in percent."""
    vols = model.caplet_vol(_YEARS, _YEARS + 0.25), model.swaption_vol(_YEARS, 5)
    return np.array([10_000 * model.zero_rate(_YEARS), *(100 * vol for vol in vols)])
