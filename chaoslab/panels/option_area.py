"""Lessons 05 and 07: an option's price as the area under a polynomial times the bell curve."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.polynomial import Polynomial
from scipy.special import ndtr

from chaoslab.maths.black import normal_density
from chaoslab.models.chaos import ChaosModel
from chaoslab.panels.fit_view import bundled
from chaoslab.panels.second_chaos import ONE_VARIABLE, STATE_LABEL
from chaoslab.plots.style import BLACK, BLUE, GREY, GUIDE, ORANGE, QUOTES
from chaoslab.studies.saved import load_study
from chaoslab.widgets.controls import Controls, choice, slider
from chaoslab.widgets.layout import facts, notice
from chaoslab.widgets.live import Live, Plot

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
_STATES = Plot(xlabel=STATE_LABEL, xlim=(-_REACH, _REACH), xticks=range(-4, 5, 2))
_RATE = replace(_STATES, title="The rate at expiry", ylabel="%", ylim=(0, 7))
_AREA = replace(_STATES, title="Times the bell curve", ylabel=r"$p(z)\,n(z) / V_0$ (bp)", zero=True)


class QuadraticOption(Live):
    """A second-chaos option: where it is exercised, its quadratic, and the area that is its price."""

    plots = _RATE, replace(_STATES, title="The quadratic", ylabel="$p(z) / V_0$ (%)", zero=True), _AREA

    def inputs(self) -> Controls:
        return _option_controls(top_strike=0.06)

    def plot(self, axes: list[Axes], option: str, expiry: float, strike: float) -> str:
        rate, payoff, area = axes
        p, text = _draw_option(rate, area, ONE_VARIABLE, ORANGE, option, expiry, strike)
        payoff.plot(_Z, 100 * p(_Z), "-", color=ORANGE)
        _mark_roots(payoff, p, 0.0)
        return text


class QuarticOption(Live):
    """An option's exercise regions in models fitted to a real market, beside their caplet vols."""

    plots = (
        replace(_RATE, ylim=(0, 14)),
        _AREA,
        Plot("Caplet vols", "Expiry (years)", "At the money (%)", (0, 20), (0, 30)),
    )

    def inputs(self) -> Controls:
        fits = load_study(_MARKET)
        third, second = (fits.model(name, to="joint") for name in ("B6", "B1"))
        self._models: dict[str, tuple[Any, str]] = {
            "B6: third chaos": (third, BLUE),
            "B6 with δ removed": (third.replace(b5=0, b6=0), GREY),
            "B1: second chaos": (second, ORANGE),
        }
        quotes, vols = bundled(_MARKET).options("caplets"), self._plots[2]
        vols.plot(quotes.expiry, 100 * quotes.vol, label="EUR, 21 Jan 2005", **QUOTES | {"markersize": 2.5})
        vols.legend(loc="lower left", handletextpad=0)
        self._expiries = np.linspace(0.25, 20, 80)
        self._model_vols = {
            name: 100 * model.caplet_vol(self._expiries, self._expiries + 0.25)
            for name, (model, _) in self._models.items()
        }
        return {**_option_controls(top_strike=0.08), "model": choice("Model", self._models.keys())}

    def plot(self, axes: list[Axes], option: str, expiry: float, strike: float, model: str) -> str:
        (rate, area, vols), (chosen, colour) = axes, self._models[model]
        vols.plot(self._expiries, self._model_vols[model], "-", color=colour)
        vols.axvline(expiry, ymin=0.15, **GUIDE)
        # A strike can be in the money in one model and out of it in another, so each forward is shown.
        tenor, market = _OPTIONS[option][0], bundled(_MARKET)
        forwards = {name: m.swap_rate(expiry, tenor) for name, (m, _) in self._models.items()}
        rate.axhline(100 * forwards[model], color=colour, linestyle=":", label="Forward")
        shown = {name.split(":")[0]: f"{forward:.2%}" for name, forward in forwards.items()}
        shown["Market"] = "beyond its last quote"
        if expiry + tenor <= market.maturities[-1]:
            bonds = market.discount(expiry + np.arange(tenor + 1))
            shown["Market"] = f"{(bonds[0] - bonds[-1]) / bonds[1:].sum():.2%}"
        text = _draw_option(rate, area, chosen, colour, option, expiry, strike)[1]
        return text + facts({"Forwards:": ""} | shown)


def _option_controls(top_strike: float) -> Controls:
    return {
        "strike": slider("Strike", 0.005, top_strike, 0.035, step=0.0005, unit="%"),
        "expiry": slider("Expiry", 0.5, 20, 5, step=0.25, unit="years"),
        "option": choice("Option", _OPTIONS.keys()),
    }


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
