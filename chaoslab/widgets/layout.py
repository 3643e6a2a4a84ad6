"""How a panel sits on the page. Colours come from the theme, so that text reads in the dark one too."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import ipywidgets as widgets

from chaoslab.plots.style import PROJECTOR, RC
from chaoslab.widgets.canvas import WIDTH
from chaoslab.widgets.controls import Control

STYLESHEET = f"""<style>
.chaoslab-panel {{ width: {WIDTH}px; max-width: 100%; }}
.chaoslab-panel img {{ max-width: 100%; height: auto; margin: 2px 0; }}
.chaoslab-panel .widget-html {{ margin: 0; }}
.chaoslab-panel .widget-html-content {{ line-height: 1.5; font-size: 14px; min-width: 0; }}
.chaoslab-panel .widget-label {{ min-width: max-content; }}
.chaoslab-panel .widget-readout {{ min-width: 3.6em; width: auto; max-width: none; flex: none; }}
.chaoslab-panel .slider-container {{ flex: 1 1 0; min-width: 40px; }}
.chaoslab-panel select {{ min-width: 0; width: 0; }}
.chaoslab-panel td, .chaoslab-panel th {{ padding: 0 8px; text-align: right; }}
.chaoslab-fact {{ display: inline-block; margin-right: 1.3em; }}
.chaoslab-notice {{ border-left: 4px solid #E69F00; padding: 1px 8px; margin: 2px 0; }}
.chaoslab-projector {{ width: {round(WIDTH * PROJECTOR["figure.dpi"] / 100)}px; }}
.chaoslab-projector {{ --jp-widgets-font-size: 17px; }}
.chaoslab-projector .widget-html-content {{ font-size: 17px; line-height: 1.35; }}
</style>"""


class Html(str):
    """Text that is already safe to show, and so is not escaped again."""

    def __add__(self, other: str) -> str:
        return Html(f"{self}{other}") if isinstance(other, Html) or not other else f"{self}{other}"


def grid(controls: Iterable[Control], columns: int | None = None) -> Any:
    """Controls in aligned columns: by default three if they are many and their labels short, or else two."""
    items = [control.widget for control in controls]
    longest = max((len(item.description) for item in items), default=0)
    letter = 8.8 if RC["font.size"] == PROJECTOR["font.size"] else 6.7  # pixels
    columns = columns or (3 if len(items) > 4 and longest * letter < 135 else 2)
    for place, item in enumerate(items):
        item.layout.width = "auto"
        letters = max(len(other.description) for other in items[place % columns :: columns])
        item.style.description_width = f"{round(letter * letters) + 14}px"
    template = f"repeat({columns}, minmax(0, 1fr))"
    return widgets.GridBox(items, layout={"grid_template_columns": template, "grid_gap": "0 10px"})


def as_text(text: object) -> str:
    """A user's text as HTML. Each dollar sign is set apart, or MathJax would read two of them as TeX."""
    return escape(str(text)).replace("$", "<span>$</span>")


def facts(pairs: Mapping[str, object]) -> str:
    """One wrapping line of labels, each with its value in bold."""
    spans = (
        f'<span class="chaoslab-fact">{as_text(label)} <b>{as_text(value)}</b></span>'
        for label, value in pairs.items()
    )
    return Html(f"<div>{' '.join(spans)}</div>")


def notice(text: str) -> str:
    """A sentence that the reader should not miss."""
    return Html(f'<div class="chaoslab-notice">{as_text(text)}</div>')


def readout(result: object) -> str:
    """What a panel's function returned, as HTML. Anything else, such as the lines it drew, is ignored."""
    if isinstance(result, Mapping):
        return facts({k: f"{v:.4g}" if isinstance(v, float) else v for k, v in result.items()})
    if isinstance(result, list | tuple):
        return "".join(map(readout, result))
    if isinstance(result, Html):
        return result
    return f"<div>{as_text(result)}</div>" if isinstance(result, str | int | float) and result != "" else ""
