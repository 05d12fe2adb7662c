"""`pmlei levels` and `pmlei decluster`."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from tests.support.command import run

DAYS = pd.date_range("1980-01-01", periods=8000, name="date")
FLOW = pd.Series(np.log(pmlei.models.ARMAX(0.5).simulate(8000, rng=3)), DAYS, name="flow").round(6)


@pytest.fixture
def gauge(tmp_path):
    FLOW.to_csv(tmp_path / "gauge.csv")
    return tmp_path / "gauge.csv"


def test_the_answer_comes_first_and_is_saved(gauge, tmp_path):
    table, plot = tmp_path / "levels.csv", tmp_path / "levels.png"
    outcome = run("levels", gauge, "--periods", "10,100", "-o", table, "--plot", plot)
    fit = pmlei.return_levels(FLOW, [10, 100])
    assert outcome.out.splitlines()[1:5] == str(fit).splitlines()[:4]
    assert "--per-year overrides" in " ".join(outcome.out.split())
    pd.testing.assert_frame_equal(pd.read_csv(table).iloc[:, :5], fit.to_frame())
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_options_reach_the_fit(gauge):
    flags = "-m exceedances --run-length 48h --sandwich 1year --quantile 0.95 --level 0.9"
    flags += " --months 4-9 --periods 20 --period-of 7 --period-of 30 --years 5 --json"
    record = run("levels", gauge, *flags.split()).json()
    options = {"run_length": 2, "sandwich": "1year", "quantile": 0.95, "level": 0.9}
    fit = pmlei.return_levels(pmlei.Sample(FLOW, months="4-9"), 20, method="exceedances", **options)
    assert record["levels"] == fit.to_dict()["levels"]
    near, far = record["periods_of"]
    assert (near["period"], near["chance"]) == (fit.period_of(7), fit.chance_of(7, 5))
    assert (len(near["notes"]), len(far["notes"])) == (0, 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--no-dates", "--per-year is needed"),
        ("--periods ten", "--periods takes numbers"),
        ("--periods 0.5", "--periods must be above 1"),
        ("--years 5", "goes with --period-of"),
        ("--period-of 0", "at or above the threshold"),
        ("--all-columns --threshold 99", "no series could be fitted"),
    ],
)
def test_errors_name_flags(gauge, flags, message):
    outcome = run("levels", gauge, *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_every_column(tmp_path):
    file, table = tmp_path / "gauges.csv", tmp_path / "levels.csv"
    pd.DataFrame({"a": FLOW, "b": 2 * FLOW, "dry": 0.0}).to_csv(file)
    flags = ["--all-columns", "--periods", "10,50"]
    outcome = run("levels", file, *flags, "-o", table, "--plot", tmp_path / "levels.png")
    assert "No estimate for 'dry': the data are constant" in outcome.out
    saved = pd.read_csv(table, index_col=[0, 1])["return_level"]
    assert saved["b"].tolist() == pytest.approx(
        2 * pmlei.return_levels(FLOW, [10, 50]).return_levels
    )
    rows = run("levels", file, *flags, "--json").json()["levels"]
    assert [row["return_level"] is None for row in rows] == [False] * 4 + [True] * 2


def test_a_netcdf_grid(tmp_path):
    xr = pytest.importorskip("xarray")
    values = FLOW.to_numpy()[:, None, None] * [[1, 2], [3, np.nan]]
    coordinates = {"time": DAYS.to_numpy(), "lat": [50, 51], "lon": [0, 1]}
    xr.DataArray(values, coordinates, name="flow").to_netcdf(tmp_path / "grid.nc")
    flags = ["--all-columns", "-o", tmp_path / "levels.nc", "--plot", tmp_path / "levels.png"]
    outcome = run("levels", tmp_path / "grid.nc", *flags)
    assert outcome.status == 0, outcome.err
    saved = xr.load_dataset(tmp_path / "levels.nc")["return_level"].sel(period=100)
    level = pmlei.return_levels(FLOW, 100).return_levels[0]
    np.testing.assert_allclose(saved, level * np.array([[1, 2], [3, np.nan]]))


def test_decluster_saves_the_table(gauge, tmp_path):
    flags = ["--threshold", 4, "--run-length", "3d"]
    outcome = run("decluster", gauge, *flags, "-o", tmp_path / "clusters.csv")
    expected = pmlei.decluster(FLOW, threshold=4, run_length=3).to_frame()
    assert f"Clusters: {len(expected)} of" in outcome.out
    saved = pd.read_csv(
        tmp_path / "clusters.csv", index_col=0, parse_dates=["start", "end", "peak_time"]
    )
    pd.testing.assert_frame_equal(saved, expected, check_dtype=False)
    record = run("decluster", gauge, *flags, "--json").json()
    assert [row["peak"] for row in record["clusters"]] == expected["peak"].tolist()


@pytest.mark.parametrize("command", ["levels", "decluster"])
def test_the_data_is_never_replaced(gauge, command):
    assert "would replace the data" in run(command, gauge, "-o", gauge).err
