import io

import numpy as np
import pandas as pd
import pytest

import pmlei

X = pmlei.models.ARMAX(0.5).simulate(4000, rng=1)


def test_each_row_is_the_fit_at_that_size():
    options = {"variant": "northrop", "blocks": "disjoint", "tail": "lower"}
    frame = pmlei.block_path(-X, np.array([80, 20, 45]), **options).to_frame(0.9, method="log")
    assert frame["block_size"].tolist() == [80, 20, 45]
    for row in frame.itertuples():
        fit = pmlei.pml(-X, row.block_size, **options)
        assert (row.theta, row.se) == (fit.theta, fit.se)
        assert (row.low, row.high) == fit.confidence_interval(0.9, method="log")


def test_each_kind_of_warning_comes_once_and_names_the_sizes():
    with pytest.warns(pmlei.FewBlocksWarning) as caught:
        path = pmlei.block_path(X, [50, 500, 600, 700], blocks="disjoint")
    assert len(caught) == 1
    assert "block_size = 500 (and 2 more, to 700)" in str(path)


def test_the_default_sizes_fit_within_the_groups():
    path = pmlei.block_path(X, groups=np.arange(4000) // 100, blocks="disjoint")
    assert (path.values[0], path.values[-1]) == (4, 100)


def test_the_plot_shows_the_estimates_in_order_and_the_name_as_text():
    path = pmlei.block_path(pd.Series(X, name="$x_$"), [80, 20, 45])
    ax = path.plot()
    expected = path.to_frame().sort_values("block_size")
    assert np.array_equal(ax.lines[0].get_xydata(), expected[["block_size", "theta"]])
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max()) == (expected["low"].min(), expected["high"].max())
    # Read as mathematics, the name would fail to draw.
    ax.figure.savefig(io.BytesIO())


@pytest.mark.parametrize("sizes", [[], 20, "20", [20, 2.5], [20, 3000]])
def test_bad_sizes(sizes):
    with pytest.raises(pmlei.InputError, match="block_size"):
        pmlei.block_path(X, sizes)
