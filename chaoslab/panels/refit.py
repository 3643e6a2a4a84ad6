"""Lesson 09: shift the market, reweight the instruments or pin a parameter, and watch B6 refit."""

from matplotlib.figure import Figure

from chaoslab.calibration.calibrate import evaluate
from chaoslab.calibration.objective import KINDS, OPTIONS_FITTED
from chaoslab.models.catalogue import CHAOS
from chaoslab.panels.fit_view import FitView, bundled, error_facts, market_sliders, parameter_facts
from chaoslab.panels.live_fit import LiveFit
from chaoslab.plots.charts import chart
from chaoslab.widgets.controls import Button, Control, choice, log_slider, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_TARGETS = {"Everything": "joint", "Yields and caplets": "caplets", "Yields and swaptions": "swaptions"}


class Refit(Panel):
    """B6 on the EUR market of 21 January 2005, beside its fit before anything was moved."""

    height = 290
    columns = 2

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        self._market, self._view = bundled("eur-2005-01-21"), FitView(figure)
        self._fits: dict[str, LiveFit] = {}
        # b1 only sets the scale, and is held at 1 already.
        pins = {"Nothing": "", **{name: name for name in CHAOS["B6"].names[1:]}}
        return {
            **market_sliders(),
            "to": choice("Fit to", _TARGETS),
            "yields": log_slider("Yield weight", 0.01, 100, 1),
            "pin": choice("Pin", pins),
            "caplets": log_slider("Caplet weight", 0.01, 100, 1),
            "share": slider("Pin at (% of first fit)", 50, 150, 100, step=2),
            "swaptions": log_slider("Swaption weight", 0.01, 100, 1),
            "search": Button("Full search", lambda: self._live.search(), tip="Search from random starts"),
        }

    def draw(self, to: str, pin: str, share: float, **sliders: float) -> str:
        if to not in self._fits:
            self._fits[to] = LiveFit("B6", self._market, to, progress=self.progress)
        self._live = self._fits[to]
        first, fitted = self._live.original, ("yields", *OPTIONS_FITTED[to])
        self.controls["share"].widget.disabled = not pin
        for kind in KINDS:
            self.controls[kind].widget.disabled = kind not in fitted

        weights = {kind: sliders[kind] for kind in fitted}
        shift = {name: value for name, value in sliders.items() if name not in KINDS}
        fixed = {pin: first.params[pin] * share / 100} if pin else {}
        self.fit = fit = self._live.move(weights=weights, fixed=fixed, **shift)
        self.unfitted = evaluate(first.model.replace(**fixed), fit.market, to)

        now, before = ([chart(kind, each.market, each) for kind in KINDS] for each in (fit, first))
        self._view.show(now, "B6", before, "First fit")
        totals = {"first fit": first, "with no refit": self.unfitted}
        return (
            error_facts(fit)
            + facts({f"Total, {label}": f"{each.errors['total']:.2%}" for label, each in totals.items()})
            + parameter_facts(fit)
            + self._live.status
        )

    def forget(self) -> None:
        for live in self._fits.values():
            live.forget()
