"""`panels.live`, as someone who knows `interact` would use it."""

import importlib
import io
import runpy
import zlib

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

from chaoslab import InputError, panels, plots
from chaoslab.widgets import canvas

T = np.linspace(0, 10, 21)


def test_each_kind_of_control_opens_on_the_default_and_resets():
    seen = []
    rate = panels.slider("Rate", 0, 0.1, 0.02, unit="%")

    @panels.live(a=(0.0, 2.0), n=(1, 9), name=["x", "y"], side={"Up": 1, "Down": -1}, on=False, rate=rate)
    def panel(ax, rate, side, a=0.455, n=2, name="y", on=True, fixed=7):
        seen.append((rate, side, a, n, name, on, fixed))
        ax.plot(T, a * T**n)

    opening = panel.png
    panel.set(a=1, n=3, name="x", side=-1, on=False, rate=0.05)
    assert panel.png != opening
    panel.reset()
    assert seen == [(0.02, 1, 0.455, 2, "y", True, 7), (0.05, -1, 1, 3, "x", False, 7), seen[0]]
    assert isinstance(panel, panels.Panel) and panel.png == opening and not panel.errors
    assert panel.controls["a"].widget.step == 0.005


def test_limits_hold_still_and_those_that_the_function_sets_are_kept():
    @panels.live(a=(0.1, 5.0))
    def panel(free, half, fixed, upside_down, a=1.0):
        for ax in (free, half, fixed, upside_down):
            ax.plot(T, 1 + a * T, label="line")
        half.set_ylim(bottom=0)
        fixed.set_ylim(-1, 3)
        upside_down.invert_yaxis()
        free.legend()

    opening, background = [ax.get_ylim() for ax in panel.figure.axes], panel._canvas._background
    for a in (0.9, 0.5, 1.05):
        panel.set(a=a)
        assert [ax.get_ylim() for ax in panel.figure.axes] == opening
    assert panel._canvas._background is background, "the axes were drawn again"
    panel.set(a=5)
    free, half, fixed, upside_down = (ax.get_ylim() for ax in panel.figure.axes)
    assert free[1] > 51 and half[0] == 0 and half[1] > 51 and fixed == (-1, 3) and upside_down[0] > 51
    assert [len(ax.lines) for ax in panel.figure.axes] == [1] * 4


def test_nothing_is_left_over_from_an_earlier_frame():
    @panels.live(a=(1, 3), log=False)
    def panel(ax, a=1, log=False):
        ax.plot(T, 1 + T, label="line")
        if log:
            ax.set_yscale("log")
        if a == 2:
            ax.set_title("Two")
            ax.legend()
        if a == 3:
            ax.twinx().plot(T, -T)

    opening = panel.png
    for change in ({"a": 2}, {"a": 3}, {"log": True}):
        panel.set(**change)
        assert panel.png != opening
        panel.set(**{name: panel.controls[name].opening for name in change})
        assert panel.png == opening and not panel.errors


def test_an_exception_shows_under_the_picture_even_on_opening():
    @panels.live(n=(0, 3))
    def panel(ax, n=0):
        ax.plot(T, T * (1 / n))

    below = panel.widget.children[panel.widget.children.index(panel._image) + 1]
    assert "ZeroDivisionError" in below.value and panel.png.startswith(b"\x89PNG")
    panel.set(n=1)
    good = panel.png
    assert below.value == ""
    panel.set(n=0)
    assert "last good one" in below.value and panel.png == good and len(panel.errors) == 2


def test_a_grid_and_a_readout_in_which_text_stays_text():
    @panels.live(axes=(2, 2), height=(1, 5))
    def panel(axes, height=2):
        axes[1, 1].bar(["a"], [height])
        print("<i>")
        return [{"Third": 1 / 3}, "a < b", panels.notice("<b>")]

    assert not panel.errors
    for shown in ("<b>0.3333</b>", "a &lt; b", 'notice">&lt;b&gt;', "<pre>&lt;i&gt;"):
        assert shown in panel.text


@pytest.mark.parametrize(
    ("controls", "message"),
    [
        ({"rat": (0, 1)}, "Did you mean 'rate'"),
        ({"rate": (1, 0)}, "runs from 1 to 0"),
        ({"rate": (1, 2)}, "give a value from 1 to 2"),
        ({"rate": []}, "no choices"),
        ({"rate": "high"}, "give a range"),
        ({"ax": (0, 1)}, "axes first"),
    ],
)
def test_mistakes_are_named(controls, message):
    with pytest.raises(InputError, match=message):
        panels.live(**controls)(lambda ax, rate=0.5: None)


def test_the_released_module_of_the_same_name_still_imports():
    assert importlib.import_module("chaoslab.panels.live").LiveFit is panels.live.LiveFit
    assert callable(panels.live)


def test_plotting_through_pyplot_is_named_and_leaves_no_figure_behind():
    import matplotlib.pyplot as plt

    plt.close("all")
    panel = panels.live(a=(1, 3))(lambda ax, a: plt.plot(T))
    assert "not plt.plot" in str(panel.errors[0]) and not plt.get_fignums()


def test_a_move_that_arrives_during_a_frame_is_drawn_after_it():
    drawn = []

    @panels.live(a=(0, 9))
    def panel(ax, a=0):
        drawn.append(a)
        if a == 1:
            for position in (2, 3):
                panel.controls["a"].widget.set_state({"value": position})

    panel.set(a=1)
    assert drawn == [0, 1, 3]


def test_a_long_label_shrinks_to_fit():
    @panels.live(a=(1, 3), height=220)
    def panel(left, right, a=1):
        left.set(ylabel="basis points (1 bp = 0.01%), less the market")
        right.set(title=f"A title far too long for the plot that it stands over, at a = {a}")

    panel.set(a=2)
    page, (left, right) = panel.figure.bbox, panel.figure.axes
    for label in (left.yaxis.label, right.title):
        assert all(page.contains(*corner) for corner in label.get_window_extent().corners())


def test_the_projector_switch_enlarges_later_panels_and_figures_only():
    def look(panel):
        panel.set(a=2)
        (ax,) = panel.figure.axes
        return panel.figure.dpi * np.array([ax.xaxis.label.get_fontsize(), ax.lines[0].get_linewidth()])

    def make():
        return panels.live(a=(1, 3))(lambda ax, a: ax.plot(T, a * T))

    earlier = make()
    desk = look(earlier)
    with mpl.rc_context():
        try:
            plots.projector()
            assert (look(make()) > 1.4 * desk).all() and (look(earlier) == desk).all()
            assert mpl.rcParams["font.size"] == 14
        finally:
            plots.projector(False)
    assert (look(make()) == desk).all()


@pytest.mark.parametrize(("value", "size"), [("1", 14), ("0", 11)])
def test_the_projector_variable(monkeypatch, value, size):
    monkeypatch.setenv("CHAOSLAB_PROJECTOR", value)
    assert runpy.run_path(plots.style.__file__)["RC"]["font.size"] == size


def test_a_frame_is_the_same_without_the_faster_compressor(monkeypatch):
    panel = panels.live(a=(1, 3))(lambda ax, a: ax.plot(T, a * T))
    fast = Image.open(io.BytesIO(panel.png))
    monkeypatch.setattr(canvas, "zlib", zlib)
    panel.set()
    assert np.array_equal(fast, Image.open(io.BytesIO(panel.png)))


def test_a_still_names_the_first_step_of_a_slider():
    @panels.live(target=panels.steps("Target", ["none", "0.9"]))
    def picture(ax, target):
        ax.plot([0, 1])

    assert "Target: none" in picture._repr_mimebundle_()["text/plain"]
