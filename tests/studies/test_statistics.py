import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.stats.sandwich_covariance import weights_uniform

import chaoslab as cl
from chaoslab.studies.statistics import aic_wins


def persistent_errors(rng, count):
    noise = np.convolve(rng.normal(size=count + 4), np.ones(5) / 5, "valid")
    return 0.01 * np.exp(0.3 * noise)


def regression_statistic(errors, reference, lags, **kernel):
    """DM is the t statistic of the mean loss difference, with autocorrelation-robust errors."""
    regression = sm.OLS(reference**2 - errors**2, np.ones(len(errors)))
    options = {"maxlags": lags, "use_correction": False, **kernel}
    return regression.fit(cov_type="HAC", cov_kwds=options).tvalues[0]


@pytest.mark.parametrize(("count", "lags"), [(146, 13), (157, 13), (54, 10), (26, 8)])
def test_agrees_with_statsmodels_at_the_papers_lags(count, lags):
    rng = np.random.default_rng(count)
    errors, reference = persistent_errors(rng, count), 1.05 * persistent_errors(rng, count)
    test = cl.diebold_mariano(errors, reference)
    with np.errstate(invalid="ignore"):
        uniform = regression_statistic(errors, reference, lags, weights_func=weights_uniform)
    # NaN is the root of a negative variance, which short samples often give.
    assert (test.lags, test.kernel) == (lags, "Bartlett" if np.isnan(uniform) else "uniform")
    expected = regression_statistic(errors, reference, lags) if np.isnan(uniform) else uniform
    assert test.statistic == pytest.approx(expected, rel=1e-10)


def test_positive_favours_the_first_model():
    errors = persistent_errors(np.random.default_rng(0), 100)
    assert cl.diebold_mariano(errors, 2 * errors).statistic > 1.96
    assert cl.diebold_mariano(2 * errors, errors).statistic < -1.96
    assert cl.diebold_mariano(errors, errors).statistic == 0


def test_a_negative_long_run_variance_falls_back_on_bartlett():
    errors, reference = np.tile([0.01, 0.03], 20), np.full(40, 0.025)
    test = cl.diebold_mariano(errors, reference, lags=1)
    assert test.kernel == "Bartlett"
    assert test.statistic == pytest.approx(regression_statistic(errors, reference, 1), rel=1e-10)


def test_equally_good_models_are_rejected_about_one_time_in_twenty():
    rng = np.random.default_rng(1)
    tests = [
        cl.diebold_mariano(persistent_errors(rng, 1000), persistent_errors(rng, 1000)) for _ in range(600)
    ]
    assert 0.03 < np.mean([abs(test.statistic) > 1.96 for test in tests]) < 0.09


@pytest.mark.parametrize(
    ("errors", "reference", "lags", "message"),
    [
        ([1, 2, 3], [1, 2], None, "same dates"),
        ([1, 2, 3], [2, 2, 2], None, "too few"),
        ([], [], None, "too few"),
        ([1, np.nan, 3], [2, 2, 2], 0, "finite"),
        ([1, 1, 1], [2, 2, 2], 0, "same amount"),
        ([1, 2, 3], [2, 2, 2], -1, "lags is -1"),
    ],
)
def test_bad_input(errors, reference, lags, message):
    with pytest.raises(cl.InputError, match=message):
        cl.diebold_mariano(errors, reference, lags=lags)


def test_a_tie_is_not_a_win():
    assert aic_wins([-10, -5, 3, 0], [-9, -5, 2, 1]) == 2
