"""Lesson 10: a chaos model against a benchmark, on one EUR day and through a year of USD weeks."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib.figure import Figure

from chaoslab.panels.fit_view import bundled
from chaoslab.plots.charts import chart
from chaoslab.plots.style import BLUE, GREY, GUIDE, QUOTES, RED, model_style, model_title
from chaoslab.studies.result import Study
from chaoslab.studies.saved import load_study
from chaoslab.widgets.controls import Button, Control, choice, slider, steps
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_TARGETS = {"Yields and caplets": "caplets", "Yields and swaptions": "swaptions", "All three": "joint"}


def _contestants(study: Study, rival: str) -> dict[str, Control | Button]:
    titles = {model_title(name): name for name in study.models}
    return {
        "chaos": choice(
            "Chaos model", {title: name for title, name in titles.items() if name[0] == "B"}, "B6"
        ),
        "rival": choice(
            "Benchmark", {title: name for title, name in titles.items() if name[0] != "B"}, rival
        ),
        "to": choice("Fitted to", _TARGETS, "joint"),
    }


def _listed(errors: pd.Series, *models: str) -> str:
    return ", ".join(f"{model_title(name)} {errors[name]:.1%}" for name in models)


class SideBySide(Panel):
    """Two models' saved fits to the EUR quotes of 21 January 2005, over those quotes."""

    height = 310

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._study = load_study("eur-2005-01-21")
        self._market: Any = bundled("eur-2005-01-21")
        axes = figure.subplots(1, 3, width_ratios=(1, 1.1, 1.3))
        self._axes = dict(zip(("forwards", "caplets", "swaptions"), axes, strict=True))
        for what, ax in self._axes.items():
            quotes = chart(what, self._market)
            ax.plot(*quotes.dots, **QUOTES | {"markersize": 3, "color": GREY, "label": "Market"})
            ax.set_xlabel(quotes.xlabel)
            if quotes.ticks:
                ax.set_xticks(list(quotes.ticks), list(quotes.ticks.values()))
        return _contestants(self._study, "hull-white")

    def draw(self, chaos: str, rival: str, to: str) -> str:
        lines = []
        fits = [self._study.fit(name, to=to, market=self._market) for name in (chaos, rival)]
        for fit in reversed(fits):
            for what, ax in self._axes.items():
                shown = chart(what, self._market, fit)
                ax.plot(*shown.line, **model_style(fit.model))
                ax.set_title(shown.title)
            errors = {
                kind: f"{fit.errors[kind]:.1%}" if kind in fit.errors else "not priced"
                for kind in ("total", "yields", "caplets", "swaptions")
            }
            name = f"{model_title(fit.model)}: parameters"
            lines.append(facts({name: fit.model.n_params, **errors, "AIC": f"{fit.aic:.1f}"}))
        self._axes["caplets"].legend(handlelength=1.6, fontsize=9)
        totals = _listed(self._study.by_date("contracts", to).iloc[0], chaos, rival)
        return "".join(reversed(lines)) + facts({"Total on the market's contracts": totals})


class WeekByWeek(Panel):
    """Two models' saved fits to a year of USD weeks. The quotes themselves are not ours to ship."""

    height = 310
    columns = 2

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._study = load_study("usd-2024")
        self._figures = {
            (what, to): self._study.by_date(what, to)
            for what in ("total", "contracts", "aic")
            for to in _TARGETS.values()
        }
        self._sizes = self._study.errors.groupby(["to", "model"])["N"].first()
        dates = self._figures["total", "joint"].index
        self._errors, self._lead, self._vols = figure.subplots(1, 3)
        for ax, title in ((self._errors, "Total error (%)"), (self._lead, "Chaos model's lead in AIC")):
            ax.set(title=title, xlabel="2024", xlim=dates[[0, -1]] + pd.to_timedelta([-7, 7], "D"))
            ax.xaxis.set_major_locator(mdates.MonthLocator(bymonth=(2, 5, 8, 11)))
            ax.xaxis.set_major_formatter(mdates.DateFormatter("%b"))
        self._lead.axhline(0, **GUIDE)
        self._vols.set(title="Fitted caplet vols (bp)", xlabel="Expiry (years)", xlim=(0, 10))
        return _contestants(self._study, "libor") | {
            "date": steps("Week", {f"{date:%d %b %y}": date for date in dates}),
            "charge": slider("Charge per parameter", 0, 10, 2, step=0.5),
        }

    def draw(self, chaos: str, rival: str, to: str, date: pd.Timestamp, charge: float) -> str:
        totals, aic, sizes = self._figures["total", to], self._figures["aic", to], self._sizes[to]
        lead = aic[rival] - aic[chaos] + (charge - 2) * (sizes[rival] - sizes[chaos])
        expiries = np.linspace(0.75, 9.75, 37)
        for name in (rival, chaos):
            self._errors.plot(totals.index, 100 * totals[name], **model_style(name, linewidth=1.8))
            vols = self._study.model(name, date, to).caplet_vol(expiries, expiries + 0.25, normal=True)
            self._vols.plot(expiries, 10_000 * vols, **model_style(name))
        self._lead.vlines(lead.index, 0, lead, colors=np.where(lead > 0, BLUE, RED), linewidth=2)
        for ax in (self._errors, self._lead):
            ax.axvline(date, **GUIDE)
        self._vols.legend(fontsize=9)
        contracts = self._figures["contracts", to]
        return facts(
            {
                "This week": _listed(totals.loc[date], chaos, rival),
                "On average": _listed(totals.mean(), chaos, rival),
                "Average on the market's contracts": _listed(contracts.mean(), chaos, rival),
                f"{chaos} is chosen in": f"{(lead > 0).sum()} of {len(lead)} weeks",
            }
        )
