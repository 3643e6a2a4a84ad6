"""Lesson 02: build sigma one chaos order at a time, and watch the potential that it gives."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from chaoslab.maths.exp_poly import exp_poly
from chaoslab.models.catalogue import chaos
from chaoslab.plots.style import BLACK, GUIDE, RED, SKY
from chaoslab.widgets.controls import Control, choice, int_slider, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_TIMES = np.linspace(0, 30, 121)
_PATHS = 30
_ORDERS = {"1: α only": 1, "2: α and β": 2, "3: α, β and δ": 3}


class Potential(Panel):
    """Paths of sigma_t = exp(-c t) (1 + b W_t + d (W_t^2 - t) / 2), of V_t and of the short rate."""

    height = 330

    def build(self, figure: Figure) -> dict[str, Control]:
        axes = figure.subplots(1, 3)
        labels = [
            (r"You choose $\sigma_t$", r"$\sigma_t$"),
            (r"Variance left, $V_t$", r"$V_t\,/\,V_0$"),
            (r"Short rate, $\sigma_t^2\,/\,V_t$", "% a year"),
        ]
        self._fans, self._picked = [], []
        for ax, (title, unit) in zip(axes, labels, strict=True):
            ax.set(title=title, ylabel=unit, xlabel="time $t$ (years)", xlim=(0, _TIMES[-1]))
            ax.axhline(0, **GUIDE)
            self._fans.append(LineCollection([], colors=SKY, linewidths=0.8, alpha=0.7))
            ax.add_collection(self._fans[-1], autolim=False)
            self._picked += ax.plot([], [], color=RED, linestyle="-", linewidth=2)
        (self._mean,) = axes[1].plot([], [], color=BLACK, linestyle="--")
        # Fixed, so that one wild path cannot flatten the rest.
        for ax, limits in zip(axes, [(-1.5, 3), (-0.1, 2.5), (-0.3, 7.5)], strict=True):
            ax.set_ylim(*limits)
        figure.legend(
            [self._fans[0], self._picked[0], self._mean],
            [f"{_PATHS} paths", "the path you follow", "expected value: the bond price $P_{0t}$"],
            loc="outside lower center",
            ncols=3,
        )
        return {
            "order": choice("Chaos order", _ORDERS, 2),
            "c": slider("Decay c", 0.01, 0.035, 0.025, step=0.001, unit="per year"),
            "b": slider("Size b of β", 0.0, 0.3, 0.15, step=0.01),
            "d": slider("Size d of δ", -0.03, 0.03, 0.01, step=0.001),
            "path": int_slider("Follow path", 1, _PATHS, 3),
        }

    def draw(self, order: int, c: float, b: float, d: float, path: int) -> str:
        self.controls["b"].widget.disabled = order < 2
        self.controls["d"].widget.disabled = order < 3
        model = chaos(*(exp_poly(size, c) for size in (1, b, d)[:order]))
        # One seed, so that the sliders change the model and never the Brownian paths.
        paths = model.simulate(_TIMES, _PATHS, seed=2)
        left = paths.potential / paths.potential[:, :1]
        curves = model.sigma(_TIMES, paths.state), left, 100 * paths.short_rate
        for fan, picked, values in zip(self._fans, self._picked, curves, strict=True):
            fan.set_segments([np.column_stack([_TIMES, row]) for row in values])
            picked.set_data(_TIMES, values[path - 1])
        self._mean.set_data(_TIMES, model.discount(_TIMES))
        return facts(
            {
                "10-year bond": f"{model.discount(10):.3f}",
                "Short rate today": f"{model.forward_rate(0):.2%}",
                "Lowest on these paths": f"{paths.short_rate.min():.2%}",
                "Highest": f"{paths.short_rate.max():.2%}",
            }
        )
