import base64
import io

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

from chaoslab import InputError
from chaoslab.plots.style import styled
from chaoslab.widgets.controls import choice, slider
from chaoslab.widgets.layout import facts, notice
from chaoslab.widgets.panel import Panel


class Wave(Panel):
    height = 200

    def build(self, figure):
        self.free, self.fixed = figure.subplots(1, 2)
        self.fixed.set_ylim(-1, 1)
        self.frames = 0
        return {
            "size": slider("Size", 0.001, 0.5, 0.01, step=0.001, unit="%"),
            "fault": choice("Fault", ["none", "input", "bug"]),
        }

    def draw(self, size, fault):
        self.frames += 1
        if fault != "none":
            raise InputError("<b>Too</b> big.") if fault == "input" else KeyError("oops")
        x = np.linspace(0, 6, 50)
        self.free.plot(x, 100 * size * np.sin(x))
        self.free.set_title(f"Size {size:.1%}")
        self.fixed.fill_between(x, 100 * size * np.sin(x))
        return facts({"size": size})


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png))).astype(int)


def test_a_blitted_frame_is_what_a_full_redraw_gives():
    panel = Wave()
    for size in (0.009, 0.008, 0.007):
        panel.set(size=size)
    with styled():
        panel.figure.canvas.draw()
    differing = np.abs(pixels(panel.png) - np.asarray(panel.figure.canvas.buffer_rgba())).max(axis=2) > 40
    assert differing.mean() < 0.0005  # where data cross the frame of the axes, they lie on top of it
    assert len(panel.free.lines) == len(panel.fixed.collections) == 1


def test_axes_hold_still_until_a_curve_leaves_them():
    panel = Wave()
    opening = panel.free.get_ylim()
    panel.set(size=0.005)
    assert panel.free.get_ylim() == opening
    panel.set(size=0.3)
    grown = panel.free.get_ylim()
    assert grown[0] < -30 and grown[1] > 30
    panel.set(size=0.31)
    assert panel.free.get_ylim() == grown
    assert panel.fixed.get_ylim() == (-1, 1)
    panel.reset()
    assert panel.free.get_ylim() == opening


def test_axes_close_in_on_a_curve_too_small_to_read():
    panel = Wave(size=0.5)
    panel.set(size=0.01)
    assert panel.free.get_ylim()[1] < 2


def test_percent_is_only_on_screen():
    panel = Wave(size=0.025)
    widget = panel.controls["size"].widget
    assert (widget.description, widget.value) == ("Size (%)", 2.5)
    widget.value = 4
    assert panel.values["size"] == 0.04
    panel.reset()
    assert panel.values["size"] == 0.025


@pytest.mark.parametrize(("fault", "words"), [("input", "&lt;b&gt;Too"), ("bug", "KeyError")])
def test_a_failure_is_shown_and_recorded_and_the_panel_goes_on(fault, words):
    panel = Wave()
    before = panel.png
    panel.controls["fault"].widget.value = fault
    assert len(panel.errors) == 1 and words in panel._alert.value and panel.png == before
    panel.set(fault="none", size=0.02)
    assert panel._alert.value == "" and panel.png != before


def test_several_controls_cost_one_frame():
    panel = Wave()
    panel.set(size=0.1, fault="bug")
    panel.reset()
    assert panel.frames == 3


@pytest.mark.parametrize(
    ("values", "words"),
    [({"sise": 0.1}, "Did you mean 'size'"), ({"size": 5}, "from 0.001 to 0.5"), ({"fault": "bgu"}, "bug")],
)
def test_bad_opening_values_are_named(values, words):
    with pytest.raises(InputError, match=words):
        Wave(**values)


def test_the_still_is_the_live_picture():
    panel = Wave()
    bundle = panel._repr_mimebundle_()
    assert base64.b64decode(bundle["image/png"]) == panel.png
    assert bundle["image/png"] in bundle["text/html"] and "Size (%): 1.0" in bundle["text/html"]


def test_a_panel_leaves_matplotlib_as_it_was():
    with mpl.rc_context({"font.size": 5}):
        Wave().set(size=0.02)
        assert mpl.rcParams["font.size"] == 5


def test_a_users_text_stays_text():
    for html in (facts({"<i>": "$x$ <i>"}), notice("$x$ <i>")):
        assert "<i>" not in html and "$x$" not in html


def test_a_new_y_range_redraws_only_the_y_axes_and_matches_a_full_redraw():
    panel = Wave()
    panel.set(size=0.009)
    backdrop, place = panel._canvas._backdrop, panel.free.bbox.bounds
    panel.set(size=0.03)
    assert panel.free.get_ylim()[1] > 3
    assert panel._canvas._backdrop is backdrop and panel.free.bbox.bounds == place
    with styled():
        panel.figure.canvas.draw()
    differing = np.abs(pixels(panel.png) - np.asarray(panel.figure.canvas.buffer_rgba())).max(axis=2) > 40
    assert differing.mean() < 0.0005
