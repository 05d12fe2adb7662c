"""Files as a release wrote them. They must open in every later one, so never record them again."""

import shutil
from pathlib import Path

import pytest

import crosscheck
import pmlei
from pmlei import studies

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
