"""What lesson 10 says in words."""

import re

import numpy as np
from pytest import approx


def lines(panel, place):
    """The heights of each model's line in one of the panel's plots, by its label."""
    return {line.get_label(): np.asarray(line.get_ydata()) for line in panel.figure.axes[place].lines}


def weeks_won(panel, **values):
    panel.set(**values)
    return int(re.search(r"(\d+) of 54 weeks", panel.text)[1])


def claim_the_puzzle(lesson, solved):
    table = lesson.eur.table("swaptions").loc[["hull-white", "B6", "libor"]]
    assert table["N"].tolist() == [8, 9, 13]
    assert table["Swaptions %"]["B6"] < table["Swaptions %"]["hull-white"] / 2
    assert table["Caplets %"][:2].min() > 10
    rescored = lesson.eur.by_date("contracts", "swaptions").iloc[0]
    assert rescored["B6"] > 1.1 * rescored["hull-white"]
    assert table["Swaptions %"].idxmax() == table["Caplets %"].idxmin() == "libor"
    assert lesson.eur.table("caplets")["N"].tolist() == [6, 7, 6, 6, 7, 9, 8, 9, 10]


def claim_hull_white_has_no_hump_and_keeps_its_curve(lesson, solved):
    assert (np.diff(lesson.by_hand) < 0).all() and lesson.by_hand == approx(lesson.exact, rel=0.05)
    assert 0 < lesson.quoted.argmax() < len(lesson.quoted) - 1
    yields = lesson.eur.errors.groupby("model")["yields"]
    assert np.ptp(yields.get_group("B6")) > 0.005
    assert np.ptp([yields.get_group(name) for name in ("hull-white", "rational-lognormal", "libor")]) < 1e-6


def claim_side_by_side(lesson, solved):
    panel, joint = lesson.panels.SideBySide(), lesson.eur.table("joint")
    vols, forwards = lines(panel, 1), lines(panel, 0)
    assert vols["Hull–White"][0] > vols["B6"][0] + 5 > vols["Market"][0] + 5
    assert vols["B6"][0] < vols["B6"][4] and vols["Hull–White"][0] > vols["Hull–White"][4]
    assert 0 < joint["Swaptions %"]["B6"] - joint["Swaptions %"]["hull-white"] < 0.5
    assert forwards["Hull–White"][-1] == approx(forwards["Market"][-1], abs=0.15)
    assert 0.75 < forwards["Market"][-1] - forwards["B6"][-1] < 1 and joint["Yields %"]["B6"] < 1.5

    panel.set(rival="libor")
    assert 0 < lines(panel, 1)["LIBOR"].argmax() < 20
    assert "B6 22.9%, LIBOR 7.9%" in panel.text  # on the market's contracts
    gaps = joint["Total %"][["libor", "hull-white", "rational-lognormal"]] - joint["Total %"]["B6"]
    assert gaps["libor"] < 1 and gaps[1:].min() > 5

    panel.set(chaos="B2")
    assert lesson.eur.model("B2", to="joint").coefficient(1)(0.0) == 0
    assert lines(panel, 1)["B2"][0] < vols["Market"][0] / 2 and joint["Yields %"]["B2"] > 15

    panel.set(chaos="B6", to="caplets")
    caplets = lesson.eur.table("caplets").loc["B6"]
    assert f"{caplets['Swaptions %']:.1f}%" in panel.text and not panel.errors
    assert caplets["Caplets %"] < joint["Caplets %"]["B6"]
    assert caplets["Swaptions %"] / joint["Swaptions %"]["B6"] == approx(3, abs=0.2)


def claim_the_charge_is_small(lesson, solved):
    aic = lesson.eur.by_date("aic", "joint").iloc[0]
    assert aic.idxmin() == "B6" and aic["libor"] - aic["B6"] > 3 * 8
    assert (lesson.n, len(lesson.caplets)) == (155, 77) and "from 13 caps" in str(lesson.market.notes)
    assert solved.break_even(155, 4) == approx(0.025, abs=0.001) == 1 - 5.85 / 6


def claim_the_upset(lesson, solved):
    errors = lesson.trial.by_date()
    assert len(errors) == 4 and (2 * errors["hull-white"] < errors[["B4", "libor"]].min(axis=1)).all()


def claim_the_strike_matters_to_chaos_alone(lesson, solved):
    table = lesson.usd.table("joint", contracts=True)
    ratios = table["On contracts %"] / table["Total %"]
    assert list(ratios[["hull-white", "rational-lognormal", "libor"]]) == approx([1, 1, 1], abs=0.03)
    assert ratios["B6"] == approx(3, abs=0.15) and table["On contracts %"][:6].idxmin() == "B6"
    assert f"B6 {table['On contracts %']['B6']:.1f}%" in lesson.panels.WeekByWeek().text


