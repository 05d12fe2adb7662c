import tracemalloc

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import estimate_many

xr = pytest.importorskip("xarray", reason="needs the dask extra")
da = pytest.importorskip("dask.array", reason="needs the dask extra")


@pytest.fixture
def grid():
    values = pmlei.models.ARMAX(0.5).simulate(12_000, rng=1).reshape(2, 3, 2000)
    values[0, 1] = np.nan
    coords = {
        "lat": ("lat", [50.0, 51.0], {"units": "degrees_north"}),
        "lon": [3, 4, 5],
        "height": (("lat", "lon"), np.arange(6).reshape(2, 3)),
        "time": pd.date_range("2000-01-01", periods=2000),
    }
    array = xr.DataArray(values, coords, ("lat", "lon", "time"), attrs={"units": "K"})
    return array.transpose("time", "lat", "lon")


def test_a_grid_gives_a_dataset_with_its_coordinates(grid):
    results = estimate_many(grid)
    flat = estimate_many(grid.to_numpy().reshape(2000, 6))
    assert np.array_equal(results["theta"].to_numpy().ravel(), flat["theta"], equal_nan=True)
    assert "missing" in results["reason"].sel(lat=50, lon=4).item()
    assert results["theta"].coords.identical(grid.drop_vars("time").coords)
    assert results["theta"].attrs == {}


@pytest.mark.parametrize("chunks", [{"lon": 2}, {"time": 700}])
def test_dask_stays_lazy_and_gives_the_same(grid, chunks):
    read = []
    chunked = grid.chunk(chunks)
    watched = chunked.data.map_blocks(lambda block: read.append(1) or block, meta=np.empty(0))
    results = estimate_many(chunked.copy(data=watched))
    assert not read
    eager = estimate_many(grid)
    # Only a finished result can sum up its notes.
    del eager.attrs["notes"]
    assert results.compute().identical(eager)
    assert read


def test_memory_follows_the_chunk_and_not_the_grid():
    values = da.random.default_rng(1).random((20_000, 500), chunks=(-1, 10))
    results = estimate_many(xr.DataArray(values, dims=("time", "cell")), block_size=200)
    results["theta"][:10].compute(scheduler="synchronous")
    tracemalloc.start()
    theta = results["theta"].compute(scheduler="synchronous")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert theta.notnull().all()
    assert peak < values.nbytes / 10


def test_the_time_dimension_must_be_known(grid):
    with pytest.raises(pmlei.InputError, match="dim must name"):
        estimate_many(grid.drop_vars("time").rename(time="day"))
    with pytest.raises(pmlei.InputError, match="takes dim="):
        estimate_many(grid, axis=0)
    with pytest.raises(pmlei.InputError, match="rename the coordinate 'n'"):
        estimate_many(grid.rename(lon="n"))
