"""pmlei against R's recorded results. None of this needs R."""

import importlib
import math
import re
from dataclasses import replace

import numpy as np
import pytest

import crosscheck
import pmlei
from crosscheck._battery.calls import battery_cases
from crosscheck._battery.origins import new_series
from crosscheck._battery.recorded import FILE, ask_recording
from crosscheck._references import causes
from crosscheck._references.base import key_of
from crosscheck._references.standard import REFERENCES
from crosscheck._report.rows import Cause
from crosscheck._run import run_cases
from pmlei._estimators.blocks import adjusted_likelihood, blocking
from pmlei._estimators.thresholds import exceedances, gaps_sample, imt
from pmlei._levels import pareto, tail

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


@pytest.mark.parametrize("reference", [*REFERENCES, "evd::fpot", "evd::marma"])
def test_our_numbers_are_the_recorded_ones(rows, reference):
    assert_all_agree(rows[rows["reference"] == reference])


def test_every_call_is_recorded_with_versions(report, rows):
    assert report.complete
    assert report.n_unchecked == 0
    assert set(rows["source"]) == {"recorded"}
    assert set(report.versions["recorded"]) == {"R", "rpy2", "exdex", "evd"}
    assert rows["reason"].str.len().min() > 10


@pytest.mark.parametrize(
    "argument",
    [
        *(f'bias_adjust="{bias}"' for bias in ("BB3", "BB1", "N", "none")),
        *("varN=FALSE", "constrain=FALSE", 'which_dj="first"', 'maxima="disjoint"', "level=0.9"),
        *('interval_type="lik"', 'conf_scale="log"', 'se_type="expected"', "inc_cens=FALSE"),
        *("maxit=2", "r=0", "ulow=", "u=c(", "cmax=FALSE", "mper=100", "mper=2"),
    ],
)
def test_each_argument_is_behind_matching_numbers(rows, argument):
    matched = rows[(rows["verdict"] == "match") & rows["ours"].notna()]
    assert matched["call"].str.contains(argument, regex=False).sum() >= 20


def test_the_series_are_as_hard_as_their_names_say():
    all_series = crosscheck.battery()

    def fit(name):
        return pmlei.pml(all_series[name].values, all_series[name].block_size, variance="exdex")

    assert fit("negative-variance").sigma2 < 0
    assert fit("theta-near-0").theta < 0.06
    assert fit("theta-1").theta > 0.9
    assert math.isinf(fit("saturated").raw_theta)
    assert np.unique(all_series["ties-coarse"].values).size < 12
    assert {s.values.size % 7 for s in all_series.values() if s.block_size == 7} == set(range(7))
    assert (all_series["one-exceedance"].values > all_series["one-exceedance"].threshold).sum() == 1
    assert all_series["seasons-gaps"].has_gaps
    assert np.unique(all_series["seasons-gaps"].groups).size == 4
    assert all_series["wti"].values.size == 8320
    assert all_series["wti-holidays"].has_gaps


def test_the_file_is_small_and_holds_every_series():
    assert FILE.stat().st_size < 300_000
    assert {series.name for series in new_series()} == set(crosscheck.battery())


def test_the_series_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        crosscheck.battery()["armax"].values[0] = 0


def test_every_listed_cause_is_met_and_no_other(rows):
    listed = {cause.text for cause in vars(causes).values() if isinstance(cause, Cause)}
    notes = rows.query("verdict in ('known difference', 'reference failed')")["note"]
    met = {re.split(r"; R warned| \(R stopped", note)[0] for note in notes}
    assert met == listed | {*causes.ERRORS.values(), *causes.FPOT_ERRORS.values()}


def test_a_match_has_a_number_on_both_sides(rows):
    assert rows.query("verdict == 'match'")[["ours", "theirs"]].notna().all(axis=None)
    assert rows.query("verdict == 'no value'")[["ours", "theirs"]].isna().all(axis=None)


def wrong_values(row):
    """A little too high and too low, none for a number or a number for none, and R's own."""
    if not math.isfinite(row.ours):
        wrong = [0.0, 1.0, 0.5 if math.isnan(row.ours) else math.nan]
    else:
        is_simulated = row.reference == "evd::marma"
        # An optimiser's answer with no formula beside it is held to its tolerance alone.
        is_loose = is_simulated or (math.isnan(row.formula) and row.tolerance > 1e-8)
        step = 2.01 * row.tolerance if is_loose else 1e-8 * max(abs(row.ours), 1)
        wrong = [row.ours + step, row.ours - step, math.nan]
    differs = row.verdict != "match" and row.theirs != pytest.approx(row.ours, nan_ok=True)
    return [*wrong, row.theirs if differs else wrong[0]]


