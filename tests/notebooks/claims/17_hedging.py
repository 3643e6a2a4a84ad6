"""What lesson 17 says in words."""

import numpy as np
from pytest import approx
from scipy.stats import norm

OWN = "The world's own model"


def claim_the_puzzle(lesson, solved):
    prices, deltas = lesson.puzzle.loc["Price"], lesson.puzzle.loc["Delta"]
    assert lesson.quoted_vol == 0.14 and prices["Black"] == approx(1e4 * lesson.quotes.price[5, 10])
    assert prices.max() / prices.min() < 1.04
    assert deltas["B6"] / deltas["Black"] == approx(4 / 3, abs=0.03)
    assert prices["Hull–White"] - prices["B6"] == approx(9, abs=0.5)


def claim_the_skew_explains_it(lesson, solved):
    gains = {}
    for name, parts in lesson.parts.items():
        curve, gains[name], rise, skew = parts.values()
        assert curve == approx(lesson.puzzle.Black["Delta"], rel=0.06)
        assert curve + gains[name] == approx(lesson.puzzle[name]["Delta"])
        assert skew < 0 and rise == approx(-skew, rel=0.1)
    assert gains["B6"] / gains["Hull–White"] == approx(3, abs=0.5)
    assert lesson.skew(lesson.fits["B6"].model) / lesson.skew(lesson.models["Hull–White"]) == approx(
        3, abs=0.3
    )
    assert lesson.skew(lesson.other.model) > 0 and lesson.other_delta < lesson.puzzle.Black["Delta"] - 0.5


def claim_the_buckets(lesson, solved):
    yields = 1e4 * lesson.risks.query("kind == 'yields'").change.to_numpy()
    assert len(lesson.risks) == 155 and lesson.labels[lesson.row] == "12"
    assert 1e4 * lesson.slow == approx(yields[lesson.row], rel=0.02)
    assert yields.sum() == approx(lesson.puzzle.B6["Delta"], rel=0.015)
    assert yields[-1] > 3 and yields[-2] < -1


def claim_the_panel_of_buckets(lesson, solved):
    def shown(**values):
        lesson.buckets.set(**values)
        (ax,) = lesson.buckets.figure.axes
        return np.array([bar.get_height() for bar in ax.patches]), ax.lines[0].get_ydata()

    at = lesson.labels.index
    bars, dots = shown(name="B6")
    assert bars == approx(1e4 * lesson.risks.change[:18], abs=0.1)
    assert (dots.argmin(), dots.argmax()) == (at("5"), at("15")) and abs(dots[at("1")]) < 0.01
    assert abs(bars[:6]).min() > 0.2
    gaps = [abs(bars - dots).sum(), abs(shown(name="Hull–White")[0] - dots).sum()]
    exact = shown(name="B6, exact curve")[0]
    assert min(gaps) > 10 and abs(exact - dots).sum() < min(gaps) / 2.5
    assert exact[at("15")] > dots[at("15")] and exact[at("5")] < dots[at("5")]
    assert lesson.skew(lesson.fits["B6, exact curve"].model) < -2
    shorter = shown(tenor=4)[0]
    assert shorter.argmax() == at("9") and shown(offset=0.01)[0].max() < 0.8 * shorter.max()


def claim_only_the_papers_b6_gives_a_swap_a_vega(lesson, solved):
    vegas = {name: abs(sums.drop("yields")).sum() for name, sums in solved.swap_risks.items()}
    assert vegas.pop("B6") > 0.1 and max(vegas.values()) < 1e-5


def claim_b6_holds_the_fewest_swaps(lesson, solved):
    today = {name: lesson.advice("B6", name)[1][0, 0] for name in ("B6", "Hull–White", "Black")}
    assert today["B6"] < today["Hull–White"] - 0.1 < today["Black"] - 0.1


def claim_the_panel_of_hedges(lesson, solved):
    def misses(world, hedger, count):
        lesson.hedging.set(world=world, hedger=hedger, count=count)
        rates, wealth = lesson.hedging.figure.axes[0].lines[0].get_data()
        return wealth - lesson.BP * np.maximum(rates / 100 - lesson.K, 0)

    def typical(*settings):
        return np.median(abs(misses(*settings)))

    own = np.array([typical("Hull–White", OWN, count) for count in (1, 4, 16, 64, 256)])
    assert own[1:] / own[:-1] == approx(0.5, abs=0.08)
    assert typical("B6", OWN, 256) == approx(own[-1], rel=0.2)
    for count in 4, 256:
        wild = misses("B6", OWN, count)
        assert wild.min() < 5 * misses("Hull–White", OWN, count).min()
        assert abs(lesson.advice("B6", "B6")[1][wild.argmin(), :: 256 // count]).max() > 10
    assert misses("B6", OWN, 4).min() < 10 * lesson.hedging.figure.axes[0].get_ylim()[0]
    assert [typical("B6", "Hull–White", count) for count in (64, 256)] == approx([75, 75], abs=4)
    assert 75 / lesson.puzzle.B6["Price"] == approx(0.2, abs=0.01)
    short = misses("Rational lognormal", "Hull–White", 256)
    assert np.mean(short < 0) > 0.8 and short.std() < misses("B6", "Hull–White", 256).std()
    dearer = lesson.payer(lesson.models["Rational lognormal"]) - lesson.payer(lesson.models["Hull–White"])
    assert [1e4 * dearer, -short.mean()] == approx([45, 45], abs=5)


def claim_one_path_in_five_is_beyond_the_top(lesson, solved):
    assert norm.sf(solved.top / 2) == approx(0.2, abs=0.03)
