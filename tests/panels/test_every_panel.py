"""Drives every exported panel through its widgets, as the browser would."""

import io

import numpy as np
import pytest
from PIL import Image

from chaoslab import panels
from chaoslab.widgets.panel import Panel

# A warning in a callback lands under the panel as a red block, so it counts as a failure.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def assert_healthy(panel, where):
    if panel.errors:
        raise AssertionError(f"{where}: the panel caught an exception") from panel.errors[0]
    assert "nan" not in panel.text.lower().replace(">", " ").replace("<", " ").replace("%", " ").split(), (
        where
    )
    pixels = np.asarray(Image.open(io.BytesIO(panel.png)))
    for index, ax in enumerate(panel.figure.axes):
        if ax.get_visible() and not hasattr(ax, "_colorbar"):
            left, bottom, right, top = ax.bbox.extents.astype(int)
            inside = pixels[len(pixels) - top : len(pixels) - bottom - 3, left + 3 : right, :3]
            background = np.asarray(panel._canvas._background)
            behind = background[len(pixels) - top : len(pixels) - bottom - 3, left + 3 : right, :3]
            assert (inside != behind).any(axis=2).sum() > 20, f"{where}: plot {index} is blank"


def positions(control):
    """Every choice of a short list. A long one lists models, each a search: take its ends and a spread."""
    ends = control.ends
    if control.widget.description == "Pin":  # each is a search too: take an amplitude and a decay
        return [ends[1], ends[-1]]
    return ends if len(ends) <= 10 else [*ends[:-3:4], *ends[-3:]]


@pytest.mark.slow
@pytest.mark.parametrize("name", panels.__all__)
def test_every_control_to_both_ends(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a button may save files
    panel, twin = getattr(panels, name)(), getattr(panels, name)()
    assert isinstance(panel, Panel)
    assert_healthy(panel, "on opening")
    opening = panel.values, panel.text
    twin_before = twin.values, twin.text, twin.png

    for key, control in list(panel.controls.items()):
        assert control.widget.description, f"{key} has no label"
        seen, start = {(panel.png, panel.text)}, control.value
        for end in positions(control):
            control.value = end
            assert_healthy(panel, f"{key} = {end!r}")
            seen.add((panel.png, panel.text))
        control.value = start
        assert len(seen) > 1 or control.widget.disabled, f"{key} changes nothing"

    for side in (0, -1):
        corner = {key: control.ends[side] for key, control in panel.controls.items() if control.slides}
        panel.set(**corner)
        assert_healthy(panel, f"at {corner}")
    for key, button in panel.buttons.items():
        if key == "reset":
            assert (twin.values, twin.text, twin.png) == twin_before, "the twin moved"
            twin.set()
            assert (twin.values, twin.text) == twin_before[:2], "the twin redraws differently: shared state"
        button.widget.click()
        assert_healthy(panel, f"after pressing {key}")
    assert (panel.values, panel.text) == opening, "Reset did not bring back the opening state"
