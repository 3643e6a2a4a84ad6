"""Lesson 14: where a Bermudan swaption and a chooser cap are exercised, in models fitted to EUR 2005."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chaoslab.calibration.calibrate import calibrate
from chaoslab.models.bermudan import ExercisePolicy
from chaoslab.panels.fit_view import bundled
from chaoslab.plots.style import BLACK, BLUE, GUIDE, ORANGE, model_title
from chaoslab.widgets.controls import Button, Control, choice, int_slider, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_MODELS = {model_title(name): name for name in ("hull-white", "rational-lognormal", "B1", "B5", "B6", "C4")}
_MATURITY, _REACH = 10, 4.5
_SHADE: dict[str, Any] = {"color": ORANGE, "alpha": 0.55}


class Bermudan(Panel):
    """A swaption on a swap that ends in ten years, which can be exercised once, in any year from 1 to 9."""

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._map, self._slice = figure.subplots(1, 2)
        _region_axes(self._map)
        self._slice.set(xlabel="State z (standard deviations)", ylabel="Value then (% of notional)")
        self._slice.set(xlim=(-_REACH, _REACH), ylim=(-16, 36))
        self._slice.axhline(0, **GUIDE)
        (self._swap,) = self._slice.plot([], [], color=BLUE, linestyle="-", label="Exercise")
        (self._wait,) = self._slice.plot([], [], color=BLACK, linestyle="--", label="Wait")
        self._slice.legend(loc="upper center", ncols=2)
        return {
            "name": choice("Model", _MODELS),
            "payer": choice("Side", {"Payer": True, "Receiver": False}),
            "strike": slider("Strike", 0.025, 0.055, 0.0375, step=0.0005, unit="%"),
            "date": int_slider("Year to inspect", 1, _MATURITY - 1, 3),
        }

    def draw(self, name: str, payer: bool, strike: float, date: int) -> str:
        fit, dates = _fit(name, "swaptions"), np.arange(1.0, _MATURITY)
        m = fit.model
        policy = m.bermudan_policy(dates, _MATURITY, strike, payer=payer)
        _shade_regions(self._map, policy, 1, width=0.7)
        self._map.axvline(date, color=BLACK, linewidth=1, linestyle=":")

        spread = policy._spreads[date - 1]
        now, states = np.array([float(date)]), spread * policy._z
        bonds = m.bond_price(date, np.arange(date + 1, _MATURITY + 1)[:, None], states)
        swap = (1 if payer else -1) * (1 - bonds[-1] - strike * bonds.sum(axis=0))
        wait = swap - policy._gains[date - 1, 0] / m._deflated_bond(now, now, states)
        self._swap.set_data(policy._z, 100 * swap)
        self._wait.set_data(policy._z, 100 * wait)
        for edges in policy.region(date):
            self._slice.axvspan(
                *np.clip(np.divide(edges, spread), -_REACH, _REACH),
                **_SHADE | {"alpha": 0.25, "linewidth": 0},
            )
        self._slice.set_title(f"The choice in year {date}")

        europeans = m.swaption(dates, _MATURITY - dates, strike, payer=payer)
        return facts(
            {
                "Bermudan": f"{1e4 * policy.price:.0f} bp",
                f"Best European (year {dates[europeans.argmax()]:g})": f"{1e4 * europeans.max():.0f} bp",
                "Value of choosing": f"{1e4 * max(policy.price - europeans.max(), 0):.0f} bp",
                "Error on the quotes": f"{fit.errors['swaptions']:.1%}",
            }
        )


class ChooserCap(Panel):
    """A ten-year cap on the six-month rate, of whose 19 caplets only some may be taken."""

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._map, self._prices, self._gap = figure.subplots(1, 3, width_ratios=(1.3, 1, 1))
        _region_axes(self._map)
        self._prices.set(title="Price", xlabel="Rights", ylabel="% of the whole cap")
        self._gap.set(title="Value of choosing", xlabel="Rights", ylabel="bp")
        self._prices.set_ylim(0, 104)
        for ax in (self._prices, self._gap):
            ax.set(xlim=(0, 19.5), xticks=[0, 5, 10, 15, 19])
        (self._chooser,) = self._prices.plot([], [], color=BLUE, linestyle="-", label="Chooser")
        (self._ahead,) = self._prices.plot([], [], color=BLACK, linestyle="--", label="Chosen today")
        self._prices.legend(loc="lower right", handlelength=1.5, borderaxespad=0)
        return {
            "name": choice("Model", _MODELS),
            "strike": slider("Strike", 0.025, 0.045, 0.0375, step=0.0005, unit="%"),
            "rights": int_slider("Rights left", 1, 19, 4),
        }

    def draw(self, name: str, strike: float, rights: int) -> str:
        m = _fit(name, "caplets").model
        policy = _chooser(name, strike)
        _shade_regions(self._map, policy, rights, width=0.28)
        ahead = np.append(0, np.sort(m.caplet(policy.dates, policy.dates + 0.5, strike))[::-1].cumsum())
        self._chooser.set_data(range(20), 100 * policy._prices / ahead[-1])
        self._ahead.set_data(range(20), 100 * ahead / ahead[-1])
        self._prices.plot(rights, 100 * policy._prices[rights] / ahead[-1], "o", color=BLUE, markersize=8)
        gap = 1e4 * (policy._prices - ahead)
        self._gap.plot(range(20), gap, "-o", color=BLUE, markevery=[rights], markersize=8)
        prices = {"Chooser": policy._prices[rights], "Chosen today": ahead[rights], "Whole cap": ahead[-1]}
        return facts({label: f"{1e4 * price:.0f} bp" for label, price in prices.items()})


@cache
def _fit(name: str, to: str) -> Any:
    return calibrate(name, bundled("eur-2005-01-21"), to)


@lru_cache(maxsize=2)
def _chooser(name: str, strike: float) -> ExercisePolicy:
    """One induction serves every number of rights."""
    return _fit(name, "caplets").model.chooser_policy(_MATURITY, 19, strike, period=0.5)


def _region_axes(ax: Axes) -> None:
    ax.set(title="Exercise where shaded", xlabel="Date (years)", ylabel="State z (standard deviations)")
    ax.set(xlim=(0, _MATURITY), ylim=(-_REACH, _REACH))
    ax.axhline(0, **GUIDE)


def _shade_regions(ax: Axes, policy: ExercisePolicy, rights: int, width: float) -> None:
    bars = [
        (date, *np.clip(np.divide(edges, spread), -_REACH, _REACH))
        for date, spread in zip(policy.dates, policy._spreads, strict=True)
        for edges in policy.region(date, rights)
    ]
    date, low, high = np.reshape(bars, (-1, 3)).T
    # Thick lines draw far faster than one rectangle for each bar.
    ax.vlines(date, low, high, linewidth=26 * width, linestyle="-", capstyle="butt", **_SHADE)
