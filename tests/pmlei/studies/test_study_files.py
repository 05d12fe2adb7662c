"""Study files, and the command that runs them."""

import sys
from functools import partial

import pandas as pd
import pytest

import pmlei
from pmlei import studies
from tests.support.command import run
from tests.support.shared import SHARED, needs_shared
from tests.support.studies import assert_identical

SMALL = """
n = 256
replicates = 6
tuning = [8, 16]
models = [{model = "iid"}]
estimators = [{estimator = "pml"}]
"""
OWN = """
print("loading")
def noise(n, rng, scale):
    return rng.normal(0, scale, n)
def first(x, shift):
    print("fitting")
    return x[0] + shift if x[0] < 1 else 1 / 0
"""
FULL = """
version = 1
n = 256
replicates = 20
seed = 3
level = 0.9
tuning = [8, 16]

[[models]]
model = "arch"
lam = 0.5
theta = 0.83

[[models]]
name = "=[red]$x^$"
model = "own_study:noise"
scale = 2
theta = 1

[[estimators]]
name = "N"
estimator = "pml"
variant = "northrop"
interval = "log"
tuning = [32]

[[estimators]]
estimator = "own_study:first"
shift = 0.5
"""


@pytest.fixture
def full(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "own_study.py").write_text(OWN)
    (tmp_path / "study.toml").write_text(FULL)
    yield tmp_path / "study.toml"
    sys.modules.pop("own_study", None)


@pytest.mark.filterwarnings("ignore:.*fits failed:pmlei.PmleiWarning")
def test_a_file_gives_the_same_study_as_python(full):
    from_file = studies.Study.from_toml(full).run(workers=1)
    own = sys.modules["own_study"]
    models = {
        "ARCH(lam=0.5)": (pmlei.models.ARCH(0.5), 0.83),
        "=[red]$x^$": (partial(own.noise, scale=2), 1),
    }
    estimators = {
        "N": studies.Estimator("pml", variant="northrop", interval="log", tuning=[32]),
        "first(shift=0.5)": lambda x: own.first(x, 0.5),
    }
    study = studies.Study(models, estimators, n=256, replicates=20, seed=3, level=0.9)
    assert_identical(from_file, study.run(workers=1))


def test_json_is_strict_whatever_the_functions_print(full):
    report = run("study", full, "--workers", 1, "--replicates", 30, "--json").json()
    assert [row["fits"] + row["failed"] for row in report["results"]] == [30] * 4
    assert report["results"][1]["coverage"] is None
    assert [row["error"] for row in report["failures"]] == ["ZeroDivisionError"]


def test_the_output_folder_keeps_names_as_text(full, tmp_path):
    outcome = run("study", full, "--workers", 1, "--output", tmp_path / "new" / "out")
    assert outcome.status == 0
    assert "=[red]$x^$" in outcome.out
    assert "fits failed" in outcome.out
    folder = tmp_path / "new" / "out"
    assert (folder / "summary.txt").read_text(encoding="utf-8") == outcome.out
    assert pd.read_csv(folder / "failures.csv")["model"].tolist() == ["'=[red]$x^$"]
    assert {"mse.png", "coverage.png", "results.csv"} < {path.name for path in folder.iterdir()}


def test_a_module_hidden_by_another_is_refused(full):
    (full.parent / "json.py").write_text("def dumps(x):\n    return 1\n")
    full.write_text(SMALL.replace('"pml"', '"json:dumps"'))
    with pytest.raises(pmlei.InputError, match="rename the file"):
        studies.Study.from_toml(full)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("n = 256", "n = ", "not valid TOML"),
        ("n = 256", "", "a study needs n"),
        ("n = 256", "n = 256\nversion = 2", "upgrade pmlei"),
        ("replicates", "replicate", "got 'replicate'"),
        ('[{model = "iid"}]', '["iid"]', "[[models]]"),
        ('"iid"', '"armax"', "[[models]] number 1: armax needs a value for alpha"),
        ('"iid"', '"arch", lam = 0.5', "true θ"),
        ('{model = "iid"}', '{model = "iid"}, {model = "iid"}', "number 2: another is called"),
        ('estimator = "pml"', 'name = "pml"', "it needs estimator ="),
        ('"pml"', '"pml", colour = 1', "colour"),
        ('"pml"', '"no_such_module:f"', "cannot import no_such_module:f"),
        ('"pml"', '"math:pi"', "not a function"),
        ('"pml"', '"lambda x: 1"', "expected module:function"),
    ],
)
def test_a_bad_file_gets_one_clear_line(full, old, new, message):
    full.write_text(SMALL.replace(old, new))
    outcome = run("study", full)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert str(full) in outcome.err
    assert message in outcome.err


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_file_in_any_form_of_unicode(full, encoding, mark):
    text = SMALL.replace('"iid"', '"iid", name = "Süveges θ"').replace("\n", "\r\n")
    full.write_bytes((mark + text).encode(encoding))
    assert studies.Study.from_toml(full).series("Süveges θ", 0).size == 256


@needs_shared
def test_a_file_as_powershell_saves_it(tmp_path):
    saved = SHARED / "cases" / "study_utf16.toml"
    (tmp_path / "plain.toml").write_text(saved.read_text(encoding="utf-16"), encoding="utf-8")
    files = saved, tmp_path / "plain.toml"
    assert_identical(*(studies.Study.from_toml(file).run(workers=1) for file in files))


def test_a_legacy_code_page_is_named(full):
    full.write_bytes(SMALL.replace("tuning", "# Süveges\ntuning").encode("cp1252"))
    with pytest.raises(
        pmlei.InputError, match=r"line 4 is not UTF-8 .*code page.*save it as UTF-8"
    ):
        studies.Study.from_toml(full)


def test_an_error_names_the_key_or_the_flag_that_is_at_fault(full):
    full.write_text(SMALL)
    assert run("study", full, "--replicates", 1).err.startswith("Error: --replicates must")
    full.write_text(SMALL + "seed = -1")
    assert run("study", full).err.startswith(f"Error: {full}: seed must")


def test_a_result_is_printed_even_if_it_cannot_be_saved(full, tmp_path):
    full.write_text(SMALL)
    (tmp_path / "results.csv").mkdir()
    outcome = run("study", full, "--workers", 1, "--output", tmp_path)
    assert (outcome.status, outcome.out[:8]) == (2, "Study of")
    assert "cannot write" in outcome.err


def test_a_missing_file_and_an_unusable_folder_are_named(full):
    assert "absent.toml: cannot be read" in run("study", full.parent / "absent.toml").err
    assert "as a folder" in run("study", "paper", "--output", full).err
