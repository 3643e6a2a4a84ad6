"""Lesson 14: where a Bermudan swaption and a chooser cap are exercised, in models fitted to EUR 2005."""

from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from chaoslab.calibration.calibrate import calibrate
from chaoslab.models.bermudan import ExercisePolicy
from chaoslab.panels.fit_view import bundled
from chaoslab.plots.style import BLACK, BLUE, ORANGE, model_title
from chaoslab.widgets.controls import Controls, choice, int_slider, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.live import Live, Plot

_MODELS = {model_title(name): name for name in ("hull-white", "rational-lognormal", "B1", "B5", "B6", "C4")}
_MATURITY, _REACH = 10, 4.5
_STATE, _STATES = "State z (standard deviations)", (-_REACH, _REACH)
_REGIONS = Plot("Exercise where shaded", "Date (years)", _STATE, (0, _MATURITY), _STATES, zero=True)


class Bermudan(Live):
    """A swaption on a swap that ends in ten years, which can be exercised once, in any year from 1 to 9."""

    plots = _REGIONS, Plot("", _STATE, "Value then (% of notional)", _STATES, (-16, 36), zero=True)

    def inputs(self) -> Controls:
        return {
            "name": choice("Model", _MODELS),
            "payer": choice("Side", {"Payer": True, "Receiver": False}),
            "strike": slider("Strike", 0.025, 0.055, 0.0375, step=0.0005, unit="%"),
            "date": int_slider("Year to inspect", 1, _MATURITY - 1, 3),
        }

    def plot(self, axes: list[Axes], name: str, payer: bool, strike: float, date: int) -> str:
        fit, dates = _fit(name, "swaptions"), np.arange(1.0, _MATURITY)
        m, (regions, year) = fit.model, axes
        policy = m.bermudan_policy(dates, _MATURITY, strike, payer=payer)
        _shade_regions(regions, policy, 1, width=0.7)
        regions.axvline(date, color=BLACK, linewidth=1, linestyle=":")

        spread = policy._spreads[date - 1]
        now, states = np.array([float(date)]), spread * policy._z
        bonds = m.bond_price(date, np.arange(date + 1, _MATURITY + 1)[:, None], states)
        swap = (1 if payer else -1) * (1 - bonds[-1] - strike * bonds.sum(axis=0))
        wait = swap - policy._gains[date - 1, 0] / m._deflated_bond(now, now, states)
        year.plot(policy._z, 100 * swap, "-", color=BLUE, label="Exercise")
        year.plot(policy._z, 100 * wait, "--", color=BLACK, label="Wait")
        for edges in np.clip(np.divide(policy.region(date), spread), -_REACH, _REACH):
            year.axvspan(*edges, color=ORANGE, alpha=0.25, linewidth=0)
        year.set_title(f"The choice in year {date}")
        self._key(year, loc="upper center", ncols=2)

        europeans = m.swaption(dates, _MATURITY - dates, strike, payer=payer)
        return facts(
            {
                "Bermudan": f"{1e4 * policy.price:.0f} bp",
                f"Best European (year {dates[europeans.argmax()]:g})": f"{1e4 * europeans.max():.0f} bp",
                "Value of choosing": f"{1e4 * max(policy.price - europeans.max(), 0):.0f} bp",
                "Error on the quotes": f"{fit.errors['swaptions']:.1%}",
            }
        )


class ChooserCap(Live):
    """A ten-year cap on the six-month rate, of whose 19 caplets only some may be taken."""

    plots = (
        replace(_REGIONS, width=1.3),
        Plot("Price", "Rights", "% of the whole cap", (0, 19.5), (0, 104), xticks=(0, 5, 10, 15, 19)),
        Plot("Value of choosing", "Rights", "bp", (0, 19.5), xticks=(0, 5, 10, 15, 19)),
    )

    def inputs(self) -> Controls:
        return {
            "name": choice("Model", _MODELS),
            "strike": slider("Strike", 0.025, 0.045, 0.0375, step=0.0005, unit="%"),
            "rights": int_slider("Rights left", 1, 19, 4),
        }

    def plot(self, axes: list[Axes], name: str, strike: float, rights: int) -> str:
        m = _fit(name, "caplets").model
        policy, (regions, shares, gaps) = _chooser(name, strike), axes
        _shade_regions(regions, policy, rights, width=0.28)
        ahead = np.append(0, np.sort(m.caplet(policy.dates, policy.dates + 0.5, strike))[::-1].cumsum())
        shares.plot(100 * policy._prices / ahead[-1], "-", color=BLUE, label="Chooser")
        shares.plot(100 * ahead / ahead[-1], "--", color=BLACK, label="Chosen today")
        shares.plot(rights, 100 * policy._prices[rights] / ahead[-1], "o", color=BLUE, markersize=8)
        gaps.plot(1e4 * (policy._prices - ahead), "-o", color=BLUE, markevery=[rights], markersize=8)
        self._key(shares, loc="lower right", handlelength=1.5, borderaxespad=0)
        prices = {"Chooser": policy._prices[rights], "Chosen today": ahead[rights], "Whole cap": ahead[-1]}
        return facts({label: f"{1e4 * price:.1f} bp" for label, price in prices.items()})


@cache
def _fit(name: str, to: str) -> Any:
    return calibrate(name, bundled("eur-2005-01-21"), to)


@lru_cache(maxsize=2)
def _chooser(name: str, strike: float) -> ExercisePolicy:
    """One induction serves every number of rights."""
    return _fit(name, "caplets").model.chooser_policy(_MATURITY, 19, strike, period=0.5)


def _shade_regions(ax: Axes, policy: ExercisePolicy, rights: int, width: float) -> None:
    bars = [
        (date, *np.clip(np.divide(edges, spread), -_REACH, _REACH))
        for date, spread in zip(policy.dates, policy._spreads, strict=True)
        for edges in policy.region(date, rights)
    ]
    date, low, high = np.reshape(bars, (-1, 3)).T
    # Thick lines draw far faster than one rectangle for each bar.
    ax.vlines(date, low, high, linewidth=26 * width, linestyle="-", capstyle="butt", color=ORANGE, alpha=0.55)
