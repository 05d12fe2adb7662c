import io

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import estimate, estimate_many, plot_many

TABLE = np.column_stack([pmlei.models.ARMAX(a).simulate(3000, rng=1) for a in (0.1, 0.8, 0.5)])


def numbers(fit):
    return [fit.theta, fit.se, *fit.confidence_interval(0.9), fit.n]


@pytest.mark.parametrize(
    ("options", "single"),
    [
        ({}, estimate),
        ({"block_size": 50}, lambda x: estimate(x, 50)),
        (
            {"method": "pml", "block_size": 50, "bias": "none"},
            lambda x: pmlei.pml(x, 50, bias="none"),
        ),
        ({"method": "kgaps", "quantile": 0.9, "k": 2}, lambda x: pmlei.kgaps(x, quantile=0.9, k=2)),
    ],
)
def test_each_row_is_the_single_fit(options, single):
    expected = [numbers(single(x)) for x in TABLE.T]
    for table, axis in [(TABLE, None), (TABLE.T.copy(), 1), (pd.DataFrame(TABLE), 0)]:
        results = estimate_many(table, axis=axis, level=0.9, **options)
        assert results.iloc[:, :5].to_numpy().tolist() == expected


def test_tail_groups_and_masks_reach_every_series():
    masked = np.ma.masked_array(-TABLE, np.random.default_rng(1).random(TABLE.shape) < 0.02)
    options = {"tail": "lower", "groups": np.arange(3000) // 500}
    expected = [estimate(x, **options).theta for x in masked.T]
    assert estimate_many(masked, **options)["theta"].tolist() == expected


def test_dates_put_the_rows_in_order():
    frame = pd.DataFrame(TABLE, pd.date_range("2000-01-01", periods=3000))
    shuffled = frame.sample(frac=1, random_state=1)
    assert estimate_many(shuffled)["theta"].equals(estimate_many(frame)["theta"])


def test_a_bad_series_gets_its_reason_and_stops_nothing():
    good = pd.array(TABLE[:, 0], dtype="Float64")
    frame = pd.DataFrame({"void": np.nan, "flat": 2, "text": "a", "good": good})
    seen = []
    results = estimate_many(frame, progress=lambda done, total: seen.append((done, total)))
    assert results["theta"].isna().tolist() == [True, True, True, False]
    for name, cause in {"void": "missing", "flat": "constant", "text": "non-numeric"}.items():
        assert cause in results.loc[name, "reason"]
    assert results.loc["good", "reason"] == ""
    assert results["n"].tolist() == [0, 3000, 0, 3000]
    assert seen == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_warnings_are_counted():
    with pytest.warns(pmlei.FewBlocksWarning, match="In 3 of 3 series") as caught:
        results = estimate_many(TABLE, block_size=400)
    assert len(caught) == 1
    assert results["notes"].str.contains("only 7 blocks").all()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"block_size": 2.5}, "whole number"),
        ({"method": "best"}, "method must be"),
        ({"method": "pml", "block_size": 9, "bias": "BB3"}, "bias must be"),
        ({"method": "kgaps", "block_size": 9}, "block_size does not apply"),
        ({"variant": "bb"}, "variant does not apply"),
        ({"groups": [1, 2]}, "one label for each"),
        ({"axis": 2}, "axis must be"),
        ({"dim": "time"}, "takes axis="),
        ({"table": TABLE[:, 0]}, "2-D array"),
        ({"table": [[1, 2], [3]]}, "differ in length"),
    ],
)
def test_a_bad_option_is_an_error_and_not_a_column_of_reasons(options, cause):
    with pytest.raises(pmlei.InputError, match=cause):
        estimate_many(**{"table": TABLE, **options})


def test_the_plot_sorts_the_series_and_keeps_names_as_text():
    frame = pd.DataFrame(TABLE, columns=["=1+1", "[red]", "$x_$"]).assign(void=np.nan)
    ax = plot_many(estimate_many(frame))
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert names == ["void", "[red]", r"\$x_\$", "=1+1"]
    ax.figure.savefig(io.BytesIO())
