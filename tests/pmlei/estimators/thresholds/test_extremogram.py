"""The extremogram: its counts, its intervals, its band, and R's values."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import pmlei
from pmlei.base import ArgumentError, notes_only
from tests.support.shared import SHARED, needs_shared, shared_series
from tests.support.short_series import short_series

ARMAX = pmlei.models.ARMAX(0.5)
X = ARMAX.simulate(4_000, rng=1)


def literal(x, y, u, v, groups, lag):
    pairs = [
        y[t + lag] > v
        for t in range(x.size - lag)
        if x[t] > u and not np.isnan(y[t + lag]) and groups[t] == groups[t + lag]
    ]
    return np.mean(pairs) if pairs else math.nan


@given(short_series(), st.integers(1, 8), st.sampled_from([0.5, 0.8]), st.booleans(), st.booleans())
def test_it_equals_a_loop_over_pairs(series, max_lag, quantile, cross, lower):
    x, groups = series
    y = x[::-1] if cross else x
    u, v = np.nanquantile(x, quantile), np.nanquantile(y, quantile)
    assume(u < np.nanmax(x))
    seen = np.flatnonzero(~np.isnan(x))
    assume((seen[:, None] - seen)[groups[seen, None] == groups[seen]].max() >= max_lag)
    sign, tail = (-1, "lower") if lower else (1, "upper")
    options = {"max_lag": max_lag, "groups": groups, "tail": tail, "n_resamples": 5}
    with notes_only():
        found = pmlei.extremogram(
            sign * x, sign * y if cross else None, quantile=quantile, **options
        )
    expected = [literal(x, y, u, v, groups, lag) for lag in range(max_lag + 1)]
    assert found.values == pytest.approx(expected, nan_ok=True)
    low, high = found.confidence_interval()
    assert not np.any((low > found.values + 1e-12) | (high < found.values))
    assert np.isnan(expected).any() == any("no estimate" in note for note in found.notes)


@needs_shared
@pytest.mark.parametrize(("name", "quantile"), [("newlyn", 0.9), ("cheeseboro", 0.95)])
def test_it_matches_the_extremogram_package(name, quantile):
    peers = json.loads((SHARED / "reference" / "peer-results.json").read_text())["peers"]
    with notes_only():
        found = pmlei.extremogram(
            shared_series(name), quantile=quantile, max_lag=10, missing="drop"
        )
    assert found.values == pytest.approx(
        peers["extremogram"]["results"][name][0]["value"], abs=1e-14
    )


def test_the_band_is_that_of_shuffled_series():
    rng, found = np.random.default_rng(1), pmlei.extremogram(X, quantile=0.9, max_lag=1)
    flags = found.threshold < X
    shuffled = (rng.permutation(flags) for _ in range(2000))
    values = [np.mean(each[1:][each[:-1]]) for each in shuffled]
    # One joint exceedance more or less moves a value by 1/400.
    limits = [limit[1] for limit in found.independence_band(0.9)]
    assert limits == pytest.approx(np.quantile(values, [0.05, 0.95]), abs=1.5 / 400)


def test_the_intervals_cover_the_value_at_the_threshold():
    rng, lags, p = np.random.default_rng(1), np.array([1, 3, 10]), 0.95
    # For ARMAX, both values are below the threshold with probability p^(2 - α^h).
    truth = (1 - 2 * p + p ** (2 - 0.5**lags)) / (1 - p)
    covers = []
    for _ in range(200):
        options = {"threshold": -1 / math.log(p), "max_lag": 10, "n_resamples": 150}
        with notes_only():
            found = pmlei.extremogram(ARMAX.simulate(8000, rng=rng), **options)
        low, high = np.array(found.confidence_interval(0.9))[:, lags]
        covers.append((low <= truth) & (truth <= high))
    # Each coverage has an error of 0.021.
    assert np.mean(covers, axis=0) == pytest.approx([0.9] * 3, abs=0.065)


def test_the_bootstrap_is_seeded_and_widens_for_dependence():
    x = np.repeat(np.random.default_rng(1).random(2000), 10)

    def width(**options):
        low, high = pmlei.extremogram(x, quantile=0.9, max_lag=30, **options).confidence_interval()
        return (high - low)[30]

    assert width() == width() == width(rng=np.random.default_rng(0)) != width(rng=1)
    # Each pair comes ten times over, which blocks of 2 cannot see.
    assert width() > 1.8 * width(block_size=2)


def test_the_cross_version_finds_the_lead_and_either_tail():
    x = np.random.default_rng(1).random(2000)
    echo = np.roll(x, 3)
    assert pmlei.extremogram(x, echo, max_lag=5).values.argmax() == 3
    assert pmlei.extremogram(echo, x, max_lag=5).values.max() < 0.2
    opposite = pmlei.extremogram(pmlei.Sample(x), pmlei.Sample(-echo, tail="lower"), max_lag=5)
    assert opposite.values[3] == 1
    scaled = pmlei.extremogram(x, 10 * echo, threshold=0.9, y_threshold=9.5)
    assert scaled.values[3] == pytest.approx(literal(x, echo, 0.9, 0.95, 0 * x, 3))


def test_absent_dates_are_gaps():
    dated = pd.Series(X, pd.date_range("2000-01-01", periods=X.size))
    holes = dated.mask(np.arange(X.size) % 50 == 7)
    with notes_only():
        absent, marked = pmlei.extremogram(holes.dropna()), pmlei.extremogram(holes.to_numpy())
    assert absent.values.tolist() == marked.values.tolist()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"max_lag": 4000}, pmlei.InputError, "beyond the series: the longest lag is 3,999"),
        ({"max_lag": 100, "groups": np.arange(4000) // 100}, pmlei.InputError, "every group"),
        ({"max_lag": 0}, ArgumentError, "max_lag"),
        ({"threshold": 1e99}, pmlei.InputError, "no exceedances"),
        ({"y": 0.95}, ArgumentError, "did you mean quantile"),
        ({"y": X[1:]}, pmlei.InputError, "has 3,999 values"),
        ({"y": X, "threshold": 5}, ArgumentError, "y_threshold must be given"),
        ({"y_threshold": 5}, ArgumentError, "needs a second series"),
        ({"y": pmlei.Sample(X)}, ArgumentError, "both be Samples"),
        ({"y": np.append(np.nan, X[1:]), "missing": "drop"}, pmlei.InputError, "dropped"),
        ({"n_resamples": 1}, ArgumentError, "n_resamples"),
    ],
)
def test_bad_input_is_named(options, error, message):
    with pytest.raises(error, match=message):
        pmlei.extremogram(X, **options)


def test_series_on_different_dates_are_refused():
    x = pd.Series(X, pd.date_range("2000-01-01", periods=X.size))
    with pytest.raises(pmlei.InputError, match="different indexes"):
        pmlei.extremogram(x, x.shift(1, freq="D"))


def test_series_in_different_groups_are_refused():
    x, y = (pmlei.Sample(X, groups=np.arange(X.size) // length) for length in (100, 150))
    with pytest.raises(pmlei.InputError, match="differ in their dates, their groups"):
        pmlei.extremogram(x, y)


def test_few_exceedances_are_warned_of():
    with pytest.warns(pmlei.PmleiWarning) as caught:
        pmlei.extremogram(X, quantile=0.999)
    assert {each.category for each in caught} == {
        pmlei.FewExceedancesWarning,
        pmlei.FewBlocksWarning,
    }


def test_its_forms_agree():
    found = pickle.loads(pickle.dumps(pmlei.extremogram(pd.Series(X, name="$a$ <b>"))))
    frame, record = found.to_frame(0.9), json.loads(json.dumps(found.to_dict(0.9)))
    assert frame.index.tolist() == record["lag"] == list(range(21))
    assert record["band_high"] == frame["band_high"].tolist() == [*found.independence_band(0.9)[1]]
    assert frame.loc[0].tolist() == [1, 1, 1, 1, 1, 200]
    assert f"{found.values[2]:.4f}" in str(found)
    assert "by default" in found._repr_html_()
    assert "95% interval" in repr(found)
    ax = found.plot()
    assert ax.lines[0].get_ydata().tolist() == found.values[1:].tolist()
    assert ax.get_title() == r"\$a\$ <b>"
