"""The likely slips in lessons 09, 12 and 15 each get their own hint."""

from math import factorial

import numpy as np
import pytest

import chaoslab as cl
from chaoslab.exercises import check

TERM = cl.exp_poly([1, 0.1], 0.1)


@pytest.mark.parametrize(
    ("label", "answer", "words"),
    [
        ("09.2", [lambda e, w: sum(w[k] * np.mean(e[k] ** 2) for k in e)], "Take the root"),
        ("09.2", [lambda e, w: sum(w[k] * np.sum(e[k] ** 2) for k in e) ** 0.5], "Average"),
        ("09.2", [lambda e, w: sum(np.mean((w[k] * e[k]) ** 2) for k in e) ** 0.5], "do not square"),
        ("12.1", [lambda a, s: sum(x * x * s**k for k, x in enumerate(a))], "divisors"),
        ("12.1", [lambda a, s: sum((x / factorial(k)) ** 2 * s**k for k, x in enumerate(a))], "cancels"),
        ("12.2", [lambda model: model.cap(1, 0.02328941352) - 0.001, 0.001], "relative"),
        ("12.2", [lambda model: model.cap(1) / 0.001 - 1, 0.001], "the same contract"),
        ("15.2", [lambda J, j: np.linalg.norm(J[:, j])], "whole column"),
        ("15.3", [lambda sd, rho: 2 * sd**2 * (1 - rho)], "variance"),
    ],
)
def test_slips(capsys, label, answer, words):
    check(label, *answer)
    verdict = capsys.readouterr().out
    assert verdict.startswith("✗") and words in verdict


@pytest.mark.parametrize(
    ("functions", "words"),
    [
        ([TERM, TERM, TERM, cl.exp_poly(1, 1)], "Stay in third chaos"),
        ([TERM, TERM, TERM], "has 9 parameters"),
        ([TERM, TERM + cl.exp_poly(1, 1), TERM], "no better than B6"),
    ],
)
def test_the_control_must_be_a_fitted_third_chaos_of_c4s_size(capsys, eur, functions, words):
    check("12.4", cl.evaluate(cl.chaos(*functions), eur))
    assert words in capsys.readouterr().out
