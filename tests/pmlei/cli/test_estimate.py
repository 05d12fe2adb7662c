import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei._estimators.registry import METHODS
from tests.support.command import run
from tests.support.shared import ROOT, SHARED, needs_shared

X = pmlei.models.ARMAX(0.5).simulate(2500, rng=1)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("estimate") / "x.csv"
    pd.Series(X, name="$x_").to_csv(path, index=False)
    return path


def assert_same(record, fit, level=0.95, interval=None):
    expected = (fit.theta, fit.se, *fit.confidence_interval(level, method=interval), fit.n)
    assert tuple(record[key] for key in ("theta", "se", "low", "high", "n")) == expected


@pytest.mark.parametrize(
    ("typed", "options"),
    [
        ("estimate", {}),
        ("estimate --block-size 30 --tail lower", {"block_size": 30, "tail": "lower"}),
        ("pml", {"block_size": 50}),
        (
            "pml -b 21 --variant northrop --blocks disjoint "
            "--bias rank --variance exdex --align end",
            {"block_size": 21, "variant": "northrop", "blocks": "disjoint"}
            | {"bias": "rank", "variance": "exdex", "align": "end"},
        ),
        ("rsf --tau 2 --no-reduce-bias", {"block_size": 50, "tau": 2, "reduce_bias": False}),
        ("robert --tau-range 1 2 --seed 3", {"block_size": 50, "tau_range": (1, 2), "rng": 3}),
        ("intervals --n-resamples 20", {"quantile": 0.95, "n_resamples": 20}),
        ("runs --threshold 9 --run-length 3", {"threshold": 9, "run_length": 3}),
        ("kgaps --quantile 0.9 --k 2 --no-censored", {"quantile": 0.9, "k": 2, "censored": False}),
        (
            "dgaps --d 2 --information expected",
            {"quantile": 0.95, "d": 2, "information": "expected"},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
def test_the_command_gives_the_librarys_numbers(file, typed, options):
    record = run("estimate", file, "--json", "--method", *typed.split()).json()
    assert_same(record, METHODS[typed.split()[0]].function(X, **options))


def test_level_and_interval(file):
    typed = ("estimate", file, "-m", "pml", "--level", "0.9", "--interval", "likelihood")
    record = run(*typed, "--json").json()
    assert_same(record, pmlei.pml(X, 50), 0.9, "likelihood")
    text = run(*typed).out
    assert f"{record['low']:.4f} to {record['high']:.4f} (likelihood)" in text
    assert "50 is a default, about √n" in text


def test_standard_input(file):
    piped = run("estimate", "-", "--json", stdin=file.read_bytes()).json()
    assert piped == run("estimate", file, "--json").json()


def test_all_methods_each_get_the_options_that_they_take(file, tmp_path):
    typed = ("estimate", file, "-m", "all", "-b", "25", "--k", "2", "--n-resamples", "20")
    records = {each["method"]: each for each in run(*typed, "--json").json()["estimates"]}
    assert list(records) == [*METHODS, "kgaps_chosen"]
    assert_same(records["pml"], pmlei.pml(X, 25))
    assert_same(records["kgaps"], pmlei.kgaps(X, quantile=0.95, k=2))
    text = run(*typed, "-o", tmp_path / "all.csv", "--plot", tmp_path / "all.png").out
    table = pd.read_csv(tmp_path / "all.csv", index_col="method")
    assert table["theta"].to_dict() == pytest.approx({k: v["theta"] for k, v in records.items()})
    assert all(f"{record['theta']:.4f}" in text for record in records.values())
    assert (tmp_path / "all.png").read_bytes().startswith(b"\x89PNG")


def test_one_method_that_fails_does_not_stop_the_others(file):
    records = run("estimate", file, "-m", "all", "--interval", "likelihood", "--json").json()
    reasons = {each["method"]: each["reason"] for each in records["estimates"]}
    assert reasons["pml"] == ""
    assert "kind of interval" in reasons["runs"]


@pytest.mark.parametrize(
    "method", ["estimate", "pml", "kgaps", "runs --threshold 9 --lower-threshold 4"]
)
def test_plots_mark_the_estimate_and_keep_the_name_as_text(file, tmp_path, method):
    typed = ("--plot", tmp_path / "x.svg", "--json", "-m", *method.split())
    theta = run("estimate", file, *typed).json()["theta"]
    picture = (tmp_path / "x.svg").read_text()
    assert f"reported: {theta:.3f}" in picture
    assert "$x_" in picture


def test_one_estimate_is_written_as_a_row(file, tmp_path):
    record = run("estimate", file, "--json", "-o", tmp_path / "fit.csv").json()
    (row,) = pd.read_csv(tmp_path / "fit.csv").to_dict("records")
    assert (row["series"], row["theta"]) == ("$x_", pytest.approx(record["theta"]))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("--variant northrop", "--variant does not apply to the method estimate"),
        ("-m runs -b 20", "--block-size does not apply"),
        ("-m pml --quantile 0.9", "--quantile does not apply"),
        ("-m kgaps --seed 1", "--seed does not apply"),
        ("-m hill", "--method must be one of"),
        ("-m all --quantile 2", "quantile must"),
        ("-m kgaps --quantile 0.9 --threshold 3", "--threshold"),
        ("-m pml --interval score", "--interval must be one of"),
        ("-b 2000", "--block-size 2000 leaves fewer than 2 blocks"),
        ("-b 0", "--block-size must be at least 2"),
        ("--level 95", "--level"),
        ("--transform sqrt", "--transform"),
        ("--example", "does not go with a file"),
        ("--months 6", "--months needs dates"),
        ("--plot x.doc", "picture format"),
        ("-o x.txt", ".csv or .nc"),
        ("-o nowhere/x.csv", "no folder"),
        ("-m all --all-columns", "one method"),
        ("--dim time", "--all-columns"),
    ],
)
def test_mistakes_are_named(file, typed, message):
    outcome = run("estimate", file, "--json", *typed.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_data_are_never_overwritten(file):
    before = file.read_bytes()
    assert "replace the data" in run("estimate", file, "-o", file).err
    assert file.read_bytes() == before


@pytest.mark.filterwarnings("ignore::pmlei.NoPlateauWarning")
def test_the_example_is_daily_losses_without_holidays():
    wti = Path(pmlei.__file__).parent / "data" / "wti.csv"
    losses = -np.diff(np.log(pd.read_csv(wti)["price"].dropna()))
    record = run("estimate", "--example", "--json").json()
    assert (record["theta"], record["n"]) == (pytest.approx(pmlei.estimate(losses).theta), 8320)
    assert "Energy Information Administration" in record["notes"][0]
    typed = run("estimate", wti, "--transform", "neg-log-returns", "--json").json()
    assert typed["theta"] == record["theta"]
    assert "trend" not in " ".join(typed["notes"])
    assert "Warning: The series has a trend" in run("estimate", wti).out


@needs_shared
@pytest.mark.parametrize(
    ("typed", "n", "misleads"),
    [
        ("newlyn.csv", 2894, False),
        ("sp500.csv", 7250, False),
        ("sp500.csv --tail lower", 7250, False),
        ("cheeseboro.csv --group-by year", 7398, False),
        ("uccle.csv --months 6,7,8", 16275, False),
        ("uccle.csv", 63754, True),
    ],
)
def test_real_series(typed, n, misleads):
    name, *options = typed.split()
    record = run("estimate", SHARED / "data" / name, *options, "--json").json()
    assert 0 < record["low"] <= record["theta"] <= record["high"] < 1
    assert (record["n"], "misleads" in " ".join(record["notes"])) == (n, misleads)


@needs_shared
def test_newlyn_as_in_exdex():
    typed = ("-m", "pml", "-b", "20", "--variance", "exdex", "--json")
    record = run("estimate", SHARED / "data" / "newlyn.csv", *typed).json()
    assert (round(record["theta"], 5), round(record["se"], 6)) == (0.30782, 0.016416)


def test_a_csv_file_loads_no_heavy_library():
    code = (
        "import sys; from tests.support.command import run; "
        "assert run('estimate', '--example').status == 0; "
        "print({'matplotlib', 'xarray', 'rdata', 'scipy.stats'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=ROOT, check=True)
    assert done.stdout.strip() == b"set()"
