"""Panels that plot everything afresh for each frame: `live` makes one of a function."""

import inspect
import sys
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from io import StringIO
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from chaoslab.errors import InputError, unknown
from chaoslab.plots.style import GUIDE
from chaoslab.widgets.blank_canvas import BlankCanvas
from chaoslab.widgets.controls import Button, Controls, as_control
from chaoslab.widgets.layout import Html, as_text, readout
from chaoslab.widgets.panel import Panel


def live(function: Any = None, /, *, axes: Any = None, **controls: Any) -> Any:
    """Make a panel of a function that plots, with a control for each keyword.

        @panels.live(decay=(0.01, 0.2), power=[1, 2], log=False)
        def shape(left, right, decay=0.05, power=1, log=False):
            left.plot(T, np.exp(-decay * T) ** power)
            return {"Half-life": f"{np.log(2) / decay:.1f} years"}

    A control is `(low, high)`, `(low, high, step)`, a list or dict of choices, True or False, or a
    labelled one such as `panels.slider(...)`. It opens on the function's default.

    Each argument before the controls gets empty axes, side by side; `axes=(2, 2)` makes a grid.
    `height=` sets the picture's pixels, and `columns=` the number of controls in a row.
    What the function prints or returns goes under the picture: a dict of labelled figures,
    a sentence, a `panels.notice(...)`, or a list of these.
    """
    if function is None:
        return lambda function: _FunctionPanel(function, axes, controls)
    return _FunctionPanel(function, axes, controls)


@dataclass(frozen=True)
class Plot:
    """What never changes on one plot of a `Live` panel. Limits left out follow the curves."""

    title: str = ""
    xlabel: str = ""
    ylabel: str = ""
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    xticks: Sequence[float] | None = None
    zero: bool = False  # a guide line at y = 0
    width: float = 1


class Live(Panel):
    """`live` as a class, for a panel that is opened many times. It gives `plots`, `inputs` and `plot`."""

    rows = 1
    plots: Sequence[Plot]

    @abstractmethod
    def inputs(self) -> Controls:
        """The controls, by name."""

    @abstractmethod
    def plot(self, *args: Any, **values: Any) -> object:
        """Plot on a list of empty axes, given each control's value by name, and return the readout."""

    def build(self, figure: Figure) -> Controls:
        widths = [plot.width for plot in self.plots[: len(self.plots) // self.rows]]
        self._plots = list(np.ravel(figure.subplots(self.rows, len(widths), width_ratios=widths)))
        for ax, plot in zip(self._plots, self.plots, strict=True):
            ax.set(xmargin=0.03, ymargin=0.08)
            ax.set(**{key: item for key, item in vars(plot).items() if item and key not in ("zero", "width")})
            if plot.zero:
                ax.axhline(0, **GUIDE)
        return self.inputs()

    def draw(self, /, *args: Any, **values: Any) -> str:
        return readout(self.plot(self._plots, *args, **values))

    def _key(self, ax: Any = None, **options: Any) -> None:
        """A legend that is made once, being slow: on `ax`, or else under all the plots."""
        if not (ax.get_legend() if ax else self.figure.legends):
            (ax or self.figure).legend(**{"loc": "outside lower center"} | options)


class _FunctionPanel(Live):
    _canvas_type = BlankCanvas

    def __init__(self, function: Callable[..., object], axes: Any, asked: Mapping[str, Any]) -> None:
        if not callable(function):
            raise InputError(f"Name each control, as in panels.live(rate={function!r}).")
        self.function, self.__doc__, asked = function, function.__doc__, dict(asked)
        self.__name__ = title = getattr(function, "__name__", "function")
        arguments = inspect.signature(function).parameters
        named = {name: item.default for name, item in arguments.items() if "VAR" not in item.kind.name}
        look = {name: asked.pop(name) for name in ("height", "columns") if name in asked.keys() - named}
        defaults = {name: value for name, value in named.items() if value is not inspect.Parameter.empty}
        asked = asked or {name: value for name, value in defaults.items() if isinstance(value, int | float)}
        takes_any = any(item.kind is item.VAR_KEYWORD for item in arguments.values())
        for name, item in asked.items():
            if not (name in named or takes_any or isinstance(item, Button)):
                raise unknown(f"argument of {title}:", name, named)
        self._made = {name: as_control(name, item, defaults.get(name)) for name, item in asked.items()}

        plots = [name for name in named if name not in asked and name not in defaults]
        if not plots or plots != list(named)[: len(plots)]:
            raise InputError(
                f"{title}({', '.join(named)}) must take its axes first, as in {title}(ax, ...), "
                "and every other argument needs a control or a default."
            )
        shape = (1, len(plots) if axes is None else axes) if np.ndim(axes) == 0 else tuple(axes)
        whole = len(shape) == 2 and all(isinstance(count, int) and count > 0 for count in shape)
        if not whole or len(plots) not in (1, np.prod(shape)):
            raise InputError(f"axes is {axes!r}: give a count or (rows, columns) to suit {', '.join(plots)}.")
        self.rows, self.plots = shape[0], [Plot()] * (shape[0] * shape[1])
        self._one_each = len(plots) == len(self.plots)
        self.height, self.columns = look.get("height", 110 + 210 * self.rows), look.get("columns")
        super().__init__()

    def inputs(self) -> Controls:
        return self._made

    def plot(self, axes: Any, /, **values: Any) -> object:
        grid = np.reshape(axes, (self.rows, -1)).squeeze()
        others = _pyplot_figures()
        with redirect_stdout(StringIO()) as printed:
            result = self.function(*(axes if self._one_each else [grid]), **values)
        if strays := _pyplot_figures() - others:
            for number in strays:
                sys.modules["matplotlib.pyplot"].close(number)
            raise InputError("Plot on the axes that the function is given: ax.plot(...), not plt.plot(...).")
        lines = printed.getvalue().rstrip()
        return [result, Html(f"<pre>{as_text(lines)}</pre>" * bool(lines))]

    def _redraw(self, rescale: bool) -> None:
        """Undo whatever the function may have done last time, besides plotting."""
        figure: Any = self.figure
        # New axes are slow. They are for a new choice, or a function that adds its own (twinx, colorbar).
        added = figure.axes != self._plots or any(ax.child_axes for ax in figure.axes)
        if added or (rescale and self.png):
            with self._styled():
                self._canvas.clear()
                self.build(figure)
        figure.legends.clear()
        headings = figure._suptitle, figure._supxlabel, figure._supylabel
        figure.texts[:] = [text for text in figure.texts if text in headings]
        for ax in figure.axes:
            ax.legend_ = None
            for text in (ax.title, ax.xaxis.label, ax.yaxis.label):
                text.set_text("")
        super()._redraw(rescale)

    def _first_frame(self) -> None:
        self._busy = False
        self._respond(rescale=True)
        if not self.png:
            self._image.value = BlankCanvas(self.height).frame()


def _pyplot_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums() if pyplot else ())
