"""Lesson 00: move the market, and watch a model refit."""

from typing import Any

from matplotlib.figure import Figure

from chaoslab.panels.fit_view import FitView, bundled, error_facts, fix_layout, parameter_facts
from chaoslab.panels.live_fit import LivePanel
from chaoslab.plots.charts import chart
from chaoslab.widgets.controls import Button, Control, choice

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


class Tour(LivePanel):
    """The EUR market of 21 January 2005, and a model fitted to its yields, caplets and swaptions."""

    height = 300
    columns = 2

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._market, self._view = bundled("eur-2005-01-21"), FitView(figure)
        fix_layout(figure)
        return {**self._market_controls(), "model": choice("Model", MODELS, "B6")}

    def draw(self, model: str, **shift: Any) -> str:
        self.fit = fit = self._follow(self._tracker(model, self._market), **shift)
        self._view.show([chart(what, fit.market, fit) for what in ("yields", "caplets", "swaptions")], model)
        return error_facts(fit) + parameter_facts(fit) + self._status()
