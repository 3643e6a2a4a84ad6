"""Every lesson, as its reader meets it on a 1366 x 768 screen. The other two are in test_panels_live.py."""

import pytest

from tests.browser.lab import SLIDERS
from tests.notebooks.lessons import LESSONS

ORDER_LESSONS = [path for path in LESSONS if "03" <= path.name[:2] <= "07"]  # in test_recalibrate.py
TALLEST = 645  # what JupyterLab leaves of 768 pixels
CUT_LABELS = """panel => [...panel.querySelectorAll('.widget-label')]
    .filter(label => label.scrollWidth > label.clientWidth + 1).map(label => label.innerText)"""


def run_and_inspect(notebook):
    """Run All, check that the page fits the screen, and return its first panel that has a slider."""
    notebook.run_all()
    assert notebook.problems() == []
    assert notebook.too_wide() == []
    for panel in notebook.panels():
        assert panel.bounding_box()["height"] <= TALLEST
        assert panel.evaluate(CUT_LABELS) == []
    return next(panel for panel in notebook.panels() if panel.locator(SLIDERS).count())


@pytest.mark.parametrize(
    "path", [path for path in LESSONS if path not in ORDER_LESSONS], ids=lambda path: path.stem
)
def test_it_runs_fits_the_screen_and_follows_a_slider(lab, path):
    with lab.open(path.name) as notebook:
        panel = run_and_inspect(notebook)
        notebook.nudge(panel)
        assert "could not be drawn" not in panel.inner_text()
