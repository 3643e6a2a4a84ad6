"""The pieces of any panel that shows a fit: charts updated in place, and the figures under them."""

from collections.abc import Callable, Mapping, Sequence
from math import hypot
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, ScalarFormatter

from chaoslab.calibration.fit import Fit
from chaoslab.calibration.summary import CONTRACTS, OWN_FORWARD
from chaoslab.files.datasets import load
from chaoslab.plots.charts import NOTHING, Chart
from chaoslab.plots.fit import dot_style
from chaoslab.plots.style import BLACK, GREEN, GREY, GUIDE, ORANGE, PURPLE, RED, SKY, model_style, model_title
from chaoslab.widgets.layout import as_text, facts

# `load`, for callers that know whether the name is a day or a history.
bundled: Callable[[str], Any] = load
FUNCTIONS = ("α", "β", "δ", "a₃", "a₄", "a₅")


def fix_layout(figure: Figure, legends_above: bool = False) -> None:
    """Place a row of charts by the size of the type. Measuring every label takes longer than a refit."""
    across, up = rcParams["font.size"] / 72 / figure.get_size_inches()
    top, count = (3.9 if legends_above else 2.1) * up, len(figure.axes)
    for place, ax in enumerate(figure.axes):
        width = (1 - across) / count
        ax.set_position((place * width + 3 * across, 3.5 * up, width - 3 * across, 1 - 3.5 * up - top))


class _Legend:
    """A legend that can be replaced: within its axes or, when those are narrow, in a row above them."""

    def __init__(self, ax: Axes, place: Any) -> None:
        self._owner: Any = ax.figure if place.startswith("outside") else ax
        self._place, self._shown = place, None

    def show(self, lines: Sequence[Any], labels: Sequence[str]) -> None:
        if self._shown:
            self._shown.remove()
        look = {"ncols": 6, "columnspacing": 1.2, "borderpad": 0} if isinstance(self._owner, Figure) else {}
        self._shown = self._owner.legend(lines, labels, loc=self._place, **look) if lines else None


class FitView:
    """A row of charts, each with the market's dots, the model's line and perhaps a frozen one."""

    def __init__(self, figure: Figure, count: int = 3, spare: int = 0) -> None:
        self.axes = list(figure.subplots(1, count + spare, squeeze=False)[0])[:count]
        for ax in self.axes:
            ax.set_ymargin(0.15)  # room for the first few moves of a slider
        band = {"color": GREY, "linewidth": 2.3 * rcParams["lines.linewidth"], "alpha": 0.35}
        self._frozen = [ax.plot([], [], "-", **band)[0] for ax in self.axes]
        self._dots = [ax.plot([], [], **dot_style(0))[0] for ax in self.axes]
        self._lines = [ax.plot([], [])[0] for ax in self.axes]
        self._labelled: list[object] = [None] * count
        self._named: object = None
        self._narrow = bool(spare)
        self._legend = _Legend(self.axes[0], "outside upper left" if spare else "lower right")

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
                # Narrow charts leave "not fitted" to the table of errors.
                ax.set(
                    title=chart.title.partition(",")[0] if self._narrow else chart.title, xlabel=chart.xlabel
                )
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
            self._legend.show(shown, [str(line.get_label()) for line in shown])


class FunctionsView:
    """A chaos model's alpha, beta, delta and so on, each enlarged by a round number to share one axis."""

    def __init__(self, ax: Axes, end: float) -> None:
        self._legend, self._times = _Legend(ax, "outside upper right"), end * np.linspace(0, 1, 50) ** 2
        looks = zip((BLACK, RED, GREEN, PURPLE, SKY, ORANGE), 2 * ("-", "--", "-."), strict=True)
        self._lines = [ax.plot([], [], color=colour, linestyle=dash)[0] for colour, dash in looks]
        self._scales, self._first = np.empty(0), None
        ax.axhline(0, **GUIDE)
        ax.locator_params(axis="y", nbins=5, integer=True)  # a label such as -0.5 would touch the next chart
        ax.set(title="Fitted functions", xlabel="s (years)")

    def show(self, model: Any, first: Any) -> None:
        """The scales are chosen again for a new `first` model, or when a line would not be readable."""
        order = min(getattr(model, "order", 0), len(self._lines))
        curves = np.reshape(
            [model.coefficient(k)(self._times) for k in range(order)], (order, len(self._times))
        )
        sizes = np.abs(curves).max(axis=1)
        wanted = sizes[:1] / np.where(sizes > 1e-6 * sizes[:1], sizes, sizes[:1])
        if first is not self._first or np.any(np.abs(np.log10(wanted / self._scales) - 0.2) > 0.6):
            power = 10 ** np.floor(np.log10(wanted))
            self._first, self._scales = (
                first,
                power * np.select([wanted >= 5 * power, wanted >= 2 * power], [5, 2], 1),
            )
            names = [
                f"{scale:g} {name}".removeprefix("1 ")
                for scale, name in zip(self._scales, FUNCTIONS, strict=False)
            ]
            self._legend.show(self._lines[:order], names)
        for k, line in enumerate(self._lines):
            line.set_data(*((self._times, self._scales[k] * curves[k]) if k < order else NOTHING))


def error_facts(fit: Fit, others: Mapping[str, Fit | None] | None = None) -> str:
    """A row of errors for the fit, another on the market's own contracts, and one for each of `others`."""
    rows = {model_title(fit.model): fit.errors}
    if fit._strikes_differ and getattr(fit.model, "order", 2) > 1:
        rows = {f"Struck {OWN_FORWARD}": fit.errors, CONTRACTS.capitalize(): fit.contract_errors}
    for title, other in (others or {}).items():
        if other:  # its total must be over the same quotes
            rows[title] = {**other.errors, "total": hypot(*(other.errors[kind] for kind in fit._fitted))}
    html = ""
    for title, errors in rows.items():
        html += f'<tr><td style="text-align:left;padding:0">{as_text(title)}</td>'
        for kind, error in errors.items():
            label = "Total error" if kind == "total" else kind.capitalize()
            remark = "" if kind in ("total", *fit._fitted) else " (not fitted)"
            html += f'<td style="text-align:left">{label}{remark} <b>{error:.2%}</b></td>'
        html += "</tr>"
    return f'<table style="font-size:13px">{html}</table>'


def parameter_facts(fit: Fit) -> str:
    marks = dict.fromkeys(fit.on_bounds, " (on a bound)") | dict.fromkeys(fit.fixed, " (pinned)")
    return facts({name: f"{value:.3g}{marks.get(name, '')}" for name, value in fit.params.items()})
