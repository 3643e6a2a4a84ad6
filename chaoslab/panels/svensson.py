"""Lesson 01: shape a Svensson curve until its rates turn negative."""

import numpy as np
from matplotlib.figure import Figure

from chaoslab.maths.arrays import Array
from chaoslab.models.catalogue import model
from chaoslab.panels.fit_view import bundled
from chaoslab.plots.style import BLUE, GREEN, GREY, GUIDE, ORANGE, PURPLE, QUOTES, RED
from chaoslab.widgets.controls import Button, Control, slider
from chaoslab.widgets.layout import facts, notice
from chaoslab.widgets.panel import Panel

_TIMES = np.linspace(0, 30, 301)
_PIECES = {
    "level": (GREY, "-"),
    "slope": (GREEN, "--"),
    "first hump": (PURPLE, "-."),
    "second hump": (ORANGE, ":"),
}


class SvenssonShape(Panel):
    """f(T) = b0 + (b1 + b2 T) exp(-c1 T) + b3 T exp(-c2 T), against the EUR 2005 curve."""

    height = 340
    columns = 2

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        market = bundled("eur-2005-01-21")
        self._market = market
        self._axes = pieces, rates, bonds = figure.subplots(1, 3)
        pieces.set(title="Four pieces", ylabel="part of the forward rate (%)")
        rates.set(title="Add them up", ylabel="rate (%)")
        bonds.set(title="Price the bonds", ylabel="discount factor $P_{0T}$")
        self._pieces = [
            pieces.plot([], [], color=colour, linestyle=dash, label=name)[0]
            for name, (colour, dash) in _PIECES.items()
        ]
        (self._forward,) = rates.plot([], [], color=RED, linestyle="--", label="forward rate")
        (self._zero,) = rates.plot([], [], color=BLUE, linestyle="-", label="zero rate")
        (self._discount,) = bonds.plot([], [], color=BLUE, linestyle="-")
        rates.plot(market.maturities, 100 * market.yields, **QUOTES, label="EUR 2005")
        bonds.plot(market.maturities, market.discounts, **QUOTES)
        rates.plot(_TIMES[[0, -1]], [0, 0], **GUIDE)
        for ax in self._axes:
            ax.set(xlim=(-1, _TIMES[-1]), xlabel="maturity $T$ (years)")
        figure.legend(loc="outside lower center", ncols=7, columnspacing=1.2, handletextpad=0.5)
        return {
            "b0": slider("Level b0", 0, 0.08, 0.0455, step=0.0005, unit="%"),
            "b1": slider("Slope b1", -0.06, 0.04, -0.025, step=0.0005, unit="%"),
            "b2": slider("First hump b2", -0.03, 0.03, -0.0016, step=0.0002, unit="%"),
            "c1": slider("First decay c1", 0.15, 1.5, 0.23, step=0.01, unit="per year"),
            "b3": slider("Second hump b3", -0.015, 0.015, 0.001, step=0.0002, unit="%"),
            "c2": slider("Second decay c2", 0.08, 0.5, 0.1, step=0.01, unit="per year"),
        }

    def draw(self, **p: float) -> str:
        curve, first, second = model("svensson", **p), np.exp(-p["c1"] * _TIMES), np.exp(-p["c2"] * _TIMES)
        pieces = p["b0"] + 0 * _TIMES, p["b1"] * first, p["b2"] * _TIMES * first, p["b3"] * _TIMES * second
        for line, piece in zip(self._pieces, pieces, strict=True):
            line.set_data(_TIMES, 100 * piece)
        forward, zero = curve.forward_rate(_TIMES), curve.zero_rate(_TIMES)
        self._forward.set_data(_TIMES, 100 * forward)
        self._zero.set_data(_TIMES, 100 * zero)
        self._discount.set_data(_TIMES, curve.discount(_TIMES))

        negative = _stretches(forward < -1e-9)
        for start, end in negative:
            for ax in self._axes[1:]:
                ax.axvspan(start, end, color=RED, alpha=0.15, linewidth=0)
        miss = np.abs(curve.zero_rate(self._market.maturities) - self._market.yields).max()
        figures = {
            "Short rate": f"{forward[0]:z.2%}",
            "Lowest forward rate": f"{forward.min():z.2%}",
            "Lowest zero rate": f"{zero.min():z.2%}",
            "Worst miss of a quote": f"{1e4 * miss:.0f} bp",
        }
        spans = " and ".join(f"from {start:.1f} to {end:.1f}" for start, end in negative)
        warning = f"Forward rates are negative {spans} years (shaded). There, a later euro costs more."
        return facts(figures) + notice(warning) * bool(negative)


def _stretches(holds: Array) -> list[tuple[float, float]]:
    """The first and last time of each run of True."""
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False))
    return list(zip(_TIMES[edges[::2]], _TIMES[edges[1::2] - 1], strict=True))