def test_no_wrong_number_passes_anywhere(report):
    """Every row is made wrong in four ways. Each kind of row is also made wrong on its own."""
    by_case, kinds = {}, set()
    for row in report._rows:
        by_case.setdefault(key_of(row.reference, row.series.name, row.arguments), []).append(row)

    def giving(case, numbers):
        return case._replace(reference=replace(case.reference, ours=lambda *_: numbers))

    for case in battery_cases(crosscheck.battery().values()):
        answer, own = ask_recording(case), by_case.pop(case.key)
        right = {row.quantity: row.ours for row in own}
        for values in zip(*map(wrong_values, own), strict=True):
            judged = giving(case, dict(zip(right, values, strict=True))).rows(answer)
            assert [row.verdict for row in judged] == ["mismatch"] * len(own), case.key
        for row in own:
            kind = row.reference, re.sub(r"\.\d+\.", ".", row.quantity), row.verdict, row.note
            if kind not in kinds:
                kinds.add(kind)
                wrong = giving(case, right | {row.quantity: wrong_values(row)[0]})
                assert run_cases([wrong], ask_recording).counts["mismatch"] == 1, kind
    assert by_case == {}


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


def plant_wide_likelihood(monkeypatch):
    right = adjusted_likelihood.AdjustedLikelihood.limits

    def limits(self, level, method):
        low, high = right(self, level, method)
        return (low - 0.2, high + 0.2) if method == "likelihood" else (low, high)

    monkeypatch.setattr(adjusted_likelihood.AdjustedLikelihood, "limits", limits)


def plant_no_statistic(monkeypatch):
    monkeypatch.setattr(imt, "_statistic", lambda *_: math.nan)


def plant_large_pooled_statistic(monkeypatch):
    right = imt._statistic

    def statistic(sample, theta, rates):
        is_wrong = len(sample.stretches) > 1 and rates == "pooled"
        return right(sample, theta, rates) * (10 if is_wrong else 1)

    monkeypatch.setattr(imt, "_statistic", statistic)


def change_gaps_fit(monkeypatch, changes):
    right = gaps_sample.GapsSample.fit

    def fit(self, *arguments, **options):
        found = right(self, *arguments, **options)
        return replace(found, **changes(self, found))

    monkeypatch.setattr(gaps_sample.GapsSample, "fit", fit)


def plant_tripled_se_expected(monkeypatch):
    def changes(sample, fit):
        return {"se_expected": 3 * fit.se_expected} if len(sample.stretches) > 1 else {}

    change_gaps_fit(monkeypatch, changes)


def plant_large_se_at_zero(monkeypatch):
    def changes(sample, fit):
        return {"se_observed": 100 * fit.se_observed} if sample.limit == 0 else {}

    change_gaps_fit(monkeypatch, changes)


def plant_no_convergence(monkeypatch):
    right = pmlei.iwls
    monkeypatch.setattr(pmlei, "iwls", lambda *a, **k: replace(right(*a, **k), converged=False))


def plant_short_path(monkeypatch):
    right = pmlei.block_path
    monkeypatch.setattr(pmlei, "block_path", lambda x, sizes, **k: right(x, sizes[1:], **k))


def plant_evds_period(monkeypatch):
    monkeypatch.setattr(tail, "hazard_of", lambda period: 1 / period)


def plant_no_tail(monkeypatch):
    monkeypatch.setattr(pareto, "NODES", pareto.NODES[:3])


@pytest.mark.parametrize(
    ("plant", "name", "reference", "quantity"),
    [
        (plant_long_window, "arch", "exdex::spm", "raw_theta_sl.BB2018"),
        (plant_loose_exceedance, "arch", "evd::exi", "theta"),
        (plant_loose_exceedance, "arch", "evd::clusters", "exceedances"),
        (plant_loose_exceedance, "arch", "exdex::kgaps", "theta"),
        (plant_reversed_sign, "arch", "exdex::spm", "se_sl.BB2018"),
        (plant_reversed_sign, "arch", "exdex::confint.spm", "lower.BB2018"),
        (plant_wide_likelihood, "arch", "exdex::confint.spm", "lower.BB2018"),
        (plant_no_statistic, "arch", "exdex::kgaps_imt", "imt.u1.k1"),
        (plant_large_pooled_statistic, "seasons", "exdex::kgaps_imt", "imt_pooled.u1.k1"),
        (plant_tripled_se_expected, "seasons", "exdex::kgaps", "se_exp_each"),
        (plant_large_se_at_zero, "arch", "exdex::kgaps", "se"),
        (plant_no_convergence, "arch", "exdex::iwls", "conv"),
        (plant_short_path, "arch", "exdex::choose_b", "theta_sl.12.BB2018"),
        (plant_evds_period, "arch", "evd::fpot", "estimate.rlevel"),
        (plant_no_tail, "arch", "evd::fpot", "estimate.shape"),
        (plant_loose_exceedance, "arch", "evd::fpot", "nat"),
    ],
)
def test_a_fault_planted_in_pmlei_is_caught(monkeypatch, plant, name, reference, quantity):
    cases = battery_cases([crosscheck.battery()[name]])
    chosen = [case for case in cases if case.reference.name == reference][:3]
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
