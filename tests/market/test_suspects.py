"""A market points out quotes that look like slips, however it was made."""

import warnings

import numpy as np
import pytest

import chaoslab as cl

YEARS = np.array([1, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20.0])
SMOOTH = 0.045 - 0.015 * np.exp(-YEARS / 4)


def checks(market):
    return [note for note in market.notes if note.startswith("Check")]


@pytest.mark.parametrize("slip", [0.015, -0.015])
@pytest.mark.parametrize(("wrong", "named"), [([4], "4"), ([4, 5], "4 and 5"), ([3, 7], "3 and 7")])
def test_a_slip_is_named_whether_high_or_low_alone_or_in_a_pair(slip, wrong, named):
    market = cl.Market(YEARS, SMOOTH + slip * np.isin(YEARS, wrong))
    assert checks(market)[0].startswith(f"Check the yield at {named} years")


@pytest.mark.parametrize("slip", [0.03, -0.03])
def test_a_slip_at_the_long_end(slip):
    assert "at 20 years" in checks(cl.Market(YEARS, SMOOTH + slip * (YEARS == 20)))[0]


def test_a_negative_forward_rate_is_named():
    (note,) = checks(cl.Market([1, 10, 11, 20], [0.03, 0.04, 0.035, 0.035]))
    assert "at 10 and 11 years: the forward rate between them is negative, -1.50%" in note


def test_a_zero_among_swap_rates_is_named(read):
    assert "at 5 years: exactly 0" in checks(read("years,swap rate\n1,3\n2,3.1\n5,0\n10,3.5"))[0]


def test_a_wild_vol_is_named(eur):
    swaptions = eur.swaptions[["expiry", "tenor", "vol"]]
    for factor in (0.1, 3):
        slipped = swaptions.assign(
            vol=swaptions.vol * np.where(swaptions.eval("expiry == tenor == 2"), factor, 1)
        )
        (note,) = checks(cl.Market(eur.maturities, eur.yields, swaptions=slipped))
        assert "swaptions at 2y x 2y:" in note


def test_black_vols_taken_for_normal_ones_are_named(save):
    files = save("years,zero\n1,4\n10,4", "curve.csv"), save("Expiry,1Y,2Y\n1Y,25,22")
    assert "may be Black vols" in checks(cl.read_market(files, vols="normal"))[0]


def test_sound_markets_get_no_note(eur):
    crossing = cl.Market([1, 2, 5, 10], [-0.005, -0.003, 0, 0.004])
    humped = cl.Market([0.25, 2, 10, 30], [0.03, 0.05, 0.045, 0.035])
    assert not any(map(checks, [eur, crossing, humped, *cl.load("ust-monthly")[::6]]))


def test_negative_rates_and_normal_vols_are_held_without_complaint():
    with warnings.catch_warnings(action="error"):
        swaptions = {"expiry": [1, 2], "tenor": 1, "vol": 0.004, "normal": True}
        market = cl.Market([1, 2, 5, 10], [-0.004, -0.005, -0.002, 0.003], swaptions=swaptions)
    assert not market.notes and (market.swaptions.forward < 0).all()


def test_negative_percentages_are_refused():
    with pytest.raises(cl.InputError, match=r"-0\.62 at 1 years looks like a percentage"):
        cl.Market([1, 2, 5], [-0.62, -0.5, -0.3])


def test_notes_follow_the_quotes_through_a_shift_and_a_save():
    market = cl.Market([1, 2, 5], [0.03, 0.031, 0])
    assert cl.Market.from_dict(market.to_dict()).notes == market.notes
    assert "exactly 0" in market.summary() and "exactly 0" not in market.shifted(level=0.01).summary()
