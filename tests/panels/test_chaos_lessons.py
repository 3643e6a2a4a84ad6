"""What lessons 04 to 07 tell the reader to look at is what their panels draw."""

import re
from itertools import product

import numpy as np
import pytest

from chaoslab import panels
from chaoslab.panels.second_chaos import ONE_VARIABLE, factorizable_twin
from tests.panels.readouts import fact, price, roots


@pytest.mark.parametrize("g", [0.005, 0.04, 0.06])
def test_the_twins_share_todays_curve_but_not_their_options(g):
    maturities, twin = np.linspace(0, 60, 13), factorizable_twin(g)
    np.testing.assert_allclose(twin.discount(maturities), ONE_VARIABLE.discount(maturities), rtol=1e-12)
    assert abs(twin.caplet(1, 2) / ONE_VARIABLE.caplet(1, 2) - 1) > 0.1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SecondChaos", "ThirdChaos"])
def test_no_line_leaves_its_fixed_axes(name):
    panel = getattr(panels, name)()
    for corner in product(*(control.ends for control in panel.controls.values())):
        panel.set(**dict(zip(panel.controls, corner, strict=True)))
        for ax in panel.figure.axes:
            low, high = ax.get_ylim()
            assert all(low <= y <= high for line in ax.lines for y in line.get_ydata()), (
                corner,
                ax.get_title(),
            )


@pytest.mark.parametrize(("name", "axis"), [("QuadraticOption", 2), ("QuarticOption", 1)])
def test_the_shaded_area_is_the_price(name, axis):
    panel = getattr(panels, name)(option="Receiver swaption on five years", strike=0.04, expiry=8)
    z, height = max((line.get_xydata() for line in panel.figure.axes[axis].lines), key=len).T
    assert np.maximum(height, 0).sum() * (z[1] - z[0]) == pytest.approx(price(panel), rel=1e-3)


def test_the_quadratic_loses_its_roots_above_the_ceiling():
    panel = panels.QuadraticOption(strike=0.01)
    assert len(roots(panel)) == 2
    panel.set(strike=0.055)
    assert (roots(panel), price(panel)) == ([], 0)
    assert "exactly nothing" in panel.text


def test_a_positive_delta_makes_a_hump_that_its_decay_brings_forward():
    panel, peaks = panels.ThirdChaos(), []
    for size, decay in [(0, 0.15), (-0.1, 0.15), (0.1, 0.15), (0.2, 0.15), (0.2, 0.3)]:
        panel.set(size=size, decay=decay)
        peaks.append(float(re.search(r"at (\S+) years", fact(panel, "Highest vol"))[1]))
    assert max(peaks[:2]) < 0.5
    assert 3 < peaks[2] < 5
    assert 0.5 < peaks[4] < peaks[3]


def test_the_fitted_quartic_has_the_regions_that_the_lesson_describes():
    panel = panels.QuarticOption()
    opening = price(panel)
    assert np.digitize(roots(panel), [-5, -2, 0, 4, 5]).tolist() == [1, 2, 3, 5]
    panel.set(strike=0.06)
    assert len(roots(panel)) == 2
    assert price(panel) < 0.01 * opening
    panel.set(strike=0.035, expiry=15)
    assert len(roots(panel)) == 2
    assert float(fact(panel, "Chance of exercise").removesuffix("%")) > 50


def test_each_models_forward_is_shown_beside_the_markets():
    panel = panels.QuarticOption()
    assert [fact(panel, name) for name in ("B1", "B6", "Market")] == ["3.74%", "4.10%", "3.96%"]
    panel.set(expiry=20)
    assert fact(panel, "Market") == "beyond its last quote"
