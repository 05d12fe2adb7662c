"""The simulators beside `evd::evmc` and `evd::marma`, in distribution."""

import numpy as np
import pytest
from scipy import stats

from pmlei import models
from tests.support.features import require
from tests.support.rscript import run_r

# Values this far apart are as good as independent.
APART = 20


def features(x):
    """One step, two steps and the maximum of several: margins alone would not tell models apart."""
    rows = np.log(x[: x.size // APART * APART]).reshape(-1, APART)
    steps = np.diff(rows[:, :10])
    # Rounding keeps the atoms of max-ARMA's steps in one place.
    return np.round(
        [rows[:, 0], steps[:, 0], steps[:, :2].sum(1), np.abs(steps).sum(1), rows[:, :10].max(1)], 9
    )


def least_p_value(x, y):
    pairs = zip(features(x), features(y), strict=True)
    return min(stats.ks_2samp(*pair, method="asymp").pvalue for pair in pairs)


@pytest.mark.parametrize(
    ("call", "same", "other"),
    [
        (
            "evmc(20000, dep = 0.5, model = 'log', margins = 'frechet')",
            models.LogisticMarkov(0.5),
            models.LogisticMarkov(0.55),
        ),
        (
            "evmc(20000, dep = 2, model = 'hr', margins = 'frechet')",
            models.HuslerReissMarkov(0.5),
            models.HuslerReissMarkov(0.57),
        ),
        (
            "marma(20000, 2, 2, psi = c(0.3, 0.5), theta = c(2, 0.4), n.start = 200)",
            models.MaxARMA([0.3, 0.5], [2, 0.4]),
            models.MaxARMA([0.3, 0.5], [0.4, 2]),
        ),
    ],
    ids=["logistic", "Hüsler-Reiss", "max-ARMA"],
)
def test_evd_draws_the_same_series_and_not_a_nearby_one(call, same, other):
    require("evd")
    (theirs,) = run_r("evd", [f"set.seed(1); {call}"])
    assert least_p_value(theirs, same.simulate(400_000, rng=1)) > 0.001
    assert least_p_value(theirs, other.simulate(400_000, rng=1)) < 0.001
