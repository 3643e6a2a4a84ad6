"""Lesson 06: what delta adds to a second-chaos model."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chaoslab.maths.arrays import Array
from chaoslab.maths.exp_poly import exp_poly
from chaoslab.models.catalogue import chaos
from chaoslab.models.chaos import ChaosModel
from chaoslab.panels.second_chaos import ALPHA, BETA, EQUALLY_LIKELY, ONE_VARIABLE, STATE_LABEL
from chaoslab.plots.style import BLUE, ORANGE
from chaoslab.widgets.controls import Button, Control, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_TIMES = np.linspace(0, 20, 81)
_EXPIRIES = np.linspace(0.5, 4.47, 30) ** 2
_STATES = np.linspace(-3, 3, 91)
# The same Brownian paths in every frame, so that only the model moves them.
_BROWNIAN = ONE_VARIABLE.simulate(_TIMES, 5, seed=3).state


class ThirdChaos(Panel):
    """Today's curve, future short rates and caplet vols, as delta = size exp(-decay s) is turned up."""

    height = 430

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        (self._curve, self._fan), (self._rate, self._vols) = figure.subplots(2, 2)
        self._curve.set(title="Zero rates today", xlabel="Maturity (years)", xlim=(0, 20), ylim=(2.5, 4.2))
        self._fan.set(title="Short rate: five paths and a 90% band", xlabel="Time (years)", xlim=(0, 20))
        self._rate.set(title="Short rate in five years", xlabel=STATE_LABEL, xlim=(-3, 3), ylim=(0, 16))
        self._vols.set(title="At-the-money caplet vols", xlabel="Expiry (years)", xlim=(0, 20), ylim=(0, 40))
        self._fan.set_ylim(0, 10)
        for ax in figure.axes:
            ax.set_ylabel("%")
        for ax, x, y in self._lines(ONE_VARIABLE):
            ax.plot(x, 100 * y, "--", color=ORANGE, label="δ = 0")
        self._fan.plot(_TIMES, 100 * _band(ONE_VARIABLE).T, "--", color=ORANGE)
        return {
            "size": slider("Size of δ", -0.2, 0.2, 0, step=0.005, unit="per year"),
            "decay": slider("Decay of δ", 0.1, 0.5, 0.15, step=0.01, unit="per year"),
        }

    def draw(self, size: float, decay: float) -> str:
        self.controls["decay"].widget.disabled = size == 0
        model = chaos(ALPHA, BETA, exp_poly(size, decay))
        lines = self._lines(model)
        for ax, x, y in lines:
            ax.plot(x, 100 * y, "-", color=BLUE, label="With δ", zorder=1.95)
        self._curve.legend(loc="lower right", ncols=2)
        self._fan.fill_between(_TIMES, *100 * _band(model), color=BLUE, alpha=0.15, linewidth=0)
        self._fan.plot(_TIMES, 100 * model.short_rate(_TIMES, _BROWNIAN).T, "-", color=BLUE, linewidth=0.9)
        vols = lines[-1][2]
        return facts(
            {
                "Ten-year zero rate": f"{model.zero_rate(10):.2%}",
                "Highest vol": f"{vols.max():.1%}, at {_EXPIRIES[vols.argmax()]:.1f} years",
                "Caplet from 5 to 6 years, struck at 5.5%": f"{1e4 * model.caplet(5, 6, 0.055):.2f} bp",
            }
        )

    def _lines(self, model: ChaosModel) -> list[tuple[Axes, Array, Array]]:
        return [
            (self._curve, _TIMES, model.zero_rate(_TIMES)),
            (self._rate, _STATES, model.short_rate(5, np.sqrt(5) * _STATES)),
            (self._vols, _EXPIRIES, model.caplet_vol(_EXPIRIES, _EXPIRIES + 0.25)),
        ]


def _band(model: ChaosModel) -> Array:
    """The rate is not monotone in the state, so its quantiles come from sorting equally likely states."""
    return np.quantile(model.short_rate(_TIMES, np.sqrt(_TIMES) * EQUALLY_LIKELY), [0.05, 0.95], axis=0)
