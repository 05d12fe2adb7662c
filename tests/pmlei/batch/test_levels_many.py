import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei._batch.levels import return_levels_many

DAYS = pd.date_range("1980-01-01", periods=8000, name="time")
TABLE = pd.DataFrame(
    {
        name: np.log(pmlei.models.ARMAX(0.5).simulate(DAYS.size, rng=seed))
        for seed, name in enumerate("abc")
    }
    | {"flat": 1.0},
    DAYS,
)
TABLE["c"] = TABLE["c"].where(DAYS.month < 7)
NUMBERS = ["return_level", "se", "low", "high"]


def test_each_series_is_fitted_as_it_would_be_alone():
    results = return_levels_many(TABLE, [10, 50], method="exceedances", level=0.9)
    assert results.index.names == ["series", "period"]
    for name in "abc":
        alone = pmlei.return_levels(TABLE[name], [10, 50], method="exceedances", level=0.9)
        assert (results.loc[name, NUMBERS].to_numpy() == alone.to_frame()[NUMBERS]).all(axis=None)
        assert (results.loc[name, "per_year"] == alone.per_year).all()
    assert results.loc[("c", 10), "per_year"] == pytest.approx(181.25, abs=0.5)
    assert results.loc["flat", NUMBERS].isna().all(axis=None)
    assert "constant" in results.loc[("flat", 50), "reason"]


def test_a_threshold_for_each_series():
    results = return_levels_many(TABLE[["a", "b"]], 10, threshold={"b": 3.5, "a": 3})
    assert results["threshold"].tolist() == [3, 3.5]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": 1}, "above 1 year"),
        ({"per_year": None}, "per_year is needed"),
        ({"threshold": np.ones(DAYS.size)}, "one number"),
        ({"threshold": [1, 2, 3, 4], "quantile": 0.9}, "not both"),
        ({"block_size": 10}, "block_size does not apply"),
    ],
)
def test_a_bad_option_stops_at_once(options, message):
    with pytest.raises(pmlei.base.ArgumentError, match=message):
        return_levels_many(TABLE.to_numpy(), **{"per_year": 365} | options)


def test_a_chunked_grid_stays_lazy_and_gives_the_same():
    xr = pytest.importorskip("xarray")
    pytest.importorskip("dask")
    coordinates = {"time": DAYS, "lat": [50, 51], "lon": [0, 1]}
    grid = xr.DataArray(TABLE.to_numpy().reshape(-1, 2, 2), coordinates, attrs={"units": "m"})
    lazy = return_levels_many(grid.chunk(time=3000, lat=1), [10, 50])
    assert lazy["return_level"].chunks is not None
    assert (lazy["high"].dims, lazy["shape"].dims) == (("lat", "lon", "period"), ("lat", "lon"))
    assert lazy["high"].attrs == {"units": "m"}
    computed, table = lazy.compute(), return_levels_many(TABLE, [10, 50])
    xr.testing.assert_equal(computed, return_levels_many(grid, [10, 50]))
    np.testing.assert_array_equal(computed.to_dataframe()[NUMBERS], table[NUMBERS])
    assert "constant" in computed["reason"].sel(lat=51, lon=1).item()
