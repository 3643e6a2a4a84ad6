"""Every lesson, as its reader meets it on a 1366 x 768 screen. The other two are in test_panels_live.py."""

import json
from contextlib import contextmanager

import nbformat
import pytest

from tests.notebooks.lessons import LESSONS, assert_sound, examination, with_solutions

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
    return next(with_sliders(notebook))


def with_sliders(notebook):
    return (panel for panel in notebook.panels() if panel.locator(".noUi-target").count())


def reset(notebook, panel):
    """Undo what the claims did to the panel, and wait until the kernel has drawn it."""
    panel.get_by_role("button", name="Reset").click()
    notebook.execute("pass")


@contextmanager
def examined(lab, path):
    """The lesson, once it has been run and inspected, and its solutions and claims have passed."""
    nbformat.write(with_solutions(path), lab.folder / path.name)
    with lab.open(path.name) as notebook:
        run_and_inspect(notebook)
        said = notebook.execute(examination(path))
        assert said.startswith("{"), said
        cells = [nbformat.from_dict(cell) for cell in notebook.cells() if cell["cell_type"] == "code"]
        assert_sound(cells, json.loads(said))
        reset(notebook, panel := next(with_sliders(notebook)))
        notebook.nudge(panel)
        yield notebook


@pytest.mark.slow
@pytest.mark.in_browser
@pytest.mark.parametrize(
    "path", [path for path in LESSONS if path not in ORDER_LESSONS], ids=lambda path: path.stem
)
def test_it_runs_fits_the_screen_and_follows_a_slider(lab, path):
    with examined(lab, path) as notebook:
        assert "could not be drawn" not in notebook.tab.inner_text()
