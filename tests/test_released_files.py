"""Files as a release wrote them. They must open in every later one, so never record them again."""

import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

import crosscheck
import pmlei
from pmlei import studies
from tests.released import checkpoint_studies
from tests.support.command import run

RELEASED = Path(__file__).with_name("released")


def test_a_baseline_of_format_1():
    report = crosscheck.compare_estimator(pmlei.pml, RELEASED / "baseline-1.json")
    assert report.passed
    assert set(report.to_frame()["verdict"]) == {"match"}
    assert not crosscheck.compare_estimator(pmlei.rsf, RELEASED / "baseline-1.json").passed


@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
def test_a_study_checkpoint_of_format_1(tmp_path):
    study = studies.Study([pmlei.models.ARMAX(0.5)], ["pml"], tuning=[32], n=1024, replicates=20)
    checkpoint, computed = shutil.copy(RELEASED / "checkpoint-1.npz", tmp_path), []
    stored = study.run(checkpoint=checkpoint, progress=lambda *done: computed.append(done))
    assert computed == []
    assert stored.to_frame()["mse"][0] == pytest.approx(study.run(workers=1).to_frame()["mse"][0])


def test_a_baseline_of_estimate():
    """Its values may move with the tuning, but not those for a given block size."""
    baseline = RELEASED / "baseline-1-estimate.json"
    report = crosscheck.compare_estimator(pmlei.estimate, baseline)
    assert report.passed
    assert not crosscheck.compare_estimator(pmlei.rsf, baseline).passed


def copy_of(name, folder):
    return Path(shutil.copy(RELEASED / f"checkpoint-1-{name}.npz", folder))


same_python = pytest.mark.skipif(
    sys.version_info[:2] != (3, 11), reason="the file has a digest of Python 3.11's bytecode"
)


@pytest.mark.filterwarnings("ignore:.*fits failed:pmlei.PmleiWarning")
@pytest.mark.parametrize(
    "name", ["every_model", "every_option", pytest.param("own_functions", marks=same_python)]
)
def test_an_unfinished_checkpoint_goes_on(name, tmp_path):
    study, computed = getattr(checkpoint_studies, name)(), []
    checkpoint = copy_of(f"{name}-unfinished", tmp_path)
    resumed = study.run(workers=1, checkpoint=checkpoint, progress=lambda *n: computed.append(n))
    assert computed[0][0] == computed[0][1] // 2 + 2
    # A later version may have more to warn of.
    frames = (
        result.to_frame().drop(columns="warned") for result in (resumed, study.run(workers=1))
    )
    pd.testing.assert_frame_equal(*frames, atol=1e-7)


@same_python
def test_a_checkpoint_of_a_function_that_has_changed_is_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(checkpoint_studies.upcrossings.__kwdefaults__, "se", 0.3)
    checkpoint = copy_of("own_functions-unfinished", tmp_path)
    with pytest.raises(pmlei.InputError, match="the estimators differ"):
        checkpoint_studies.own_functions().run(checkpoint=checkpoint)


def test_a_finished_checkpoint_with_estimate_gives_its_result(tmp_path, monkeypatch):
    checkpoint = copy_of("with_estimate-finished", tmp_path)
    with pytest.warns(pmlei.PmleiWarning, match="for automatic in .* another version .* tuning"):
        result = checkpoint_studies.with_estimate().run(checkpoint=checkpoint)
    released = pd.read_csv(RELEASED / "checkpoint-1-with_estimate-finished.csv")
    pd.testing.assert_frame_equal(result.to_frame(), released, atol=1e-7, check_dtype=False)
    monkeypatch.setitem(checkpoint_studies.SIZES, "seed", 4)
    with pytest.raises(pmlei.InputError, match="seed was 3"):
        checkpoint_studies.with_estimate().run(checkpoint=checkpoint)


def test_an_unfinished_checkpoint_with_estimate_is_read_but_not_continued(tmp_path):
    checkpoint = copy_of("with_estimate-unfinished", tmp_path)
    with pytest.raises(pmlei.InputError, match="cannot be mixed with new fits"):
        checkpoint_studies.with_estimate().run(workers=1, checkpoint=checkpoint)
    assert checkpoint.read_bytes() == (RELEASED / checkpoint.name).read_bytes()
    report = run("study", checkpoint, "--json").json()
    assert [row["fits"] for row in report["results"]] == [5, 5, 5, 4, 4, 4]
    assert "rest on 9 of 16 series" in report["notes"][1]
