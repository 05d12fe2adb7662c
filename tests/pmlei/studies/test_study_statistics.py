"""The table against a literal computation, and its errors against their own scatter."""

import gc
import math
import tracemalloc

import numpy as np
import pytest

import pmlei
from pmlei import studies

pytestmark = pytest.mark.filterwarnings("ignore:.*fits failed:pmlei.PmleiWarning")
NOISE = {"noise": (lambda n, rng: rng.normal(size=n), 0.5)}


def test_every_column_matches_a_plain_loop():
    theta, replicates = 0.9, 203
    study = studies.Study(
        {"m": pmlei.models.ARMAX(0.1)},
        ["pml"],
        tuning=[64],
        n=512,
        replicates=replicates,
        level=0.9,
    )
    row = study.run(workers=1).to_frame().iloc[0]
    with pytest.warns(pmlei.PmleiWarning):
        fits = [pmlei.pml(study.series("m", r), 64) for r in range(replicates)]
    with pytest.warns(pmlei.VarianceWarning):
        low, high = np.array([fit.confidence_interval(0.9) for fit in fits]).T
    error = np.array([fit.theta for fit in fits]) - theta
    unclipped = np.array([fit.unclipped_theta for fit in fits])
    ratio = np.array([fit.raw_theta**4 * fit.sigma2 / 8 for fit in fits]) / unclipped.var(ddof=1)
    covered = (low <= theta) & (theta <= high)
    assert 0 < np.isnan(low).sum() < replicates
    assert any(fit.clipped for fit in fits)
    expected = {
        "fits": replicates,
        "failed": 0,
        "bias": error.mean(),
        "bias_se": error.std(ddof=1) / math.sqrt(replicates),
        "variance": error.var(ddof=1),
        "mse": (error**2).mean(),
        "mse_se": (error**2).std(ddof=1) / math.sqrt(replicates),
        "unclipped_mse": ((unclipped - theta) ** 2).mean(),
        "coverage": covered.mean(),
        "coverage_se": covered.std(ddof=1) / math.sqrt(replicates),
        "width": np.nanmean(high - low),
        "variance_bias": ratio.mean() - 1,
        "variance_mse": ((ratio - 1) ** 2).mean(),
        "no_interval": np.isnan(low).sum(),
        "warned": replicates,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-9)


@pytest.mark.long
def test_monte_carlo_errors_match_the_scatter_between_studies():
    def mean(x):
        return 0.7 + x.mean(), x.std(ddof=1) / math.sqrt(x.size) if x[0] < 1.5 else math.nan

    copies = 120
    models = {f"copy {i}": NOISE["noise"] for i in range(copies)}
    frame = studies.Study(models, [mean], n=6, replicates=200).run(workers=1).to_frame()
    for name in ["bias", "variance", "mse", "coverage", "width", "variance_bias", "variance_mse"]:
        ratio = frame[name].std() / math.sqrt((frame[f"{name}_se"] ** 2).mean())
        assert ratio == pytest.approx(1, abs=4 / math.sqrt(2 * copies)), name


def test_a_constant_has_no_variance_and_no_interval():
    frame = studies.Study(NOISE, [lambda x: 0.7], n=4, replicates=99).run(workers=1).to_frame()
    assert frame.loc[0, ["variance", "variance_se", "no_interval"]].tolist() == [0, 0, 0]
    assert frame.loc[0, ["coverage", "width", "variance_bias"]].isna().all()


def test_failures_are_counted_shown_and_can_be_reproduced():
    def picky(x):
        return 1 / 0 if x[0] > 1 else math.nan if x[0] < -1 else 0.25

    study = studies.Study(NOISE, [picky], n=4, replicates=100)
    starts = np.array([study.series("noise", r)[0] for r in range(100)])
    failed = int((abs(starts) > 1).sum())
    with pytest.warns(pmlei.PmleiWarning, match=f"{failed} of 100 fits failed"):
        result = study.run(workers=1)
    row = result.to_frame().iloc[0]
    assert (row["fits"], row["failed"], row["bias"]) == (100 - failed, failed, -0.25)
    failures = result.failures().set_index("error")[["failed", "replicate", "message"]]
    assert failures.T.to_dict("list") == {
        "InputError": [(starts < -1).sum(), (starts < -1).argmax(), "the estimate is nan"],
        "ZeroDivisionError": [(starts > 1).sum(), (starts > 1).argmax(), "division by zero"],
    }
    assert f"{failed} of 100 fits failed" in str(result)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "must return"),
        ("0.5", "must return"),
        ((0.5, 0.1, 0.2), "must return"),
        (math.inf, "the estimate is inf"),
        ((0.5, -0.1), "negative"),
        ((0.5, 0.1, 0.6, 0.4), "backwards"),
    ],
)
def test_a_senseless_return_is_a_failure(returned, message):
    result = studies.Study(NOISE, [lambda x: returned], n=4, replicates=3).run(workers=1)
    assert result.to_frame().loc[0, "failed"] == 3
    assert message in result.failures().loc[0, "message"]


@pytest.mark.parametrize(
    ("model", "message"),
    [(lambda n, rng: rng.random(n - 1), "63 values"), (lambda n, rng: np.ones(n), "constant")],
)
def test_a_failing_model_fails_every_fit(model, message):
    study = studies.Study([(model, 1)], ["pml"], tuning=[4, 8], n=64, replicates=3)
    failures = study.run(workers=1).failures()
    assert failures["failed"].tolist() == [3, 3]
    assert failures["message"].str.contains(f"the model failed: .*{message}").all()


def test_an_estimate_that_is_infinite_before_clipping_still_counts():
    estimator = studies.Estimator("robert", tau_range=(3, 4))
    study = studies.Study([pmlei.models.IID()], [estimator], tuning=[32], n=128, replicates=10)
    row = study.run(workers=1).to_frame().iloc[0]
    assert (row["failed"], row["unclipped_mse"]) == (0, math.inf)
    assert row["mse"] < 0.1
    assert math.isnan(row["coverage"])


@pytest.mark.long
def test_memory_does_not_grow_with_the_replicates():
    held = {}

    def measure(done, total):
        if done in (200, total):
            gc.collect()
            held[done] = tracemalloc.get_traced_memory()[0]

    estimators = [lambda x, b: x[0] if x[1] > 0 else 1 / 0]
    study = studies.Study(NOISE, estimators, tuning=range(10), n=2, replicates=1600)
    tracemalloc.start()
    try:
        study.run(workers=1, progress=measure)
    finally:
        tracemalloc.stop()
    # One float for each further fit would be 112 kB. The interpreter's caches fill up to 25 kB.
    assert held[1600] - held[200] < 40_000
