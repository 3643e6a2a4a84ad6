"""What lesson 03 tells the reader that the two buttons will do."""

import re

from chaoslab import panels


def press(panel, button):
    panel.buttons[button].widget.click()
    line = re.sub("<.*?>", "", panel.text).split("optimiser")[1]
    return {name: float(value) for name, value in re.findall(r"(error|[bc]\d) (-?[\d.]+)", line)}


def test_a_bad_start_stays_bad_and_the_search_escapes():
    panel = panels.FirstChaos(b2=-0.1, c1=0.05)
    stuck = press(panel, "improve")
    assert stuck["b2"] < 0 and stuck["error"] > 100
    assert 10 < press(panel, "search")["error"] < 20


def test_two_sets_of_parameters_give_almost_the_same_curve():
    panel = panels.FirstChaos(model="A2", b2=0.05, c1=0.04, b3=0.1, c2=0.15)
    near, best = press(panel, "improve"), press(panel, "search")
    assert max(near["error"], best["error"]) < 1.2
    assert best["c1"] > 2 * near["c1"]


def test_a_minus_sign_does_not_push_the_label_off_the_picture():
    panel = panels.FirstChaos(model="A2", b2=0.05, c1=0.04)
    for b2, b3 in [(0.05, 0.1), (-0.02, 0.1), (-0.05, -0.1)]:
        panel.set(b2=b2, b3=b3)
        assert panel.figure.axes[0].yaxis.label.get_window_extent().x0 > 4
