"""An interrupted study goes on to the same result, and from no file but its own."""

import io
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import studies
from pmlei.studies._estimator import Call
from tests.support.command import run
from tests.support.studies import assert_identical, fragile, small_study, wait_until

pytestmark = pytest.mark.filterwarnings("ignore:.*fits failed:pmlei.PmleiWarning")

STUDY = """
n = 256
replicates = 320
tuning = [8]
models = [{model = "armax", alpha = 0.5}]
estimators = [{estimator = "pml"}, {estimator = "%s:slow"}]
"""
SLOW = """
import os, time
def slow(x):
    time.sleep(float(os.environ.get("PAUSE", 0)))
    return float(x[0] > x[1])
"""


def header(path):
    with np.load(path) as archive:
        return json.loads(archive["header"].item())


@pytest.fixture
def finished(tmp_path):
    small_study().run(workers=1, checkpoint=tmp_path / "study.npz")
    return tmp_path / "study.npz"


def test_repeated_interruptions_lose_and_repeat_nothing(tmp_path):
    path, reports = tmp_path / "study.npz", []

    def interrupt(done, total):
        reports.append(done)
        if done in (3, 51, 100):
            raise KeyboardInterrupt

    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            small_study().run(workers=1, checkpoint=path, progress=interrupt)
    resumed = small_study().run(checkpoint=path, progress=interrupt)
    assert reports == [*range(3, 97, 3), 98, 100]
    assert_identical(resumed, small_study().run(workers=1))


@pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_command_goes_on_after_a_signal(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / f"slow_{name}.py").write_text(SLOW)
    (toml := tmp_path / "study.toml").write_text(STUDY % f"slow_{name}")
    path = tmp_path / "study.npz"
    # A test run in the background inherits a SIGINT that is ignored.
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    start += "from pmlei._cli.main import main; main()"
    command = [sys.executable, "-c", start, "study", toml, "--checkpoint", path, "--workers", "2"]
    options = {"env": os.environ | {"PAUSE": "0.05"}, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            wait_until(lambda: path.exists() and header(path)["done"])
            # Ctrl-C reaches the whole group, and kill -9 the study alone.
            (os.killpg if name == "SIGINT" else os.kill)(process.pid, signal.Signals[name])
            # The workers hold this pipe too, so it closes only when none is left.
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    if name == "SIGINT":
        assert (process.returncode, errors.splitlines()[-1]) == (
            130,
            "Interrupted. Run it again to go on.",
        )
    assert "Traceback" not in errors
    assert "Warning" not in errors
    assert 0 < header(path)["done"] < 16
    resumed = run("study", toml, "--checkpoint", path, "--workers", 1, "--json").json()
    assert resumed["results"] == run("study", toml, "--workers", 1, "--json").json()["results"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n": 513}, "n was 512, not 513"),
        ({"replicates": 60}, "replicates was 50, not 60"),
        ({"seed": 1}, "seed was 0"),
        ({"level": 0.9}, "level was 0.95"),
        ({"tuning": [8, 16]}, "the tuning values differ"),
        ({"models": {"armax": pmlei.models.ARMAX(0.5)}}, "the models differ"),
        ({"extra": {"pml": studies.Estimator("pml", align="end")}}, "the estimators differ"),
        ({"extra": {"fragile": lambda x: fragile(x) if x[0] < 1e9 else 0}}, "estimators differ"),
    ],
)
def test_another_study_is_refused_and_the_file_kept(finished, changes, message):
    before = finished.read_bytes()
    with pytest.raises(pmlei.InputError, match=f"different study .*{message}"):
        small_study(**changes).run(workers=1, checkpoint=finished)
    assert finished.read_bytes() == before


def test_a_change_in_what_a_function_reads_is_noticed(tmp_path):
    settings = {"guess": 0.5}
    study = small_study({"guess": lambda x: settings["guess"]})
    study.run(workers=1, checkpoint=tmp_path / "c")
    settings["guess"] = 0.6
    with pytest.raises(pmlei.InputError, match="now gives other values"):
        study.run(workers=1, checkpoint=tmp_path / "c")


def stop_after(series):
    def progress(done, total):
        if done >= series:
            raise KeyboardInterrupt

    return progress


def retune(monkeypatch):
    """Stand in for a later `estimate`, which gives other values."""
    fit = Call.fit

    def retuned(call, series):
        return pmlei.pml(series, 4) if call.tunes_itself else fit(call, series)

    monkeypatch.setattr(Call, "fit", retuned)


def new_version(monkeypatch):
    """A later pmlei, whose tuning may differ only beyond the first replicates."""
    monkeypatch.setattr(pmlei, "__version__", "99")


