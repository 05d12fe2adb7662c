"""pmlei against R's recorded results. None of this needs R."""

import importlib
import math

import numpy as np
import pytest

import crosscheck
import pmlei
from crosscheck._battery.grid import battery_cases
from crosscheck._battery.recorded import FILE, ask_recording
from crosscheck._battery.series import new_samples
from crosscheck._references.standard import REFERENCES
from crosscheck._run import run_cases
from pmlei._estimators.blocks import blocking
from pmlei._estimators.thresholds import exceedances

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


@pytest.fixture(scope="module")
def report():
    return crosscheck.compare_battery(recorded=True)


@pytest.fixture(scope="module")
def rows(report):
    return report.to_frame()


def assert_all_agree(rows):
    assert rows[rows["verdict"] == "mismatch"].to_dict("records") == []
    assert (rows["verdict"] == "match").sum() >= 50


@pytest.mark.parametrize("reference", [*REFERENCES, "evd::marma"])
def test_our_numbers_are_the_recorded_ones(rows, reference):
    assert_all_agree(rows[rows["reference"] == reference])


def test_every_call_is_recorded_with_versions(report, rows):
    assert report.complete
    assert set(rows["source"]) == {"recorded"}
    assert set(report.versions["recorded"]) == {"R", "rpy2", "exdex", "evd"}
    assert rows["reason"].str.len().min() > 10


@pytest.mark.parametrize(
    "argument",
    [
        *(f'bias_adjust="{bias}"' for bias in ("BB3", "BB1", "N", "none")),
        *("varN=FALSE", "constrain=FALSE", 'which_dj="first"', 'maxima="disjoint"', "level=0.9"),
        *('interval_type="lik"', 'conf_scale="log"', 'se_type="expected"', "inc_cens=FALSE"),
        *("maxit=2", "r=0", "ulow=", "u=c("),
    ],
)
def test_each_argument_is_behind_matching_numbers(rows, argument):
    matched = rows[(rows["verdict"] == "match") & rows["ours"].notna()]
    assert matched["call"].str.contains(argument, regex=False).sum() >= 20


def test_the_series_are_as_hard_as_their_names_say():
    samples = crosscheck.battery()

    def fit(name):
        return pmlei.pml(samples[name].values, samples[name].block_size, variance="exdex")

    assert fit("negative-variance").sigma2 < 0
    assert fit("theta-near-0").theta < 0.06
    assert fit("theta-1").theta > 0.9
    assert math.isinf(fit("saturated").raw_theta)
    assert np.unique(samples["ties-coarse"].values).size < 12
    assert {s.values.size % 7 for s in samples.values() if s.block_size == 7} == set(range(7))
    assert (samples["one-exceedance"].values > samples["one-exceedance"].threshold).sum() == 1
    assert samples["seasons-gaps"].has_gaps
    assert np.unique(samples["seasons-gaps"].groups).size == 4
    assert samples["wti"].values.size == 8320
    assert samples["wti-holidays"].has_gaps


def test_the_file_is_small_and_holds_every_series():
    assert FILE.stat().st_size < 200_000
    assert {sample.name for sample in new_samples()} == set(crosscheck.battery())


def test_the_series_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        crosscheck.battery()["armax"].values[0] = 0


def plant_long_window(monkeypatch):
    whole = blocking.sliding_maxima
    monkeypatch.setattr(blocking, "sliding_maxima", lambda *a: whole(*a[:-1], a[-1] + 1))


def plant_loose_exceedance(monkeypatch):
    exact = exceedances.aligned_threshold
    monkeypatch.setattr(
        exceedances, "aligned_threshold", lambda *a: np.nextafter(exact(*a), -np.inf)
    )


def plant_reversed_sign(monkeypatch):
    module = importlib.import_module("pmlei._estimators.blocks.pml")
    right = module.sliding_gain
    monkeypatch.setattr(module, "sliding_gain", lambda blocks: -right(blocks))


@pytest.mark.parametrize(
    ("plant", "reference", "quantity"),
    [
        (plant_long_window, "exdex::spm", "raw_theta_sl.BB2018"),
        (plant_loose_exceedance, "evd::exi", "theta"),
        (plant_loose_exceedance, "evd::clusters", "exceedances"),
        (plant_loose_exceedance, "exdex::kgaps", "theta"),
        (plant_reversed_sign, "exdex::spm", "se_sl.BB2018"),
        (plant_reversed_sign, "exdex::confint.spm", "lower.BB2018"),
    ],
)
def test_a_fault_planted_in_pmlei_is_caught(monkeypatch, plant, reference, quantity):
    cases = battery_cases([crosscheck.battery()["arch"]])
    chosen = [case for case in cases if case.reference.name == reference][:2]
    assert run_cases(chosen, ask_recording).passed
    plant(monkeypatch)
    report = run_cases(chosen, ask_recording)
    assert not report.passed
    assert quantity in set(report.to_frame().query("verdict == 'mismatch'")["quantity"])


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("ARMAX", lambda right, alpha: right(alpha - 0.05)),
        ("MovingMaxima", lambda right, weights: right(weights[::-1])),
    ],
)
def test_a_wrong_simulator_is_caught(monkeypatch, name, wrong):
    right = getattr(pmlei.models, name)
    monkeypatch.setattr(pmlei.models, name, lambda parameter: wrong(right, parameter))
    assert run_cases(battery_cases([]), ask_recording).counts["mismatch"] > 0
