"""Lesson 00: move the market, and watch a model refit."""

from typing import Any

from matplotlib.figure import Figure

from chaoslab.panels.fit_view import FitView, bundled, error_facts, market_sliders, parameter_facts
from chaoslab.panels.live_fit import LiveFit
from chaoslab.plots.charts import chart
from chaoslab.widgets.controls import Button, Control, choice
from chaoslab.widgets.panel import Panel

MODELS = {
    "B1: second chaos": "B1",
    "B3: second chaos": "B3",
    "B4: third chaos": "B4",
    "B5: third chaos": "B5",
    "B6: third chaos": "B6",
    "C4: fourth chaos": "C4",
    "Hull–White": "hull-white",
    "LIBOR": "libor",
}


class Tour(Panel):
    """The EUR market of 21 January 2005, and a model fitted to its yields, caplets and swaptions."""

    height = 300
    columns = 2

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._market, self._view = bundled("eur-2005-01-21"), FitView(figure)
        self._fits: dict[str, LiveFit] = {}
        return {
            **market_sliders(),
            "model": choice("Model", MODELS, "B6"),
            "search": Button("Full search", lambda: self._live.search(), tip="Search from random starts"),
        }

    def draw(self, model: str, **shift: Any) -> str:
        if model not in self._fits:
            self._fits[model] = LiveFit(model, self._market, progress=self.progress)
        self._live = self._fits[model]
        self.fit = fit = self._live.move(**shift)
        self._view.show([chart(what, fit.market, fit) for what in ("yields", "caplets", "swaptions")], model)
        return error_facts(fit) + parameter_facts(fit) + self._live.status

    def forget(self) -> None:
        for live in self._fits.values():
            live.forget()