@pytest.mark.parametrize("upgrade", [retune, new_version])
def test_another_tuning_of_estimate_is_given_back_but_never_mixed(upgrade, tmp_path, monkeypatch):
    study = small_study({"automatic": "estimate"}, replicates=4)
    before = study.run(workers=1, checkpoint=tmp_path / "whole")
    with pytest.raises(KeyboardInterrupt):
        study.run(workers=1, checkpoint=tmp_path / "part", progress=stop_after(3))
    assert len(study.run(checkpoint=tmp_path / "whole").notes) == len(before.notes)
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    upgrade(monkeypatch)
    with pytest.warns(pmlei.PmleiWarning, match="for automatic in .* another version"):
        assert_identical(study.run(checkpoint=tmp_path / "whole"), before)
    with pytest.raises(pmlei.InputError, match=r"unfinished.*automatic.*from_checkpoint"):
        study.run(workers=1, checkpoint=tmp_path / "part")
    assert files == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_a_new_version_resumes_a_study_whose_tuning_is_given(tmp_path, monkeypatch):
    study = small_study({"fixed": studies.Estimator("estimate", block_size=8)}, replicates=4)
    with pytest.raises(KeyboardInterrupt):
        study.run(workers=1, checkpoint=tmp_path / "c", progress=stop_after(3))
    new_version(monkeypatch)
    assert_identical(study.run(workers=1, checkpoint=tmp_path / "c"), study.run(workers=1))


@pytest.mark.parametrize("changed", ["alpha", "reach"])
def test_a_users_change_is_not_put_down_to_the_tuning(changed, tmp_path):
    settings = {"alpha": 0.5, "reach": 0.1}

    def model(n, rng):
        return pmlei.models.ARMAX(settings["alpha"]).simulate(n, rng=rng)

    estimator = studies.Estimator("estimate", interval=lambda fit, level: (0, settings["reach"]))
    study = studies.Study([(model, 0.5)], [estimator], n=512, replicates=2)
    study.run(workers=1, checkpoint=tmp_path / "c")
    settings[changed] += 0.01
    with pytest.raises(pmlei.InputError, match="now gives other values"):
        study.run(workers=1, checkpoint=tmp_path / "c")


def test_a_checkpoint_is_read_without_its_study(finished):
    result = studies.StudyResult.from_checkpoint(finished)
    assert_identical(result, small_study().run(workers=1))
    assert "unfinished" not in str(result)
    assert run("study", finished).out == f"{result}\n"
    assert "--replicates does not apply" in run("study", finished, "--replicates", 9).err
    assert "cannot read" in run("study", finished.with_name("absent.npz")).err


def test_an_unfinished_checkpoint_gives_the_replicates_so_far(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        small_study().run(workers=1, checkpoint=tmp_path / "c", progress=stop_after(15))
    with pytest.warns(pmlei.PmleiWarning, match="rest on 15 of 100 series"):
        frame = studies.StudyResult.from_checkpoint(tmp_path / "c").to_frame()
    for model, replicates in (("armax", 9), ("noise", 6)):
        shorter = small_study(replicates=replicates).run(workers=1).to_frame()
        rows = frame["model"] == model
        columns = ["fits", "failed", "bias", "mse", "coverage", "width"]
        pd.testing.assert_frame_equal(frame.loc[rows, columns], shorter.loc[rows, columns])


def test_a_checkpoint_without_a_batch_is_shown_empty(tmp_path):
    def interrupted(n, rng):
        if (tmp_path / "c").exists():
            raise KeyboardInterrupt
        return rng.normal(size=n)

    with pytest.raises(KeyboardInterrupt):
        small_study(models=[(interrupted, 1)]).run(workers=1, checkpoint=tmp_path / "c")
    report = run("study", tmp_path / "c", "--json", "--output", tmp_path / "out").json()
    assert {(row["fits"], row["failed"], row["mse"]) for row in report["results"]} == {(0, 0, None)}
    assert "0 of 50 series" in (tmp_path / "out" / "summary.txt").read_text(encoding="utf-8")


def test_a_newer_format_is_refused(finished):
    newer = header(finished) | {"version": 3}
    np.savez(finished, header=json.dumps(newer).encode())
    with pytest.raises(pmlei.InputError, match=r"format version 3.*upgrade"):
        small_study().run(checkpoint=finished)


def foreign_archive(whole):
    np.savez(file := io.BytesIO(), data=pd.Series([1.0]))
    return file.getvalue()


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: b"date,price\n",
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:9000] + bytes([whole[9000] ^ 1]) + whole[9001:],
        foreign_archive,
    ],
)
def test_any_other_file_is_refused_and_kept(finished, damage):
    finished.write_bytes(content := damage(finished.read_bytes()))
    with pytest.raises(pmlei.InputError, match="not a study checkpoint, or is damaged"):
        small_study().run(checkpoint=finished)
    assert finished.read_bytes() == content


@pytest.mark.parametrize("name", ["absent/study.npz", "."])
def test_an_unusable_path_is_refused_at_the_start(tmp_path, name):
    with pytest.raises(pmlei.InputError, match=r"cannot (read|write)"):
        small_study().run(checkpoint=tmp_path / name, progress=lambda *_: pytest.fail("it ran"))
