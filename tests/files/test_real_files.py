"""Publishers' own files, which are not ours to distribute."""

import math

import numpy as np
import pandas as pd
import pytest

import chaoslab as cl

DMO = "publishers/dmo_gilt_price_mar2009_dec2009.xlsx"


@pytest.mark.parametrize(
    ("file", "dates", "date", "maturities"),
    [
        (DMO, 205, "2009-06-30", 147),
        ("publishers/GLC Nominal month end data_1970 to 2015.xlsx", 552, "2015-12-31", 49),
        ("publishers/uknom9599.csv", 1264, "1998-06-05", 50),
        ("publishers/uknom0004.csv", 1264, "2004-06-04", 50),
        ("publishers/uknom05_mdaily.csv", 2779, "2005-12-30", 50),
        ("publishers/feds200628_first20rows.csv", 19, "1961-06-14", 7),
        ("publishers/daily-treasury-rates_2000.csv", 251, "2000-06-30", 10),
        ("snapshots/usd-weekly-2024.csv", 54, "2024-05-24", 21),
    ],
)
def test_each_history_opens_and_a_day_fits(shared, file, dates, date, maturities):
    history = cl.read_history(shared / "market" / file)
    market = history[date]
    assert (len(history), len(market.yields)) == (dates, maturities)
    fit = cl.calibrate("svensson", market, to="curve")
    assert np.median(np.abs(fit.model.zero_rate(market.maturities) - market.yields)) < 0.001


def test_the_brigo_mercurio_snapshot_opens_and_fits(shared):
    market = cl.read_market(shared / "market/snapshots/eur-brigo-mercurio.csv")
    assert (len(market.yields), len(market.caplets), len(market.swaptions)) == (20, 19, 70)
    assert cl.calibrate("svensson", market, to="curve").errors["yields"] < 0.01


def test_the_vol_grid_merges_with_a_treasury_curve(shared):
    folder = shared / "market/publishers"
    grid = folder / "volatility_ATM_swaptions_10.27.2016.xlsx"
    swaptions = cl.read_market(folder / "daily-treasury-rates_2000.csv", grid, date="2000-06-30").swaptions
    expected = pd.read_excel(grid, index_col=0, engine="calamine").loc["5Yr", "10Yr"] / 100
    assert swaptions.query("expiry == 5 and tenor == 10").vol.item() == pytest.approx(expected)
    assert (swaptions.expiry + swaptions.tenor).max() == 30


def test_strip_yields_agree_with_the_dmo_column(shared):
    history = cl.read_history(shared / "market" / DMO)
    rows = pd.read_excel(shared / "market" / DMO, header=4, engine="calamine")
    strips = rows[rows["Gilt Name"].str.contains("Coupon Strip", na=False)].sort_values("Redemption Date")
    misses = []
    for date, day in strips.groupby("Close of Business Date"):
        market = history[date]
        ours = market.yields[market.maturities > 1]
        theirs = [2 * math.log1p(rate / 200) for rate in day.iloc[-len(ours) :, 7]]
        misses += list(1e4 * np.abs(ours - theirs))
    assert len(misses) > 29_000
    assert max(misses) < 0.001
