from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import pmlei

X = np.random.default_rng(1).permutation(600).astype(float)
GAPPY = np.where(np.arange(600) % 97 == 5, np.nan, X)


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


@pytest.mark.parametrize(
    "contain",
    [
        list,
        tuple,
        read_only,
        lambda x: x.astype(np.int16),
        lambda x: x.astype(np.uint64),
        lambda x: x.astype(np.float32),
        lambda x: x.astype(">f8"),
        lambda x: np.repeat(x, 3)[::3],
        lambda x: x[::-1].copy()[::-1],
        lambda x: [Decimal(value) for value in x],
        np.ma.masked_array,
        pd.Series,
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: pd.Series(x, dtype=object),
    ],
)
def test_every_container_gives_the_same_fit(contain):
    assert pmlei.pml(contain(X), 20) == pmlei.pml(X, 20)


@pytest.mark.parametrize(
    "gappy",
    [
        np.ma.masked_array(np.nan_to_num(GAPPY, nan=np.inf), np.isnan(GAPPY)),
        np.ma.masked_array(np.nan_to_num(GAPPY, nan=9999).astype(int), np.isnan(GAPPY)),
        pd.Series(GAPPY, dtype="Float64"),
        pd.Series(GAPPY, dtype="Int64"),
        [None if np.isnan(value) else value for value in GAPPY],
    ],
    ids=["masked", "masked integers", "Float64", "Int64", "None"],
)
def test_every_way_to_mark_a_missing_value(gappy):
    assert pmlei.pml(gappy, 20) == pmlei.pml(GAPPY, 20)


@pytest.mark.parametrize("options", [{}, {"tail": "lower"}, {"missing": "drop"}])
def test_the_callers_array_is_untouched(options):
    x = GAPPY.copy()
    pmlei.pml(x, 20, **options)
    assert np.array_equal(x, GAPPY, equal_nan=True)
    assert x.flags.writeable


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([], "empty"),
        ([3.0] * 100, "constant"),
        ([np.nan] * 100, "missing"),
        ([*X, "dry"], "position 600 is non-numeric: 'dry'"),
        (X.astype(str), "non-numeric"),
        (X + 1j, "complex"),
        (X > 300, "true/false"),
        (np.arange(0, 900, 3).astype("datetime64[D]")[X[:300] > 1], "no block maxima"),
        (X.reshape(-1, 2), "one-dimensional"),
        (pd.DataFrame({"x": X}), "one-dimensional"),
        ([[1, 2], [3]], "nested"),
        (5.0, "sequence"),
        (X.astype(int) + 2**60, "beyond 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_data_are_named(x, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        pmlei.pml(x, 20)
    assert raised.type is pmlei.InputError


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"block_size": 2.5}, "whole number"),
        ({"block_size": 1}, "at least 2"),
        ({"block_size": True}, "finite number"),
        ({"block_size": "20"}, "number, or a duration"),
        ({"block_size": 301}, "fewer than 2 blocks in 600 values: use at most 300"),
        ({"block_size": 10**30}, "fewer than 2 blocks"),
        ({"variant": "BB2018"}, "variant must be one of 'bb', "),
        ({"bias": None}, "bias must be one of"),
        ({"clip": "no"}, "True or False"),
        ({"tail": "left"}, "tail must be one of"),
        ({"missing": "raise"}, "the first at position 5"),
        ({"groups": [1, 2]}, "one label for each"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(pmlei.InputError, match=cause):
        pmlei.pml(GAPPY, **{"block_size": 20, **options})


def test_a_whole_float_is_a_block_size():
    assert pmlei.pml(X, np.float64(20)) == pmlei.pml(X, 20)


def test_few_blocks_warn_at_the_callers_line():
    with pytest.warns(pmlei.FewBlocksWarning, match="only 6 blocks") as caught:
        pmlei.pml(X, 100, blocks="disjoint")
    assert caught[0].filename == __file__


def test_a_saturated_sensor_warns():
    x = pmlei.models.ARMAX(0.5).simulate(8192, rng=2)
    with pytest.warns(pmlei.TiesWarning, match="saturated"):
        pmlei.pml(np.minimum(x, np.quantile(x, 0.97)), 64)


def test_with_every_maximum_tied_there_is_no_standard_error():
    with pytest.warns(pmlei.TiesWarning):
        fit = pmlei.pml([0, 1] * 200, 10)
    assert (fit.theta, fit.raw_theta) == (1, np.inf)
    assert "say nothing about θ" in str(fit)
    assert fit.to_dict()["se"] is fit.to_dict()["raw_theta"] is None


def test_the_ties_of_moving_maxima_do_not_warn():
    x = pmlei.models.MovingMaxima([1, 1, 1]).simulate(8192, rng=3)
    assert pmlei.pml(x, 64).notes == ()
