"""What lessons 13 and 14 tell the reader to look at is what their panels draw."""

import numpy as np
import pytest

from chaoslab import panels
from tests.panels.test_chaos_lessons import fact


def bp(panel, label):
    return float(fact(panel, label).removesuffix(" bp"))


def test_third_chaos_tilts_the_smile_and_fourth_chaos_bends_it():
    panel = panels.SmileShape()
    assert abs(bp(panel, "Skew")) < 2 and bp(panel, "Curvature") < 0
    panel.set(third=-0.03)
    assert bp(panel, "Skew") < -10
    panel.set(third=0.03)
    assert bp(panel, "Skew") > 10 and "never" in panel.text
    panel.set(third=0, fourth=0.01)
    assert bp(panel, "Curvature") > 1


def test_b6_is_exercised_in_pieces_where_hull_white_has_one_threshold():
    panel = panels.Bermudan()
    (bars,) = panel.figure.axes[0].collections
    thresholds = [bar[0, 1] for bar in bars.get_segments()]
    assert len(thresholds) == 9 and (np.diff(thresholds) < 0).all()
    panel.set(name="B6")
    assert len(panel.figure.axes[1].patches) >= 2


@pytest.mark.slow
def test_a_choosers_rights_cost_more_than_their_share_and_most_in_b6():
    panel = panels.ChooserCap()
    assert bp(panel, "Chooser") > 1.5 * 4 / 19 * bp(panel, "Whole cap")
    hull_white = bp(panel, "Chooser") - bp(panel, "Chosen today")
    panel.set(name="B6")
    assert bp(panel, "Chooser") - bp(panel, "Chosen today") > 3 * hull_white > 0
    panel.set(rights=19)
    assert bp(panel, "Chooser") == bp(panel, "Chosen today") == bp(panel, "Whole cap")


def test_a_note_on_a_gap_is_shown_as_text_and_not_as_markup():
    text = panels.SmileShape(third=0.03).text
    assert "Where a line stops" in text and "&lt;" not in text
