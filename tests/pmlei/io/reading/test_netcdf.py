import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import InputError, SuspectDataWarning
from pmlei.base import notes_only
from tests.support.files import DAYS, VALUES, assert_series, saved

xarray = pytest.importorskip("xarray")
pytest.importorskip("h5netcdf")
pytest.importorskip("cftime")

GRID = np.random.default_rng(3).random((60, 2, 3)).astype(np.float32)


def netcdf(folder, values, calendar="standard", units="days since 2000-02-01", **others):
    time = ("t", np.arange(60), {"units": units, "calendar": calendar})
    dataset = xarray.Dataset(
        {"flow": (("t", "y", "x")[: values.ndim], values), **others}, {"t": time}
    )
    dataset.to_netcdf(folder / "data.nc", engine="h5netcdf")
    return folder / "data.nc"


def test_a_series_has_its_dates_and_its_precision(tmp_path):
    values = VALUES.astype(np.float32)
    series = pmlei.read(netcdf(tmp_path, values, units="days since 2001-01-01"))
    assert_series(series, DAYS, values)
    assert (series.name, series.dtype) == ("flow", np.float32)


@pytest.mark.parametrize(
    ("calendar", "day_29"), [("360_day", "02-29"), ("noleap", "03-01"), ("all_leap", "02-29")]
)
def test_the_calendars_of_climate_models_are_kept(tmp_path, calendar, day_29):
    series = pmlei.read(netcdf(tmp_path, VALUES, calendar))
    table = pmlei.read_table(tmp_path / "data.nc")
    (tmp_path / "grid").mkdir()
    grid = pmlei.io.read_grid(netcdf(tmp_path / "grid", GRID, calendar), na_values=-1)
    for index in (series.index, table.index, grid.indexes["time"]):
        assert isinstance(index, xarray.CFTimeIndex)
        assert (index.calendar, index[28].strftime("%m-%d")) == (calendar, day_29)
    assert_series(pickle.loads(pickle.dumps(series)), series.index)


def test_without_cftime_such_a_calendar_asks_for_the_extra(tmp_path):
    script = """if True:
        import sys
        sys.modules["cftime"] = None
        import pmlei
        for read in (pmlei.read, pmlei.io.read_grid):
            try:
                read(sys.argv[1])
            except ImportError as error:
                print(error)
        print(pmlei.io.read_grid(sys.argv[1], dates=False).sizes["time"])
    """
    command = [sys.executable, "-c", script, netcdf(tmp_path, GRID, "360_day")]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert lines[0] == lines[1]
    assert lines[0].startswith('cftime is not installed: run pip install ".[dask]"')
    assert lines[2:] == ["60"]


@pytest.mark.parametrize(("read", "values"), [("read", VALUES), ("read_grid", GRID)])
def test_times_that_are_no_dates_are_warned_of(tmp_path, read, values):
    path = netcdf(tmp_path, values, units="months since 1960-01-01")
    with pytest.warns(SuspectDataWarning, match="months since 1960"):
        np.testing.assert_array_equal(getattr(pmlei.io, read)(path), values)


@pytest.mark.parametrize("dtype", [np.float32, np.int16])
def test_a_grid_stays_on_disk_with_its_codes_and_groups(tmp_path, dtype):
    stored, code = (1000 * GRID).astype(dtype), -99.9 if dtype == np.float32 else -99
    stored[5, 0, 0], stored[7, 1, 2] = code, 9999
    path = netcdf(tmp_path, stored, winter=("t", np.arange(60) // 30))
    grid = pmlei.io.read_grid(path, na_values=[code, "9999"], group_by="winter")
    assert not grid.variable._in_memory
    assert grid.dims == ("time", "y", "x")
    assert grid["group"].to_numpy().tolist() == [0] * 30 + [1] * 30
    expected = np.where((stored < 0) | (stored > 1000), np.nan, stored)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(grid)), expected)
    assert not grid.variable._in_memory


def test_a_grid_can_be_saved_again(tmp_path):
    grid = pmlei.io.read_grid(netcdf(tmp_path, GRID), na_values=[-1, -2])
    grid.to_netcdf(tmp_path / "again.nc", engine="h5netcdf")
    np.testing.assert_array_equal(pmlei.io.read_grid(tmp_path / "again.nc"), GRID)


def test_a_series_is_grouped_by_a_variable_beside_it(tmp_path):
    path = netcdf(tmp_path, VALUES, "noleap", winter=("t", np.arange(60) // 30))
    series = pmlei.read(path, group_by="winter")
    assert list(series.index.get_level_values("group")) == ["0"] * 30 + ["1"] * 30
    assert series.index[28][1].strftime("%F") == "2000-03-01"
    assert isinstance(pmlei.read(path, "flow", dates=False).index, pd.RangeIndex)


@pytest.mark.parametrize(
    "options", [{"column": "rain"}, {"dim": "z"}, {"dim": 0}, {"group_by": "y"}, {"dates": "no"}]
)
def test_a_bad_option_for_a_grid_is_named(tmp_path, options):
    with pytest.raises(InputError) as raised:
        pmlei.io.read_grid(netcdf(tmp_path, GRID), **options)
    assert [raised.value.argument] == list(options)


def test_only_netcdf_holds_a_grid(tmp_path):
    with pytest.raises(InputError, match="is not NetCDF"):
        pmlei.io.read_grid(saved(tmp_path, "1,2\n3,4\n"))
    with pytest.raises(InputError, match="does not exist"):
        pmlei.io.read_grid(tmp_path / "absent.nc")


def test_a_grid_is_fitted_by_its_groups_and_its_own_months(tmp_path):
    others = {"part": ("t", np.arange(60) // 10), "corner": ("t", GRID[:, 0, 0])}
    path = netcdf(tmp_path, GRID, "360_day", **others)
    grid = pmlei.io.read_grid(path, "flow", group_by="part")
    series = pmlei.read(path, "corner", group_by="part")
    options = {"method": "runs", "quantile": 0.5, "run_length": 3}
    with notes_only():
        fits = pmlei.estimate_many(grid, months=2, **options)
        sample = pmlei.Sample(series, months=2)
        alone = pmlei.runs(sample, quantile=0.5, run_length=3)
    assert sample.bounds.tolist() == [0, 10, 20, 30]
    assert float(fits["theta"][0, 0]) == pytest.approx(alone.theta)
