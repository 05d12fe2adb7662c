import csv

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei._batch.many import data_arrays
from tests.support.command import run
from tests.support.features import has

NAMES = ["=1+1", "[red]", "$x_"]
DAYS = pd.date_range("2000", periods=1500, name="date")
DATA = np.array([pmlei.models.ARMAX(a / 8).simulate(DAYS.size, rng=a) for a in range(6)]).T
PML = ("-m", "pml", "-b", "20", "--variance", "stable")

needs_netcdf = pytest.mark.skipif(not has("dask"), reason="NetCDF needs the dask extra")


@pytest.fixture
def table(tmp_path):
    frame = pd.DataFrame(DATA[:, :3], DAYS, NAMES).assign(flat=7, empty=np.nan, site="Ross")
    frame[::-1].to_csv(tmp_path / "table.csv")
    return tmp_path / "table.csv"


@pytest.fixture
def grid():
    import xarray

    values = DATA.reshape(-1, 3, 2).copy()
    values[:, 0, 0] = np.nan
    latitude = ("lat", [50.0, 51.0, 52.0], {"units": "degrees_north"})
    coords = {"time": DAYS.to_numpy(), "lat": latitude, "lon": [3.0, 4.0]}
    return xarray.DataArray(values, coords, ("time", "lat", "lon"), "rain")


@pytest.mark.parametrize(
    "typed", ["", "-m pml --transform log-returns --months 6-8", "-m kgaps --tail lower"]
)
def test_each_row_is_what_its_column_gives_alone(table, typed):
    rows = run("estimate", table, "--all-columns", "--json", *typed.split()).json()["estimates"]
    assert [row["series"] for row in rows] == [*NAMES, "flat", "empty"]
    for row in rows[:3]:
        alone = run("estimate", table, "-c", row["series"], "--json", *typed.split()).json()
        assert all(row[key] == alone[key] for key in ("theta", "se", "low", "high", "n"))
    assert [row["theta"] for row in rows[3:]] == [None, None]
    assert ("constant" in rows[3]["reason"], "missing" in rows[4]["reason"]) == (True, True)


def test_names_stay_text_in_the_table_the_plot_and_the_export(table, tmp_path):
    files = ("--plot", tmp_path / "out.svg", "-o", tmp_path / "out.csv")
    text = run("estimate", table, "--all-columns", *PML, *files).out
    assert [line.split()[0] for line in text.splitlines()[2:5]] == NAMES
    assert "No estimate for 'flat'" in text
    assert "'site'" in text
    assert all(name in (tmp_path / "out.svg").read_text() for name in NAMES)
    with (tmp_path / "out.csv").open(encoding="utf-8") as stream:
        assert [row[0] for row in csv.reader(stream)][1:4] == ["'=1+1", "[red]", "$x_"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [("-b 1000", "no series could"), ("-m pml --bias all", "bias must"), ("-c flat", "not both")],
)
def test_a_mistake_stops_the_run(table, typed, message):
    outcome = run("estimate", table, "--all-columns", *typed.split())
    assert (outcome.status, message in outcome.err) == (2, True)


@needs_netcdf
@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_grid_is_read_and_written_a_slab_at_a_time(grid, tmp_path, monkeypatch, engine):
    import xarray

    monkeypatch.setattr(data_arrays, "_SLAB", 2 * 2 * DAYS.size)
    grid.to_netcdf(tmp_path / "in.nc", engine=engine)
    typed = ("estimate", tmp_path / "in.nc", "--all-columns", *PML)
    rows = run(*typed, "-o", tmp_path / "out.nc", "--json").json()["estimates"]
    expected = pmlei.estimate_many(grid, method="pml", block_size=20, variance="stable")
    written = xarray.load_dataset(tmp_path / "out.nc")
    for name in ("theta", "se", "low", "high", "n"):
        xarray.testing.assert_identical(written[name], expected[name])
    assert "missing" in written["reason"][0, 0].item()
    assert (rows[3]["lat"], rows[3]["lon"], rows[3]["theta"]) == (51, 4, written["theta"][1, 1])
    assert "51.0, 4.0" in run(*typed).out


@needs_netcdf
def test_one_series_in_netcdf(grid, tmp_path):
    cell = grid.isel(lat=[1], lon=[1], time=slice(None, None, -1))
    cell.to_netcdf(tmp_path / "cell.nc")
    record = run("estimate", tmp_path / "cell.nc", *PML, "--json").json()
    assert record["theta"] == pmlei.pml(DATA[:, 3], 20, variance="stable").theta
    assert "newest to oldest" in " ".join(record["notes"])


@needs_netcdf
def test_what_a_netcdf_file_leaves_open_is_asked_for(grid, tmp_path):
    undated = grid.drop_vars("time").rename(time="step")
    undated.to_dataset().assign(snow=undated).to_netcdf(tmp_path / "two.nc")
    typed = ("estimate", tmp_path / "two.nc")
    assert "'rain', 'snow'. Choose one with --column" in run(*typed).err
    assert "--all-columns" in run(*typed, "-c", "snow").err
    assert "--dim" in run(*typed, "-c", "snow", "--all-columns").err
    assert run(*typed, "-c", "snow", "--all-columns", "--dim", "step", *PML).status == 0
    (tmp_path / "cut.nc").write_bytes((tmp_path / "two.nc").read_bytes()[:500])
    assert "cannot be read as NetCDF" in run("estimate", tmp_path / "cut.nc").err


@needs_netcdf
def test_a_table_of_results_is_written_as_netcdf(table, tmp_path):
    import xarray

    typed = ("--all-columns", *PML, "--json", "-o", tmp_path / "out.nc")
    rows = run("estimate", table, *typed).json()["estimates"]
    assert xarray.load_dataset(tmp_path / "out.nc")["theta"].sel(series="[red]") == rows[1]["theta"]
