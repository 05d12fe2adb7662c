"""The edges of what each option takes, and the percentiles of the bootstraps."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei._estimators.blocks.empty_blocks import no_exceedances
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


@pytest.mark.parametrize("p", [0.1, 1000])
def test_the_order_of_the_root_may_lie_at_either_end_of_its_range(p):
    with notes_only():
        assert 0 < pmlei.root(X, 20, p=p).theta <= 1


def test_a_whole_seed_is_the_same_as_an_int_or_a_float_and_a_fraction_is_none():
    errors = [pmlei.intervals(X, quantile=0.8, rng=seed).se for seed in (3, 3.0, 4)]
    assert errors[0] == errors[1] != errors[2]
    assert pmlei.intervals(X, quantile=0.8, rng=3)._uncertainty.seed == 3
    with pytest.raises(pmlei.InputError, match="rng"):
        pmlei.intervals(X, quantile=0.8, rng=0.5)


@pytest.mark.parametrize("threshold", [5, np.float32(5), np.array(5.0), np.full(X.size, 5.0)])
def test_a_threshold_is_any_kind_of_number_or_one_for_each_value(threshold):
    assert pmlei.runs(X, threshold=threshold).n_exceedances == (X > 5).sum()


def test_a_missing_threshold_is_named_by_its_first_position():
    threshold = np.where(np.isin(np.arange(X.size), [7, 30]), np.nan, 5.0)
    with pytest.raises(pmlei.InputError, match="position 7,"):
        pmlei.runs(X, threshold=threshold)


def test_events_take_only_a_threshold_that_parts_false_from_true():
    assert pmlei.runs(X > 5, threshold=0).theta == pmlei.runs(X, threshold=5).theta
    for options in ({"threshold": 1}, {"threshold": -0.5}, {"quantile": 0.9}):
        with pytest.raises(pmlei.InputError, match="does not apply to events"):
            pmlei.runs(X > 5, **options)


def test_the_information_matrix_test_tries_k_from_one_to_five():
    assert pmlei.information_matrix_test(X, [0.8]).run_parameters == (1, 2, 3, 4, 5)


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [((), {}), ((X, 20), {"block_size": 20}), ((X,), {"size": 20}), ((X, *[20] * 9), {})],
    ids=["no series", "given twice", "unknown", "too many"],
)
def test_a_call_that_does_not_fit_the_signature_is_pythons_error(arguments, keywords):
    with pytest.raises(TypeError, match=r"pml\(\)"):
        pmlei.pml(*arguments, **keywords)


@pytest.mark.parametrize(
    ("options", "is_a_typing_error"),
    [({"threshold": 5}, True), ({"quantile": 0.8}, False)],
)
def test_a_lower_threshold_above_a_quantile_is_the_datas_fault(options, is_a_typing_error):
    with pytest.raises(pmlei.InputError, match="lower_threshold") as raised:
        pmlei.runs(X, lower_threshold=50, **options)
    assert isinstance(raised.value, pmlei.base.ArgumentError) == is_a_typing_error


def test_on_irregular_dates_a_time_equal_to_the_run_length_joins():
    seconds = np.random.default_rng(1).integers(1, 10_000, X.size).cumsum()
    x = pd.Series(X, pd.to_datetime(seconds, unit="s"))
    times = np.diff(seconds[X > 5])
    length = int(np.sort(times)[times.size // 2])
    with notes_only():
        fit = pmlei.runs(x, threshold=5, run_length=f"{length}s")
    assert fit.n_clusters == 1 + (times > length).sum()


@pytest.mark.parametrize(("function", "name"), [(pmlei.kgaps, "k"), (pmlei.dgaps, "d")])
def test_a_duration_without_dates_names_its_own_argument(function, name):
    with pytest.raises(pmlei.InputError, match="needs dated data") as raised:
        function(X, quantile=0.8, **{name: "2d"})
    assert raised.value.argument == name


@pytest.mark.parametrize(("tau", "cause"), [(0.25, "values are tied"), (0.2, "level is too low")])
def test_no_exceedances_are_blamed_on_ties_only_if_one_was_due(tau, cause):
    assert cause in str(no_exceedances(tau, n_blocks=4))
