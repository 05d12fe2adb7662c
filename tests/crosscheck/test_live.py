"""pmlei against the R that is installed."""

import numpy as np
import pytest

import crosscheck
from crosscheck._battery import recorded, stored
from crosscheck._battery.calls import battery_cases
from crosscheck._battery.random import random_cases
from crosscheck._references.clusters import CLUSTERS, EXI
from crosscheck._run import run_cases
from tests.support.command import run
from tests.support.features import require


def assert_live_pass(cases, package, fewest):
    require(package)
    report = run_cases([case for case in cases if case.reference.name.startswith(package)])
    assert report.passed, report._failure()
    assert set(report.to_frame()["source"]) == {"live"}
    assert report.counts["match"] >= fewest
    assert report.n_unchecked == 0


def test_evd_on_the_battery_and_its_simulators():
    assert_live_pass(battery_cases(crosscheck.battery().values()), "evd", 700)


def test_exdex_on_part_of_the_battery():
    all_series = [crosscheck.battery()[name] for name in ("ties", "remainder-3", "seasons-gaps")]
    assert_live_pass(battery_cases(all_series), "exdex", 1000)


@pytest.mark.parametrize(("package", "count", "fewest"), [("evd", 100, 700), ("exdex", 25, 1500)])
def test_random_series_and_arguments(package, count, fewest):
    assert_live_pass(random_cases(count, seed=0), package, fewest)


def test_the_formulas_give_what_was_recorded_of_them():
    require("r")
    names = ("small-13", "ties-small", "saturated", "seasons-small", "gaps-small")
    for case in battery_cases(crosscheck.battery()[name] for name in names):
        if case.reference.name.startswith(("exdex", "evd::fpot")):
            then = recorded.ask_recording(case).formulas
            now = case.reference.formulas(case.series, case.arguments)
            assert now == pytest.approx(then, rel=1e-10, nan_ok=True), case.key


def test_recording_again_keeps_the_series_and_gives_the_results(tmp_path, monkeypatch):
    require("exdex")
    require("evd")
    series = crosscheck.battery()["gaps-small"]
    monkeypatch.setattr(recorded, "battery_cases", lambda _: battery_cases([series])[:12])
    path = tmp_path / "again.json.gz"
    assert run("crosscheck", "--record", path, "--json").json()["calls"] == 12
    with stored.reading(path, "battery") as new, stored.reading(recorded.FILE, "battery") as old:
        assert new["series"] == old["series"]
        assert new["command"].startswith("pmlei crosscheck --record")
        kept = [item for item in old["results"] if item["series"] == series.name]
        for now, then in zip(new["results"], kept, strict=False):
            assert now["values"] == pytest.approx(then["values"], abs=1e-6)


def test_a_tail_far_from_zero_raises_no_false_alarm():
    require("evd")
    report = crosscheck.compare(np.random.default_rng(3).standard_normal(600) + 1e6)
    assert report.passed, report._failure()


def test_the_lowest_possible_value_ends_no_cluster():
    require("evd")
    x = np.tile([5.0, -np.inf, 6.0, 0.0, 1.0, 0.5, 0.0], 4)
    series = crosscheck.TunedSeries(name="x", values=x, block_size=4, threshold=2.0)
    report = run_cases([EXI.on(series, r=2), CLUSTERS.on(series, r=2)])
    assert report.passed, report._failure()
    assert report.to_frame()["ours"][0] == 0.5
