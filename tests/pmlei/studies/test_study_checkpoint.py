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


def test_a_newer_format_is_refused(finished):
    newer = header(finished) | {"version": 2}
    np.savez(finished, header=json.dumps(newer).encode())
    with pytest.raises(pmlei.InputError, match=r"format version 2.*upgrade"):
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
