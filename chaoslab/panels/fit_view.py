"""The pieces of any panel that shows a fit: market sliders, charts updated in place, and the figures."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, ScalarFormatter

from chaoslab.calibration.fit import Fit
from chaoslab.files.datasets import load
from chaoslab.plots.charts import NOTHING, Chart
from chaoslab.plots.fit import dot_style
from chaoslab.plots.style import GREY, model_style
from chaoslab.widgets.controls import Control, slider
from chaoslab.widgets.layout import facts

# `load`, for callers that know whether the name is a day or a history.
bundled: Callable[[str], Any] = load


def market_sliders() -> dict[str, Control]:
    """The arguments of `Market.shifted`, over ranges that keep the EUR 2005 forwards positive."""
    return {
        "level": slider("Level", -0.01, 0.02, 0, step=0.0005, unit="bp"),
        "slope": slider("Slope", -0.01, 0.02, 0, step=0.0005, unit="bp"),
        "vol_level": slider("Vol level", -0.3, 0.3, 0, step=0.01, unit="%"),
        "vol_hump": slider("Vol hump", -0.3, 0.3, 0, step=0.01, unit="%"),
    }


class FitView:
    """A row of charts, each with the market's dots, the model's line and perhaps a frozen one."""

    def __init__(self, figure: Figure, count: int = 3) -> None:
        self.axes = list(figure.subplots(1, count, squeeze=False)[0])
        for ax in self.axes:
            ax.set_ymargin(0.15)  # room for the first few moves of a slider
        self._frozen = [ax.plot([], [], "-", color=GREY, linewidth=5, alpha=0.4)[0] for ax in self.axes]
        self._dots = [ax.plot([], [], **dot_style(0))[0] for ax in self.axes]
        self._lines = [ax.plot([], [])[0] for ax in self.axes]
        self._labelled: list[object] = [None] * count
        self._named: object = None

    def show(
        self, charts: Sequence[Chart], model: object, frozen: Sequence[Chart] = (), frozen_label: str = ""
    ) -> None:
        for i, (ax, chart) in enumerate(zip(self.axes, charts, strict=True)):
            self._dots[i].set_data(*chart.dots)
            self._lines[i].set_data(*chart.line)
            self._frozen[i].set_data(*(frozen[i].line if frozen else NOTHING))
            stranded = chart.stranded
            self._lines[i].set_marker("x" if stranded.any() else "none")
            self._lines[i].set_markevery(stranded if stranded.any() else None)
            labels = chart.title, chart.xlabel, chart.ticks, len(chart.dots[0])
            if labels != self._labelled[i]:
                self._labelled[i] = labels
                self._dots[i].set(**dot_style(len(chart.dots[0])))
                ax.set(title=chart.title, xlabel=chart.xlabel)
                ax.xaxis.set_major_locator(AutoLocator())
                ax.xaxis.set_major_formatter(ScalarFormatter())
                if chart.ticks:
                    ax.set_xticks(list(chart.ticks), list(chart.ticks.values()))
        named = model_style(model), frozen_label, charts[0].title
        if named != self._named:
            self._named = named
            for line in self._lines:
                line.set(**model_style(model))
            self._frozen[0].set_label(frozen_label)
            shown = [self._dots[0], self._lines[0], self._frozen[0]][: 3 if frozen_label else 2]
            self.axes[0].legend(handles=shown, loc="lower right")


def error_facts(fit: Fit) -> str:
    """The total error, and the error on each kind of quote."""
    pairs = {"Total error": f"{fit.errors['total']:.2%}"}
    for kind, error in fit.errors.items():
        if kind != "total":
            pairs[kind.capitalize() + ("" if kind in fit._fitted else " (not fitted)")] = f"{error:.2%}"
    return facts(pairs)


def parameter_facts(fit: Fit) -> str:
    marks = dict.fromkeys(fit.on_bounds, " (on a bound)") | dict.fromkeys(fit.fixed, " (pinned)")
    return facts({name: f"{value:.3g}{marks.get(name, '')}" for name, value in fit.params.items()})
