"""The smallest value that each option takes, and the percentiles of the bootstraps."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei.base import notes_only

X = pmlei.models.ARMAX(0.5).simulate(600, rng=1)
DATED = pd.Series(X, pd.date_range("2000", periods=X.size))


@pytest.mark.parametrize(
    ("function", "name", "least", "too_small"),
    [
        (pmlei.pml, "block_size", "2d", "1d"),
        (pmlei.estimate, "horizon", "2d", "1d"),
        (pmlei.extremogram, "block_size", "2d", "1d"),
        (pmlei.extremogram, "max_lag", "1d", "12h"),
        (pmlei.extremogram, "n_resamples", 2, 1),
        (pmlei.intervals, "n_resamples", 2, 1),
        (pmlei.intervals, "rng", 0, -1),
        (pmlei.kgaps, "k", 0, -0.1),
        (pmlei.rsf, "tau", 0.5, 0),
        (pmlei.robert, "tau_range", (0.01, 1), (0, 1)),
    ],
)
def test_the_least_value_is_taken_and_no_less(function, name, least, too_small):
    with notes_only():
        assert function(DATED, **{name: least}).n == X.size
        with pytest.raises(pmlei.InputError, match=name):
            function(DATED, **{name: too_small})


def test_estimate_takes_forty_values_and_no_fewer():
    with notes_only():
        assert pmlei.estimate(X[:40]).n == 40
    with pytest.raises(pmlei.InputError, match="too little data"):
        pmlei.estimate(X[:39])


def test_the_bootstrap_reports_the_spread_of_its_resamples():
    fit = pmlei.intervals(X, quantile=0.8, n_resamples=50, clip=False)
    resampled = fit._uncertainty.replicates
    assert fit.se == pytest.approx(np.std(resampled, ddof=1))
    assert fit.confidence_interval(0.8, method="percentile") == pytest.approx(
        np.quantile(resampled, [0.1, 0.9])
    )
