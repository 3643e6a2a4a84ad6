"""A rounded right answer passes or is called close, and a slip does not hide inside the allowance."""

import numpy as np
import pytest

import chaoslab as cl
from chaoslab.exercises import check
from chaoslab.exercises.lesson04 import BANK
from chaoslab.exercises.marking import Wrong, expect, expect_function


def twin(alpha, beta, delta):
    return cl.chaos(*(cl.exp_poly(size, 0.025) for size in (alpha, beta, delta)))


@pytest.mark.parametrize(
    ("answer", "right"),
    [(0.123, 0.123456), (-1.4, -1.40031), (21_900, 21_876.5), ([0.745, 0.068], [0.74512, 0.06789])],
)
def test_three_figures_pass(answer, right):
    expect(answer, right, "hint")


@pytest.mark.parametrize(
    ("answer", "right", "words"),
    [
        (0.12, 0.123456, "Close: give more digits"),
        (22_000, 21_876.5, "Close: give more digits"),
        ([0.75, 0.07], [0.74512, 0.06789], "Close: give more digits"),
        (0.124, 0.123456, "within 2%"),
        (12.3, 0.123456, "in percent"),
        (0.2, 0.123456, "^hint"),
        (0.0, 0.004, "^hint"),
        (1230, 1234, "hint"),
    ],
)
def test_the_rest_are_told_how_near_they_are(answer, right, words):
    with pytest.raises(Wrong, match=words):
        expect(answer, right, "hint")


def test_a_function_gets_no_allowance():
    with pytest.raises(Wrong, match=r"^hint"):
        expect_function(lambda x: round(x**0.5, 3), np.sqrt, [2.0], "hint")


@pytest.mark.parametrize(
    ("label", "answer", "words"),
    [
        ("04.3", [-1.42], "correct"),
        ("04.3", [-1.4], "Close"),
        ("04.4", [0.0524], "at least 5"),
        ("07.4", [0.0001], "Close"),
        ("06.4", [twin(1, 0.141, 0.0141)], "correct"),
        ("06.4", [twin(1, 0.14, 0.014)], "Close"),
        ("06.4", [twin(1, 0.02**0.5, 0.01)], "bp. Match each power"),
        ("06.4", [twin([1, 0.01], 1e-6, 1e-6)], "beta is too small"),
        ("06.4", [twin([1, -0.01], 0.2, 1e-6)], "delta is too small"),
        (
            "06.4",
            [twin([1, (1e-4 - 0.5e-8) ** 0.5], (0.02 - 2 * (1e-4 - 0.5e-8) ** 0.5) ** 0.5, 1e-4)],
            "correct",
        ),
    ],
)
def test_verdicts(capsys, label, answer, words):
    check(label, *answer)
    assert words in capsys.readouterr().out


def test_a_digital_needs_both_pieces_and_the_older_question_still_passes(capsys):
    z, step = np.linspace(-9, 9, 400_001, retstep=True)

    def digital(t, counted=True):
        paid = (1 / BANK.bond_price(t, t + 1, t**0.5 * z) - 1 > 0.035) & counted
        weights = BANK.potential(t, t**0.5 * z) * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        return step * weights @ paid / BANK.potential(0, 0)

    check("05.3", digital(5))
    check("05.3", digital(15), 15)
    check("05.3", digital(15, z > -1), 15)
    older, whole, half = capsys.readouterr().out.splitlines()
    assert "correct" in older and "correct" in whole and "one piece" in half
