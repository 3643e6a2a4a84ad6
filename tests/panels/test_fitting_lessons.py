"""What lessons 08 and 10 say about the saved studies and their panels. Remaking a study can falsify it."""

import numpy as np
import pandas as pd
import pytest

import chaoslab as cl
from chaoslab import panels
from tests.panels.test_chaos_lessons import fact

SIX, SEVEN = ["A3", "A6", "A7", "A8", "A11"], ["A4", "A5", "A9", "A10", "A12", "A13", "A14"]


def test_most_starts_miss_and_the_loser_can_have_the_lower_rmspe():
    panel = panels.RandomStarts()
    assert int(fact(panel, "Within 0.2 of the winner").split()[0]) < 20
    panel.set(model="nelson-siegel", place=40)
    winner, ringed = (float(fact(panel, label).split()[-1][:-1]) for label in ("Winner", "Ringed"))
    assert ringed < winner


def test_ignoring_the_link_between_weeks_overstates_the_evidence():
    errors = cl.load_study("boe-2002-2005").by_date()
    test = cl.diebold_mariano(errors["A14"], errors["svensson"])
    gains = errors["svensson"] ** 2 - errors["A14"] ** 2
    assert test.lags == 13 and gains.autocorr() > 0
    assert 0 < test.statistic / (gains.mean() / gains.sem()) < 1


@pytest.mark.parametrize(("name", "number"), [("boe-1998-1999", 1), ("boe-2002-2005", 2)])
def test_smoothed_curves_fit_closer_and_size_counts_for_more_than_order(name, number):
    ours, paper = cl.load_study(name).table()["RMSPE %"], cl.paper_table(number)["RMSPE %"]
    assert (ours < paper)[["svensson", *SIX, *SEVEN]].all()
    assert ours[SEVEN].mean() < ours[SIX].mean()
    assert ours[["A4", "A5", "A9", "A10"]].min() < ours[["A12", "A13", "A14"]].max()


def test_percentage_errors_are_huge_near_zero_rates():
    errors = cl.load_study("dmo-2009").table()["RMSPE %"]
    assert errors.min() > 3 and errors["A11"] < errors["A14"]


@pytest.mark.slow
def test_the_weeks_that_b6_wins():
    panel = panels.WeekByWeek()

    def wins(**values):
        panel.set(**values)
        return int(fact(panel, "is chosen in").split()[0])

    assert 19 < wins() < 27
    aic = cl.load_study("usd-2024").by_date("aic", "joint")
    assert (aic["B6"] < aic["libor"])[:"2024-03"].all()
    assert wins(to="caplets") == 54
    assert wins(to="joint", charge=10) > 48
    assert wins(charge=2, rival="hull-white") > 48
    assert wins(rival="libor", chaos="B5") < 12


@pytest.mark.parametrize("name", ["eur-2005-01-21", "usd-2024"])
def test_the_joint_ranking_on_our_markets(name):
    totals = cl.load_study(name).table("joint")["Total %"]
    assert set(totals.nsmallest(2).index) == {"B6", "libor"}
    assert abs(totals["B6"] - totals["libor"]) < 1
    assert totals[["B2", "B3"]].min() > totals["hull-white"]


def test_b6_wins_the_dollar_caplets_by_more_than_luck_and_loses_the_swaptions_unseen():
    usd = cl.load_study("usd-2024")
    errors = {to: usd.by_date("total", to) for to in usd.targets}
    dm = pd.Series({to: cl.diebold_mariano(e["B6"], e["libor"]).statistic for to, e in errors.items()})
    assert dm["caplets"] > 3 and np.abs(dm[["swaptions", "joint"]]).max() < 1.5
    unseen = usd.table("caplets")["Swaptions %"]
    assert unseen["B6"] > 50 and unseen["hull-white"] < 10
