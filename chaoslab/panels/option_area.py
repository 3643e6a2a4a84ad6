"""Lessons 05 and 07: an option's price as the area under a polynomial times the bell curve."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial import Polynomial
from scipy.special import ndtr

from chaoslab.maths.black import normal_density
from chaoslab.models.chaos import ChaosModel
from chaoslab.panels.fit_view import bundled
from chaoslab.panels.second_chaos import ONE_VARIABLE, STATE_LABEL
from chaoslab.plots.style import BLACK, BLUE, GREY, GUIDE, ORANGE, QUOTES
from chaoslab.studies.saved import load_study
from chaoslab.widgets.controls import Button, Control, choice, slider
from chaoslab.widgets.layout import facts, notice
from chaoslab.widgets.panel import Panel

_MARKET = "eur-2005-01-21"
_REACH = 5.0
_Z = np.linspace(-_REACH, _REACH, 401)
# Each option's tenor, and 1 if its holder pays the strike. All pay once a year.
_OPTIONS = {
    "Caplet on one year": (1, 1),
    "Floorlet on one year": (1, -1),
    "Payer swaption on five years": (5, 1),
    "Receiver swaption on five years": (5, -1),
}


class QuadraticOption(Panel):
    """A second-chaos option: where it is exercised, its quadratic, and the area that is its price."""

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._rate, self._payoff, self._area = figure.subplots(1, 3)
        _prepare(self._rate, self._area, top_rate=7)
        self._payoff.set(title="The quadratic", xlabel=STATE_LABEL, ylabel="$p(z) / V_0$ (%)")
        self._payoff.set(xlim=(-_REACH, _REACH), xticks=range(-4, 5, 2))
        self._payoff.axhline(0, **GUIDE)
        return _option_controls(top_strike=0.06)

    def draw(self, option: str, expiry: float, strike: float) -> str:
        p, text = _draw_option(self._rate, self._area, ONE_VARIABLE, ORANGE, option, expiry, strike)
        self._payoff.plot(_Z, 100 * p(_Z), "-", color=ORANGE)
        _mark_roots(self._payoff, p, 0.0)
        return text


class QuarticOption(Panel):
    """An option's exercise regions in models fitted to a real market, beside their caplet vols."""

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._rate, self._area, self._vols = figure.subplots(1, 3)
        _prepare(self._rate, self._area, top_rate=14)
        fits = load_study(_MARKET)
        third, second = (fits.model(name, to="joint") for name in ("B6", "B1"))
        self._models: dict[str, tuple[Any, str]] = {
            "B6: third chaos": (third, BLUE),
            "B6 with δ removed": (third.replace(b5=0, b6=0), GREY),
            "B1: second chaos": (second, ORANGE),
        }
        quotes = bundled(_MARKET).options("caplets")
        self._vols.set(title="Caplet vols", xlabel="Expiry (years)", ylabel="At the money (%)")
        self._vols.set(xlim=(0, 20), ylim=(0, 30))
        self._vols.plot(
            quotes.expiry, 100 * quotes.vol, label="EUR, 21 Jan 2005", **QUOTES | {"markersize": 2.5}
        )
        self._vols.legend(loc="lower left", handletextpad=0)
        self._expiries = np.linspace(0.25, 20, 80)
        self._model_vols = {
            name: 100 * model.caplet_vol(self._expiries, self._expiries + 0.25)
            for name, (model, _) in self._models.items()
        }
        return _option_controls(top_strike=0.08) | {"model": choice("Model", self._models.keys())}

    def draw(self, option: str, expiry: float, strike: float, model: str) -> str:
        chosen, colour = self._models[model]
        self._vols.plot(self._expiries, self._model_vols[model], "-", color=colour)
        self._vols.axvline(expiry, ymin=0.15, **GUIDE)
        return _draw_option(self._rate, self._area, chosen, colour, option, expiry, strike)[1]


def _option_controls(top_strike: float) -> dict[str, Control | Button]:
    return {
        "strike": slider("Strike", 0.005, top_strike, 0.035, step=0.0005, unit="%"),
        "expiry": slider("Expiry", 0.5, 20, 5, step=0.25, unit="years"),
        "option": choice("Option", _OPTIONS.keys()),
    }


def _prepare(rate: Axes, area: Axes, top_rate: float) -> None:
    rate.set(title="The rate at expiry", xlabel=STATE_LABEL, ylabel="%", ylim=(0, top_rate))
    area.set(title="Times the bell curve", xlabel=STATE_LABEL, ylabel=r"$p(z)\,n(z) / V_0$ (bp)")
    area.axhline(0, **GUIDE)
    for ax in (rate, area):
        ax.set(xlim=(-_REACH, _REACH), xticks=range(-4, 5, 2))


def _draw_option(
    rate: Axes, area: Axes, model: ChaosModel, colour: str, option: str, expiry: float, strike: float
) -> tuple[Polynomial, str]:
    """Draw the swap rate and the priced area. Return p / V_0, and the text to go under the picture."""
    tenor, side = _OPTIONS[option]
    p = side * model.swaption_polynomial(expiry, tenor, strike) / float(model.potential(0, 0))
    states = np.sqrt(model.state_variance(expiry)) * _Z[:, None]
    bonds = model.bond_price(expiry, expiry + np.arange(1, tenor + 1), states)
    rate.plot(_Z, 100 * (1 - bonds[:, -1]) / bonds.sum(axis=1), "-", color=colour)
    rate.axhline(100 * strike, color=BLACK, linewidth=1.2, linestyle="--", label="Strike")
    regions = _exercise_regions(p)
    for low, high in regions:
        rate.axvspan(max(low, -_REACH), min(high, _REACH), color=colour, alpha=0.15, linewidth=0)
    rate.legend(loc="upper center")
    weighted = 1e4 * p(_Z) * normal_density(_Z)
    area.plot(_Z, weighted, "-", color=colour)
    area.fill_between(_Z, np.maximum(weighted, 0), color=colour, alpha=0.45, linewidth=0)
    _mark_roots(rate, p, 100 * strike)
    _mark_roots(area, p, 0.0)
    price = model.swaption(expiry, tenor, strike, payer=side > 0)
    text = facts(
        {
            "Forward": f"{model.swap_rate(expiry, tenor):.2%}",
            "Roots": ", ".join(f"{root:.2f}" for root in _real_roots(p)) or "none",
            "Chance of exercise": f"{sum(ndtr(high) - ndtr(low) for low, high in regions):.1%}",
            "Price (the shaded area)": f"{1e4 * price:.2f} bp",
        }
    )
    if not regions:
        text += notice("There is no state in which this option pays, so it is worth exactly nothing.")
    return p, text


def _real_roots(p: Polynomial) -> list[float]:
    return sorted(float(root.real) for root in p.trim().roots() if root.imag == 0)


def _exercise_regions(p: Polynomial) -> list[tuple[float, float]]:
    """The intervals on which p is positive."""
    roots = _real_roots(p)
    far = 1 + max(map(abs, roots), default=0.0) + 2 * _REACH
    return [(low, high) for low, high in pairwise([-far, *roots, far]) if p((low + high) / 2) > 0]


def _mark_roots(ax: Axes, p: Polynomial, height: float) -> None:
    roots = [root for root in _real_roots(p) if abs(root) <= _REACH]
    ax.plot(roots, [height] * len(roots), "o", color=BLACK, markerfacecolor="white", markersize=6)