def claim_week_by_week(lesson, solved):
    panel, aic = lesson.panels.WeekByWeek(), lesson.usd.by_date("aic", "joint")
    won = aic["B6"] < aic["libor"]
    assert 22 <= weeks_won(panel) == won.sum() < 27
    assert won[:"2024-03"].all() and won["2024-04":].mean() < 0.3 and (won != won.shift()).sum() <= 10

    steps = lesson.usd.by_date("total", "joint")[["B6", "libor"]].diff()
    assert {f"{day:%d %b}" for day in steps.idxmax()} == {"22 Mar"}
    assert {f"{day:%d %b}" for day in steps.idxmin()} == {"09 Aug"}
    assert weeks_won(panel, to="caplets") == 54
    vols = []
    for day in "2024-03-15", "2024-03-22", "2024-08-02", "2024-08-09":
        panel.set(date=lesson.pd.Timestamp(day))
        vols.append(lines(panel, 2)["B6"])
    assert vols[1][0] / vols[0][0] == approx(0.6, abs=0.04) and vols[3][0] / vols[2][0] > 1.5
    assert vols[1][5:] == approx(vols[0][5:], rel=0.1) and vols[3][5:] == approx(vols[2][5:], rel=0.1)

    assert weeks_won(panel, to="joint", charge=10) >= 50
    assert weeks_won(panel, charge=4.5) == approx(solved.weeks_won, abs=1)
    assert min(weeks_won(panel, charge=2, rival=name) for name in ("hull-white", "rational-lognormal")) >= 50
    assert max(weeks_won(panel, rival="libor", chaos=f"B{i}") for i in range(1, 6)) <= 8
    assert not panel.errors


def claim_the_papers_conclusions(lesson, solved):
    totals = lesson.totals
    best = totals.loc[["B6", "libor"]]
    assert (best.max() < totals.drop(best.index).min()).all() and (best.max() - best.min() < 1).all()
    assert (totals.loc[["hull-white", "rational-lognormal"]].min() > best.max() + 4).all()
    counts = [lesson.cl.paper_table(n).loc[("B6", "libor")] for n in (9, 10)]
    counts += [study.aic_table("B6").loc[("B6", "libor")] for study in (lesson.eur, lesson.usd)]
    assert all(row["caplets"] > row["dates"] / 2 for row in counts)
    assert [row["joint"] / row["dates"] for row in counts[:2]] == approx([0.75, 0.75], abs=0.03)
    behind = totals.iloc[:6] > totals.loc["hull-white"]
    assert not behind.iloc[:, :2].any(axis=None) and behind.loc[["B2", "B3"]].iloc[:, 2:].all(axis=None)
    caplets = lesson.usd.table("caplets")
    assert caplets["Caplets %"].idxmin() == "B6"
    assert caplets["Swaptions %"]["B6"] > 50 and caplets["Swaptions %"]["hull-white"] < 10


def claim_the_last_two_exercises(lesson, solved):
    assert solved.statistic > 3
    for to in "joint", "swaptions":
        errors = lesson.usd.by_date("total", to)
        assert abs(lesson.cl.diebold_mariano(errors["B6"], errors["libor"]).statistic) < 1.7
    before, after = (
        study.table("joint")["Total %"][["B6", "libor"]] for study in (lesson.eur, solved.rematch)
    )
    assert before.idxmin() == after.idxmax() == "B6"
    assert after["B6"] - before["B6"] == approx(2, abs=0.2) and 0 < after["libor"] - before["libor"] < 1
    assert lesson.cl.load_study("usd-2024-market-strikes").aic_table("B6")["joint"].item() > 40


def claim_the_held_out_caplets(lesson, solved):
    fitted, held_out = lesson.scores.to_numpy()
    assert fitted[:2].max() < 0.5
    assert held_out[2] - 1.05 < held_out[:2].min() <= held_out[:2].max() < held_out[2]
    assert held_out[2] < 1.3 * fitted[2]


def claim_the_contest_on_exact_curves(lesson, solved):
    table, contest = lesson.table, lesson.contest
    assert table.idxmin(axis=1).value_counts().to_dict() == {"C4": 3, "libor-scaled": 3}
    assert contest.groupby("model")["parameters"].max()[["C4", "libor-scaled"]].tolist() == [11, 84]
    assert (table[["C4", "libor-scaled"]].max(axis=1) < table["B6"] + 2).all()
    assert 0 < table["C4"]["EUR 2005"] - table["libor-scaled"]["EUR 2005"] < 0.5
    usd = lesson.held_out.query("market == 'USD 2024'").groupby("model")[["error", "without_worst"]].mean()
    assert usd.idxmin().tolist() == ["libor-scaled", "C4"]
    other = contest.query("test == 'other kind'").pivot_table("error", index="market", columns="model")
    assert not {"B6", "C4"} & set(other.idxmin(axis=1))
