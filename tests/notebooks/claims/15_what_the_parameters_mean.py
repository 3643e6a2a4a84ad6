import re

import numpy as np
from pytest import approx


def changes(panel, direction):
    """Maturities, and the changes in the zero rates (bp) and in the caplet and swaption vols (points)."""
    panel.set(direction=direction)
    _, rates, vols = panel.figure.axes
    years, zeros = rates.lines[1].get_data()
    return years, zeros, np.array([line.get_ydata() for line in vols.lines[1:]])


def claim_the_puzzle(lesson, _):
    fitted, one, nine = lesson.totals
    assert one > 4 * fitted and nine < 1.05 * fitted


def claim_stiff_and_loose(lesson, _):
    singular, directions = lesson.singular, lesson.directions
    assert lesson.J.shape == (155, 9) and abs(lesson.J - lesson.package).max() < 1e-6
    assert np.linalg.norm(lesson.errors(np.zeros(9))) == approx(lesson.fit.errors["total"])
    assert set(lesson.params.index[directions[0] > 0.5]) == {"c1", "c3"} and abs(directions).max() < 0.8
    assert singular[0] / singular[7] == approx(90, abs=5)
    nine = lesson.changes.loc["nine changes", lesson.params.index].to_numpy(float)
    assert directions[7] @ nine / np.linalg.norm(nine) < -0.99
    assert singular[8] < 1e-6 and directions[8] == approx([6**-0.5] * 6 + [0] * 3, abs=1e-5)


def claim_one_caplet_changes_the_valley(lesson, _):
    rest = lesson.market.subset(caplets=lesson.market.caplets.expiry > 0.75)
    nearby, best = lesson.cl.calibrate("B6", rest, start=lesson.fit), lesson.cl.calibrate("B6", rest)
    assert best.errors["total"] < 0.97 * nearby.errors["total"]
    assert best.params["c3"] > 3 * lesson.params["c3"]


def claim_the_panel(lesson, _):
    panel = lesson.directions_panel
    years, zeros, vols = changes(panel, 1)
    assert zeros.min() > 60 and zeros.max() < 100 and vols[:, years < 8].max() < 0
    years, zeros, vols = changes(panel, 2)
    assert vols[:, years < 15].max() < -1 and abs(zeros).max() < 30
    _, zeros, vols = changes(panel, 4)
    assert vols[0, 0] > 2 and abs(zeros).max() < 4
    _, zeros, _ = changes(panel, 8)
    assert abs(zeros[-1]) > 5 * abs(zeros[years <= 15]).max()
    assert lesson.cl.evaluate(panel.model, lesson.market).errors["total"] < 1.01 * lesson.totals[0]
    _, zeros, vols = changes(panel, 9)
    assert max(abs(zeros).max(), abs(vols).max()) < 1e-4

    panel.set(counted=("yields",))
    assert abs(changes(panel, 5)[2]).max() == approx(1, abs=0.2)
    assert float(re.search(r"Singular value <b>(.*?)</b>", panel.text)[1]) < 0.01


def claim_the_others_undo_nine_tenths(lesson, solved):
    assert solved.left_over(lesson.J, 8) < 0.1 * np.linalg.norm(lesson.J[:, 8])


def claim_parameters_through_time(lesson, _):
    assert list(lesson.paths.index[[0, -1]].strftime("%Y-%m")) == ["2024-01", "2025-01"]
    c3 = np.log(lesson.paths["c3"])
    assert (c3.diff().abs() > np.log(10)).sum() > 1
    share, _, rate, _, _ = lesson.summary["zero rates"].values()
    assert share > 0.8 and rate > 0.95
    for week in [[], *([date] for date in c3.index)]:  # the verdict rests on no one week
        first, _ = lesson.components(lesson.logged.drop(week))
        rate, vol, valley = (abs(first.corr(other)) for other in (lesson.rates[5], lesson.vols[5], c3))
        assert valley > 2 * max(rate, vol)


def claim_correlations(lesson, _):
    model = lesson.fit.model
    month, later = (lesson.correlations(model, t, [5, 15])[0, 1] for t in (1 / 12, 5))
    assert month > 0.99 and later < 0.9
    slopes = np.diff(lesson.forwards(model, 5, [5], lesson.z))
    assert slopes.min() < 0 < slopes.max()
    assert (np.diff(lesson.observed) < 0).all() and lesson.libor.min() < lesson.observed[-1] < 0.6
    assert lesson.chaos.min() > 0.97 and (lesson.libor.min(axis=1) > 0.99).mean() > 1 / 3


def claim_a_bet_on_the_slope(_, solved):
    assert solved.slope_sd(0.003, 0.55) / solved.slope_sd(0.003, 0.999) == approx(20, abs=1.5)


def claim_the_euro_quotes_want_no_correlation(lesson, solved):
    free, pinned = solved.free.errors["total"], solved.pinned.errors["total"]
    assert solved.free.params["rho_inf"] == approx(1, abs=0.005) and pinned - free == approx(0.01, abs=0.003)
    assert lesson.fit.errors["total"] == approx(free, abs=0.01)
