"""What every panel shares: controls above one picture, a line of text, and a reset."""

from abc import ABC, abstractmethod
from base64 import b64encode
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets
from matplotlib import rc_context
from matplotlib.figure import Figure

from chaoslab.errors import InputError, unknown
from chaoslab.plots.style import RC
from chaoslab.widgets.canvas import WIDTH, Canvas
from chaoslab.widgets.controls import Button, Control, Controls
from chaoslab.widgets.layout import STYLESHEET, as_text, grid, notice


class Panel(ABC):
    """A live figure. A subclass gives `build` and `draw`; keywords set the controls' opening values.

    The browser sends a slider's next position only when the kernel has finished with the last,
    so drawing inside the callback, as here, can never build up a backlog.
    """

    height = 320  # of the picture, in CSS pixels
    columns: int | None = None  # of controls; by default, as many as their labels allow
    _canvas_type = Canvas

    def __init__(self, **values: Any) -> None:
        self.errors: list[Exception] = []  # ipywidgets would swallow them
        self._busy = True
        self._text, self._alert = widgets.HTML(), widgets.HTML()
        self._bar = widgets.FloatProgress(
            max=1.0, layout={"visibility": "hidden", "width": "auto", "flex": "1"}
        )
        self._styled = partial(rc_context, dict(RC))  # a panel keeps the look that it opened with
        self._moved_meanwhile: list[str] = []
        width, height = (round(size * RC["figure.dpi"] / 100) for size in (WIDTH, self.height))
        self._image = widgets.Image(format="png", width=width, height=height)
        with self._styled():
            self._canvas = self._canvas_type(self.height)
            self.figure = self._canvas.figure
            made = self.build(self.figure)
            self._canvas.settle()
        self.controls = {name: item for name, item in made.items() if isinstance(item, Control)}
        self.buttons = {name: item for name, item in made.items() if isinstance(item, Button)}
        self.buttons["reset"] = Button("Reset", self._restore, tip="Put every control back where it began")
        for name, control in self.controls.items():
            control.widget.observe(partial(self._moved, name), "value")
        for name, button in self.buttons.items():
            button.widget.on_click(partial(self._pressed, name))
        self.widget = widgets.VBox([widgets.HTML(STYLESHEET), *self.arrange()])
        self.widget.add_class("chaoslab-panel")
        if width > WIDTH:
            self.widget.add_class("chaoslab-projector")
        self._assign(values)
        for name in values:
            self.controls[name].opening = self.controls[name].value
        self._first_frame()

    @abstractmethod
    def build(self, figure: Figure) -> Controls:
        """Make the axes and whatever stays on them, and return the controls by name.

        Limits set here stay fixed. The others hold still until a curve leaves them.
        """

    @abstractmethod
    def draw(self, *args: Any, **values: Any) -> str | None:
        """Draw one frame, given each control's value by name, and return the HTML to go under it.

        Update artists made in `build`, or add new ones: those are removed before the next frame.
        """

    def changed(self, name: str) -> None:  # noqa: B027
        """Called when the control `name` has moved, before `draw`. It may `set` other controls."""

    def forget(self) -> None:  # noqa: B027
        """Called on a reset, before `draw`: drop any state besides the controls."""

    def arrange(self) -> list[Any]:
        """The widgets, from top to bottom."""
        buttons = widgets.HBox([*(button.widget for button in self.buttons.values()), self._bar])
        return [grid(self.controls.values(), self.columns), buttons, self._image, self._alert, self._text]

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    @property
    def png(self) -> bytes:
        return bytes(self._image.value)

    @property
    def text(self) -> str:
        """The HTML under the picture."""
        return str(self._text.value)

    def set(self, /, **values: Any) -> None:
        """Move some controls, and redraw once."""
        if self._busy:
            self._assign(values, quietly=True)
            return
        self._busy = True
        try:
            self._assign(values)
        finally:
            self._busy = False
            self._respond(
                rescale=any(not self.controls[name].slides for name in values.keys() & self.controls)
            )

    def reset(self) -> None:
        self._pressed("reset")

    def progress(self, fraction: float) -> None:
        """Show how far a slow step has got. The bar goes when the frame is drawn."""
        self._bar.value, self._bar.layout.visibility = fraction, "visible"

    def _first_frame(self) -> None:
        self._redraw(rescale=True)
        self._busy = False

    def _assign(self, values: Mapping[str, Any], quietly: bool = False) -> None:
        for name, value in values.items():
            if name not in self.controls:
                raise unknown(f"{_name(self)} control", name, self.controls)
            self.controls[name].value = value
            if not quietly:
                self.changed(name)

    def _restore(self) -> None:
        for control in self.controls.values():
            control.value = control.opening
        self.forget()

    def _moved(self, name: str, _: object) -> None:
        # Jupyter can deliver the browser's messages while a cell is busy drawing this panel.
        if self._busy and "value" in self.controls[name].widget._property_lock:
            self._moved_meanwhile.append(name)
        self._respond(partial(self.changed, name), rescale=not self.controls[name].slides)

    def _pressed(self, name: str, _: object = None) -> None:
        self._respond(self.buttons[name].action, rescale=name == "reset")

    def _respond(self, action: Callable[[], object] = lambda: None, *, rescale: bool) -> None:
        if self._busy:
            return
        self._busy = True
        try:
            self._alert.value = ""
            action()
            self._redraw(rescale)
        except Exception as error:
            self.errors.append(error)
            cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}."
            kept = ", so the picture is the last good one" * bool(self.png)
            self._alert.value = notice(f"This could not be drawn{kept}. {cause}")
        finally:
            self._bar.layout.visibility = "hidden"
            self._busy = False
        if late := dict.fromkeys(self._moved_meanwhile):
            self._moved_meanwhile = []
            self._respond(lambda: list(map(self.changed, late)), rescale=False)

    def _redraw(self, rescale: bool) -> None:
        with self._styled():
            self._canvas.wipe()
            text = self.draw(**self.values)
            self._image.value = self._canvas.frame(rescale=rescale)
        self._text.value = text or ""
        self._bar.layout.visibility = "hidden"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        """The live widget, and a still for readers who have no kernel."""
        name, png = _name(self), b64encode(self.png).decode()
        settings = "; ".join(f"{item.widget.description}: {item.text}" for item in self.controls.values())
        return {
            "application/vnd.jupyter.widget-view+json": {
                "version_major": 2,
                "version_minor": 0,
                "model_id": self.widget.model_id,
            },
            "text/html": f'{STYLESHEET}<div class="{" ".join(self.widget._dom_classes)}">'
            f"<p><i>A still of a live panel. "
            f'{as_text(settings)}.</i></p><img alt="{name} panel" width="{self._image.width}" '
            f'src="data:image/png;base64,{png}"><div>{self._alert.value}{self.text}</div></div>',
            "image/png": png,
            "text/plain": f"{name} panel ({settings})",
        }


def _name(panel: Panel) -> str:
    return getattr(panel, "__name__", type(panel).__name__)
