"""A slider for each parameter of whichever model is showing."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from chaoslab.errors import InputError
from chaoslab.models.base import Model

_STEPS = 50  # on each side of the fitted value


class ParameterSliders:
    """Calls `moved(name, value)` when one is dragged.

    A slider counts whole steps from the fitted value. If it held the value itself, the browser would
    round that to a step and send it back, as though the reader had moved it.
    """

    def __init__(self, moved: Callable[[str, float], object]) -> None:
        self.sliders: dict[str, Any] = {}
        self.widget = widgets.GridBox(layout={"grid_gap": "0 10px"})
        self._moved = moved
        self._ranges: dict[str, tuple[float, float, float]] = {}

    def centre(self, model: Model | None) -> None:
        """Put each slider back to the middle, at the value that it has in `model`."""
        self._ranges = {name: _range(model, name) for name in model.params} if model else {}
        for name, (low, value, high) in self._ranges.items():
            if name not in self.sliders:
                look = {"layout": {"width": "auto"}, "style": {"description_width": "118px"}}
                self.sliders[name] = widgets.IntSlider(readout=False, **look)
                self.sliders[name].observe(partial(self._report, name), "value")
            slider = self.sliders[name]
            with slider.hold_sync():
                slider.value, slider.disabled = 0, low == high
                slider.min = -_STEPS if low < value or slider.disabled else 0
                slider.max = _STEPS if high > value else 0
                slider.description = f"{name} = {value:.3g}"
        self.widget.children = [self.sliders[name] for name in self._ranges]
        columns = 3 if len(self._ranges) < 13 else 4
        self.widget.layout.grid_template_columns = f"repeat({columns}, minmax(0, 1fr))"

    def _report(self, name: str, change: Any) -> None:
        if name in self._ranges:
            low, value, high = self._ranges[name]
            value += change.new / _STEPS * (high - value if change.new > 0 else value - low)
            self._moved(name, value)
            # After the picture, which would otherwise wait while the browser lays the label out.
            self.sliders[name].description = f"{name} = {value:.3g}"


def _range(model: Model, name: str) -> tuple[float, float, float]:
    """The parameter, and half its size to either side, or as much of that as the model allows."""
    value = model.params[name]

    def reach(step: float) -> float:
        for _ in range(6):
            try:
                return model.replace(**{name: value + step}).params[name]
            except InputError:
                step /= 2
        return value

    half = abs(value) / 2 if abs(value) > 1e-6 else 0.01
    return reach(-half), value, reach(half)
