import pickle

import numpy as np
import pandas as pd
import pytest

import pmlei

X = np.array([0, 5, 6, 0, 7, 0, 0, 8, 0, 0, 0, 9, 9, 0], float)
LONG = pmlei.models.ARMAX(0.5).simulate(200_000, rng=1)


def test_labels_table_and_sizes_on_paper():
    clusters = pmlei.decluster(X, threshold=1, run_length=2)
    assert clusters.positions.tolist() == [1, 2, 4, 7, 11, 12]
    assert clusters.labels.tolist() == [0, 0, 0, 1, 2, 2]
    assert clusters.to_frame().to_dict("list") == {
        "start": [1, 7, 11],
        "end": [4, 7, 12],
        "size": [3, 1, 2],
        "peak": [7, 8, 9],
        "peak_time": [4, 7, 11],
        "group": [0, 0, 0],
        "duration": [4, 1, 2],
        "excess_sum": [15, 7, 16],
    }
    assert clusters.size_distribution().to_dict() == {1: 1 / 3, 2: 1 / 3, 3: 1 / 3}
    assert "3 of 6 exceedances, run length 2" in str(pickle.loads(pickle.dumps(clusters)))


def test_the_lower_tail_peaks_at_its_lowest():
    table = pmlei.decluster(-X, threshold=-1, run_length=2, tail="lower").to_frame()
    assert table["peak"].tolist() == [-7, -8, -9]
    assert table["excess_sum"].tolist() == [15, 7, 16]


def test_the_table_names_groups_as_they_were_given():
    sample = pmlei.Sample(X, groups=["north"] * 7 + ["south"] * 7)
    table = pmlei.decluster(sample, threshold=1, run_length=2).to_frame()
    assert table["group"].tolist() == ["north", "south", "south"]


def test_seasons_are_numbered():
    x = pd.Series(0.0, pd.date_range("2001-01-01", "2003-12-31"))
    x[["2001-07-04", "2002-01-01", "2003-06-01", "2003-06-03"]] = 5.0
    table = pmlei.decluster(pmlei.Sample(x, months="6-8"), threshold=1, run_length=2).to_frame()
    assert table[["group", "duration"]].to_numpy().tolist() == [[0, 1], [2, 3]]


def test_excesses_are_over_a_threshold_that_varies():
    clusters = pmlei.decluster(X, threshold=np.where(np.arange(14) < 7, 4, 6), run_length=2)
    assert clusters.to_frame()["excess_sum"].tolist() == [6, 2, 6]


def test_events_have_no_excesses():
    table = pmlei.decluster(X > 1, run_length=2).to_frame()
    assert table["size"].tolist() == [3, 1, 2]
    assert "excess_sum" not in table


def test_run_length_as_a_duration():
    x = pd.Series(X, pd.date_range("2001-03-01", periods=X.size, freq="12h"))
    clusters = pmlei.decluster(x, threshold=1, run_length="1d")
    assert (clusters.run_length, clusters.sizes.tolist()) == (2, [3, 1, 2])
    with pytest.raises(pmlei.InputError, match="needs dated data"):
        pmlei.decluster(X, threshold=1, run_length="1d")


def test_a_duration_goes_by_the_clock_on_irregular_dates():
    hours = pd.to_timedelta([0, 1, 24.5, 49.6, 50, 190, 203.3, 500], unit="h")
    x = pd.Series([5.0, 6, 7, 8, 0, 9, 9, 5], pd.Timestamp("2001-03-01") + hours)
    with pytest.warns(pmlei.SuspectDataWarning, match="not evenly spaced"):
        clusters = pmlei.decluster(x, threshold=1, run_length="24h")
    assert clusters.sizes.tolist() == [3, 1, 2, 1]
    assert clusters.to_dict()["run_length"] == "24h"
    assert "run length 24h" in str(clusters)


def test_dates_are_kept_whatever_the_order_of_the_rows():
    days = pd.date_range("2001-03-01", periods=X.size, tz="Europe/Paris", name="day")
    x = pd.Series(X, days).drop(days[5]).iloc[::-1]
    clusters = pmlei.decluster(x, threshold=1, run_length=2)
    assert clusters.to_frame()["start"].tolist() == days[[1, 7, 11]].tolist()
    assert x.iloc[clusters.positions].tolist() == clusters.values.tolist() == [5, 6, 7, 8, 9, 9]
    pd.testing.assert_index_equal(clusters.exceedances().index, days[[1, 2, 4, 7, 11, 12]])


def test_any_index_is_kept():
    index = pd.MultiIndex.from_product([["a", "b"], range(7)])
    clusters = pmlei.decluster(pd.Series(X, index), threshold=1, run_length=2)
    assert clusters.to_frame()["peak_time"].tolist() == [("a", 4), ("b", 0), ("b", 4)]
    assert clusters.exceedances().loc["b", "cluster"].tolist() == [1, 2, 2]


def test_missing_values_and_groups():
    x = [5, np.nan, 6, 0, 0, 7, 8, 0]

    def labels(**options):
        return pmlei.decluster(x, threshold=1, run_length=1, **options).labels.tolist()

    assert labels() == [0, 1, 2, 2]
    assert labels(missing="drop") == [0, 0, 1, 1]
    assert labels(groups=list("aaaaaabb")) == [0, 1, 2, 3]
    dropped = pmlei.decluster(x, threshold=1, run_length=1, missing="drop")
    assert dropped.positions.tolist() == [0, 2, 5, 6]


@pytest.mark.parametrize(
    ("theta", "run_length", "n_clusters"),
    [(0, 4, 1), (0.2, 3, 2), (0.4, 2, 3), (0.5, 1, 4), (0.7, 1, 4), (1, 0, 6)],
)
def test_run_length_from_theta(theta, run_length, n_clusters):
    # The times are 1, 2, 3, 4 and 1. At 0.7 the fourth longest is tied, and parts nothing.
    clusters = pmlei.decluster(X, threshold=1, theta=theta)
    assert (clusters.run_length, clusters.n_clusters) == (run_length, n_clusters)


def test_cuts_count_among_the_longest_times():
    groups = np.arange(X.size) >= 12
    clusters = pmlei.decluster(X, threshold=1, theta=0.4, groups=groups)
    assert clusters.labels.tolist() == [0, 0, 0, 0, 1, 2]


def test_armax_clusters_have_geometric_sizes():
    clusters = pmlei.decluster(LONG, quantile=0.99)
    theta = pmlei.intervals(LONG, quantile=0.99).theta
    assert clusters.run_length == pmlei.decluster(LONG, quantile=0.99, theta=theta).run_length
    # Each share of about 1,000 clusters has a standard deviation of at most 0.016.
    shares = clusters.size_distribution()
    assert shares.loc[:3].tolist() == pytest.approx([0.5, 0.25, 0.125], abs=0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": 1, "run_length": 1, "theta": 0.5}, "not both"),
        ({"threshold": 1, "theta": 1.5}, "between 0 and 1"),
        ({"threshold": 1, "run_length": -1}, "at least 0"),
        ({"threshold": 9}, "no exceedances"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(pmlei.InputError, match=message):
        pmlei.decluster(X, **options)
