"""`pmlei crosscheck`."""

import json

import pytest

import crosscheck
import pmlei
from crosscheck._battery import recorded
from crosscheck._battery.calls import battery_cases
from tests.support.command import run
from tests.support.features import require
from tests.support.r_absent import hide_package, hide_r


@pytest.fixture
def table(tmp_path):
    x = pmlei.models.ARMAX(0.5).simulate(400, rng=1)
    path = tmp_path / "flow.csv"
    path.write_text("other,flow\n" + "".join(f"{i % 7},{v!r}\n" for i, v in enumerate(x.tolist())))
    return path


@pytest.fixture
def _short_battery(monkeypatch):
    series = crosscheck.battery()["gaps-long"]
    cases = [case for case in battery_cases([series]) if case.series is series]
    monkeypatch.setattr(recorded, "battery_cases", lambda _: cases)


def sources(found):
    return {(row["reference"].partition("::")[0], row["source"]) for row in found["rows"]}


def test_a_file_with_the_readers_options(table):
    require("evd")
    options = ["--column", "flow", "--block-size", 20, "--threshold", 5]
    found = run("crosscheck", table, *options, "--json").json()
    assert found["passed"]
    assert found["versions"]["live"]["evd"]
    assert found["rows"][0]["call"].startswith("exdex::spm(b=20,")
    assert found["rows"][-1]["call"] == "evd::clusters(u=5.0, r=2)"
    assert "Series: flow, n = 400" in run("crosscheck", table, *options).out


def test_a_file_without_r_fails(table, monkeypatch):
    hide_r(monkeypatch)
    outcome = run("crosscheck", table, "--column", "flow")
    assert outcome.status == 1
    assert "nothing was compared" in outcome.out


def test_strict_wants_every_reference(table, monkeypatch):
    require("evd")
    hide_package(monkeypatch, "exdex")
    assert run("crosscheck", table, "--column", "flow").status == 0
    assert run("crosscheck", table, "--column", "flow", "--strict").status == 1


def test_the_slow_warning_goes_to_standard_error(table):
    require("exdex")
    outcome = run("crosscheck", table, "--column", "flow", "--time-limit", 0.002, "--json")
    assert "exdex needs about" in outcome.err
    assert any("exdex needs about" in note for note in json.loads(outcome.out)["notes"])


@pytest.mark.usefixtures("_short_battery")
def test_without_a_file_or_r_the_rows_are_recorded(monkeypatch):
    hide_r(monkeypatch)
    found = run("crosscheck", "--json").json()
    assert sources(found) == {("exdex", "recorded"), ("evd", "recorded")}


@pytest.mark.usefixtures("_short_battery")
def test_each_row_is_live_where_its_package_is_installed(monkeypatch):
    require("evd")
    hide_package(monkeypatch, "exdex")
    assert sources(run("crosscheck", "--json").json()) == {("exdex", "recorded"), ("evd", "live")}
    assert " live" not in run("crosscheck", "--recorded", "--all").out


@pytest.mark.usefixtures("_short_battery")
def test_a_mismatch_gives_status_1(monkeypatch):
    monkeypatch.setattr(
        pmlei, "runs", lambda x, threshold, **_: pmlei.kgaps(x, threshold=threshold)
    )
    outcome = run("crosscheck", "--recorded")
    assert outcome.status == 1
    assert "The smallest failing case" in outcome.out


def test_random_series_follow_the_seed():
    require("evd")
    first, again, other = (
        json.loads(run("crosscheck", "--random", 1, "--seed", seed, "--json").out)["rows"]
        for seed in (3, 3, 4)
    )
    assert first == again != other


def test_nothing_is_recorded_without_r(tmp_path, monkeypatch):
    hide_r(monkeypatch)
    outcome = run("crosscheck", "--record", tmp_path / "new.json")
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert "cannot record: R is not on the PATH" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--example", "--recorded"], "cannot be used together"),
        (["--block-size", 20], "need a FILE"),
        (["--column", "flow"], "need a FILE"),
        (["--seed", 1], "needs --random"),
        (["--random", 0], "at least 1"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_bad_options(arguments, message):
    outcome = run("crosscheck", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
