"""`live`: a function that plots becomes a panel."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from io import StringIO
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from chaoslab.errors import InputError, unknown
from chaoslab.widgets.canvas import BlankCanvas
from chaoslab.widgets.controls import Button, Control, as_control
from chaoslab.widgets.layout import as_text, readout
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
        return lambda function: Live(function, axes, controls)
    return Live(function, axes, controls)


class Live(Panel):
    """The panel that `live` makes. `function` is the one it was given."""

    _canvas_type = BlankCanvas

    def __init__(self, function: Callable[..., object], axes: Any, asked: Mapping[str, Any]) -> None:
        if not callable(function):
            raise InputError(f"Name each control, as in panels.live(rate={function!r}).")
        self.function, self.__doc__, asked = function, function.__doc__, dict(asked)
        arguments = inspect.signature(function).parameters
        named = {name: item.default for name, item in arguments.items() if "VAR" not in item.kind.name}
        look = {name: asked.pop(name) for name in ("height", "columns") if name in asked.keys() - named}
        defaults = {name: value for name, value in named.items() if value is not inspect.Parameter.empty}
        asked = asked or {name: value for name, value in defaults.items() if isinstance(value, int | float)}
        takes_any = any(item.kind is item.VAR_KEYWORD for item in arguments.values())
        for name, item in asked.items():
            if not (name in named or takes_any or isinstance(item, Button)):
                raise unknown(f"argument of {self._name}:", name, named)
        self._made = {name: as_control(name, item, defaults.get(name)) for name, item in asked.items()}

        plots = [name for name in named if name not in asked and name not in defaults]
        if not plots or plots != list(named)[: len(plots)]:
            raise InputError(
                f"{self._name}({', '.join(named)}) must take its axes first, as in {self._name}(ax, ...), "
                "and every other argument needs a control or a default."
            )
        self._shape = (1, axes or len(plots)) if np.ndim(axes) == 0 else tuple(axes)
        self._one_each = len(plots) == np.prod(self._shape)
        if not self._one_each and len(plots) > 1:
            raise InputError(f"axes={axes} does not match {', '.join(plots)}: give one argument a plot.")
        self.height = look.get("height", 110 + 210 * self._shape[0])
        self.columns = look.get("columns")
        super().__init__()

    @property
    def _name(self) -> str:
        return getattr(self.function, "__name__", "function")

    def build(self, figure: Figure) -> Mapping[str, Control | Button]:
        return self._made

    def draw(self, /, **values: Any) -> str:
        axes = self._canvas.blank_axes(self._shape)  # type: ignore[attr-defined]
        with redirect_stdout(StringIO()) as printed:
            result = self.function(*(axes.flat if self._one_each else [axes.squeeze()]), **values)
        lines = printed.getvalue().rstrip()
        return readout(result) + f"<pre>{as_text(lines)}</pre>" * bool(lines)

    def _open(self) -> None:
        self._busy = False
        self._respond(rescale=True)
        if not self.png:
            self._image.value = self._canvas_type(self.height).frame()
