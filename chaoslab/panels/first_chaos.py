"""Lesson 03: shape phi_1 by hand until the curve meets the quotes, then let the optimiser try."""

import numpy as np
from matplotlib.figure import Figure

from chaoslab.calibration.calibrate import calibrate, evaluate
from chaoslab.calibration.fit import Fit
from chaoslab.models import catalogue
from chaoslab.models.chaos import ChaosModel
from chaoslab.panels.fit_view import bundled
from chaoslab.plots.style import BLUE, GUIDE, QUOTES, RED
from chaoslab.widgets.controls import Button, Control, choice, slider
from chaoslab.widgets.layout import facts
from chaoslab.widgets.panel import Panel

_TIMES = np.linspace(0, 40, 161)
_MODELS = {"A1: one decay": "A1", "A2: two decays": "A2"}


class FirstChaos(Panel):
    """phi_1(s) = (1 + b2 s) exp(-c1 s) + b3 s exp(-c2 s), against the EUR 2005 curve."""

    height = 330
    columns = 2

    def build(self, figure: Figure) -> dict[str, Control | Button]:
        market = bundled("eur-2005-01-21")
        self._market = market.subset(caplets=False, swaptions=False)
        self._fit: Fit | None = None

        axes = shape, density, curve = figure.subplots(1, 3)
        shape.set(title=r"You choose $\phi_1$", ylabel=r"$\phi_1(s)$", xlabel="time $s$ (years)")
        density.set(title="Square it", ylabel=r"$\psi(s)\,/\,V_0$ (% a year)", xlabel="time $s$ (years)")
        curve.set(title="Read off the curve", ylabel="zero rate (%)", xlabel="maturity (years)")
        shape.axhline(0, **GUIDE)
        nodes = market.maturities
        density.plot(nodes, 100 * market.forward_rate(nodes) * market.discounts, **QUOTES)
        (quotes,) = curve.plot(nodes, 100 * market.yields, **QUOTES)
        self._yours = [ax.plot([], [], color=BLUE, linestyle="-")[0] for ax in axes]
        self._found = [ax.plot([], [], color=RED, linestyle="--")[0] for ax in axes]
        for ax in axes:
            ax.set_xlim(-1, _TIMES[-1])
        figure.legend(
            [quotes, self._yours[0], self._found[0]],
            ["EUR, 21 January 2005", "your sliders", "the optimiser, once asked"],
            loc="outside lower center",
            ncols=3,
        )
        return {
            "b2": slider("Slope b2", -0.25, 0.25, 0.03, step=0.001),
            "c1": slider("Decay c1", 0.005, 0.15, 0.025, step=0.001, unit="per year"),
            "b3": slider("Second hump b3", -0.1, 0.2, 0.03, step=0.001),
            "c2": slider("Second decay c2", 0.01, 0.25, 0.15, step=0.001, unit="per year"),
            "model": choice("Model", _MODELS),
            "improve": Button(
                "Improve on mine", self._improve, tip="Climb to the best score near your sliders"
            ),
            "search": Button("Search everywhere", self._search, tip="Climb from many random starts"),
        }

    def changed(self, name: str) -> None:
        if name == "model":
            self.forget()

    def forget(self) -> None:
        self._fit = None

    def draw(self, model: str, **_: float) -> str:
        for name in ("b3", "c2"):
            self.controls[name].widget.disabled = model == "A1"
        yours = evaluate(self._model(), self._market, "curve")
        for line, values in zip(self._yours, _curves(yours.model), strict=True):
            line.set_data(_TIMES, values)
        text = _scores("Your", yours, {"Short rate today": f"{yours.model.forward_rate(0):.2%}"})
        for line in self._found:
            line.set_data([], [])
        if self._fit is None:
            return text
        for line, values in zip(self._found, _curves(self._fit.model), strict=True):
            line.set_data(_TIMES, values)
        found = {name: f"{value:.3f}" for name, value in self._fit.params.items() if name != "b1"}
        return text + _scores("The optimiser's", self._fit, found)

    def _model(self) -> ChaosModel:
        values = self.values
        names = catalogue.CHAOS[values["model"]].names
        return catalogue.model(values["model"], **{name: values.get(name, 1.0) for name in names})

    def _improve(self) -> None:
        self._fit = calibrate(self.values["model"], self._market, "curve", start=self._model())

    def _search(self) -> None:
        self._fit = calibrate(self.values["model"], self._market, "curve", progress=self.progress)


def _curves(model: ChaosModel) -> list[np.ndarray]:
    density = model.psi(_TIMES) / model.potential(0, 0)
    return [model.coefficient(0)(_TIMES), 100 * density, 100 * model.zero_rate(_TIMES)]


def _scores(whose: str, fit: Fit, more: dict[str, str]) -> str:
    return facts(
        {f"{whose} score": f"{fit.loglik:,.0f}", "Yield error": f"{fit.errors['total']:.1%}", **more}
    )
