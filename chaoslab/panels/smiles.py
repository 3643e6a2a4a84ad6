"""Lesson 13: what shapes a smile, and the smiles of fitted models."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from chaoslab.calibration.calibrate import calibrate
from chaoslab.maths.black import bachelier_vol, black_vol
from chaoslab.maths.exp_poly import exp_poly
from chaoslab.models.catalogue import chaos
from chaoslab.models.smile import smile
from chaoslab.panels.fit_view import bundled
from chaoslab.plots.style import BLUE, GREEN, GUIDE, QUOTES, model_style, model_title
from chaoslab.widgets.controls import Controls, choice, slider, steps
from chaoslab.widgets.layout import Html, facts, notice
from chaoslab.widgets.live import Live, Plot

_RIVALS = ("hull-white", "rational-lognormal", "libor")
_QUOTES: dict[str, Any] = QUOTES | {"markersize": 7, "markerfacecolor": "white", "zorder": 3}


class SmileShape(Live):
    """A one-year rate as a function of the state, and the smile that follows from it."""

    plots = (
        Plot("The one-year rate at expiry", "State z (standard deviations)", "%", (-3.5, 3.5), (0, 12)),
        Plot("Its smile", "Strike less forward (bp)", "Normal vol (bp)", (-300, 300), (0, 140)),
    )

    def inputs(self) -> Controls:
        return {
            "second": slider("Second chaos, β", 0.05, 0.3, 0.2, step=0.01),
            "third": slider("Third chaos, δ", -0.04, 0.04, 0.0, step=0.002),
            "fourth": slider("Fourth chaos", -0.012, 0.012, 0.0, step=0.001),
            "expiry": slider("Expiry", 2, 10, 5, step=0.5, unit="years"),
        }

    def plot(self, axes: list[Axes], second: float, third: float, fourth: float, expiry: float) -> str:
        (left, right), z = axes, np.linspace(-3.5, 3.5, 141)
        right.axvline(0, **GUIDE)
        left.fill_between(z, 2.5 * np.exp(-z * z / 2), color="0.88", label="How likely z is")
        self._key(left, loc="upper left")
        m = chaos(exp_poly(1, 0.02), *(exp_poly(size, 0.1) for size in (second, third, fourth)))
        rates = 1 / m.bond_price(expiry, expiry + 1, np.sqrt(expiry) * z) - 1
        forward = float(m.swap_rate(expiry, 1))
        table = smile(m, expiry, 1, forward + np.arange(-60, 61) * 0.0005, normal=True)
        left.plot(z, 100 * rates, color=BLUE)
        left.axhline(100 * forward, **GUIDE)
        right.plot(1e4 * table.offset, 1e4 * table.vol, color=BLUE)
        low, middle, high = 1e4 * table.vol[[40, 60, 80]]
        shape = {"Skew": high - low, "Curvature": high + low - 2 * middle}
        shown = {"Forward": f"{forward:.2%}", "Vol at the money": f"{middle:.0f} bp"}
        shown |= {name: "none" if np.isnan(value) else f"{value:+.1f} bp" for name, value in shape.items()}
        return facts(shown) + _gaps({"this model": table})


class SmileRivals(Live):
    """The smiles of a fitted chaos model and the three benchmarks, in Black and normal vols."""

    height = 350
    plots = (
        Plot("", "Strike (%)", "Black vol (%)", (1, 8), (0, 45)),
        Plot("", "Strike (%)", "Normal vol (bp)", (1, 8), (0, 160)),
    )

    def inputs(self) -> Controls:
        data = {
            "EUR 2005, at the money": ("eur-2005-01-21", False),
            "Synthetic, at the money only": ("synthetic-smile", False),
            "Synthetic, every strike": ("synthetic-smile", True),
        }
        return {
            "data": choice("Fitted to", data),
            "name": choice(
                "Chaos model", {"Second (B1)": "B1", "Third (B6)": "B6", "Fourth (C4)": "C4"}, "B6"
            ),
            "expiry": steps("Expiry (years)", [2, 5], 5),
            "tenor": steps("Tenor (years)", {"0.25 (caplet)": 0.25, "2": 2, "5": 5}, 5),
        }

    def plot(self, axes: list[Axes], data: tuple[str, bool], name: str, expiry: float, tenor: float) -> str:
        fits: dict[str, Any] = {}
        for model in name, *_RIVALS:
            self.progress(len(fits) / 4)
            fits[model] = _fit(model, *data)
        quotes = bundled(data[0]).caplets if tenor < 1 else bundled(data[0]).swaptions
        q = quotes[np.isclose(quotes.expiry, expiry) & np.isclose(quotes.tenor, tenor)]
        title = ("Synthetic" if bundled(data[0]).synthetic else "EUR 2005") + f", {expiry:g} × {tenor:g}"
        low, high = _rate_bounds(fits["rational-lognormal"].model, expiry, tenor)
        for ax, scale, implied in (axes[0], 100, black_vol), (axes[1], 1e4, bachelier_vol):
            strikes, normal = np.linspace(0.01, 0.08, 141), implied is bachelier_vol
            tables = {
                key: smile(fit.model, expiry, tenor, strikes, normal=normal) for key, fit in fits.items()
            }
            for key, table in tables.items():
                ax.plot(100 * strikes, scale * table.vol, **model_style(key if key in _RIVALS else "B6"))
            quoted = implied(q.price / q.annuity, q.forward, q.strike, expiry, q.payer)
            ax.plot(100 * q.strike, scale * quoted, **_QUOTES)
            for span in (0, 100 * low), (100 * high, 100):
                ax.axvspan(*span, color=GREEN, alpha=0.1, linewidth=0)
            ax.set_title(f"{title}: {'normal' if normal else 'Black'} vols")
        self._key(handles=axes[0].lines, labels=["Chaos", *map(model_title, _RIVALS), "Quotes"], ncols=5)
        errors = {model_title(key): f"{fit.errors['total']:.1%}" for key, fit in fits.items()}
        bounds = {"Rational lognormal's rate stays between": f"{low:.2%} and {high:.2%}"}
        return (
            facts({"Total error:": "", **errors})
            + facts(bounds)
            + _gaps({model_title(key): table for key, table in tables.items()})
        )


@cache
def _fit(model: str, data: str, every_strike: bool) -> Any:
    market = bundled(data)
    if not every_strike:
        market = market.subset(caplets=market.caplets.at_the_money, swaptions=market.swaptions.at_the_money)
    return calibrate(model, market)


def _rate_bounds(rational: Any, expiry: float, tenor: float) -> tuple[float, float]:
    """The lowest and highest swap rate: all bonds reach their bounds together."""
    period = min(tenor, 1.0)
    cheapest, dearest = rational.bond_price_bounds(expiry, expiry + np.arange(period, tenor + 1e-9, period))
    low, high = ((1 - bonds[-1]) / (period * bonds.sum()) for bonds in (dearest, cheapest))
    return low, high


def _gaps(tables: dict[str, pd.DataFrame]) -> str:
    """Why some lines stop short."""
    reasons = {name: table.reason[table.reason != ""] for name, table in tables.items()}
    gaps = {name: reason.iloc[0] for name, reason in reasons.items() if len(reason)}
    notices = (
        notice(
            f"Where a line stops ({' and '.join(name for name in gaps if gaps[name] == reason)}), {reason}."
        )
        for reason in dict.fromkeys(gaps.values())
    )
    return Html("".join(notices))
