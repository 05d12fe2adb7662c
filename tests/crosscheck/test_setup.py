"""The doctor, the rpy2 installer, and what is loaded when."""

import json
import os
import runpy
import subprocess
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

import crosscheck
from crosscheck._r import doctor, installation
from crosscheck._r.installation import suitable_rpy2
from tests.support.command import run
from tests.support.features import require
from tests.support.r_absent import hide_package, hide_r
from tests.support.shared import ROOT

INSTALLER = ROOT / "tools" / "install_rpy2.py"


@pytest.fixture
def empty_path(monkeypatch, tmp_path):
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    return tmp_path


@pytest.fixture
def fake_r(empty_path):
    if os.name == "nt":
        pytest.skip("the stand-in for R is a shell script")
    (empty_path / "R").write_text('#!/bin/sh\necho "R version 4.2.2 (2022-10-31)"\n')
    (empty_path / "R").chmod(0o755)


def findings():
    return {finding.part: finding for finding in crosscheck.doctor().findings}


def test_importing_starts_neither_r_nor_anything_heavy():
    code = (
        "import sys; from crosscheck import *;"
        "print(*{'rpy2', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


@pytest.mark.parametrize(
    ("r", "is_new"), [("4.2.2", False), ("4.4.3", False), ("4.5.0", True), ("4.10.1", True)]
)
def test_the_rpy2_for_each_r(r, is_new):
    assert suitable_rpy2(r) == ("rpy2>=3.6" if is_new else "rpy2>=3.5.17,<3.6")


def test_the_doctor_on_this_machine():
    require("evd")
    outcome = run("crosscheck", "--doctor", "--json")
    found = json.loads(outcome.out)
    assert [finding["ok"] for finding in found["findings"][:3]] == [True] * 3
    assert outcome.status == (0 if found["ok"] else 1)


@pytest.mark.usefixtures("empty_path")
def test_the_doctor_without_r(monkeypatch):
    outcome = run("crosscheck", "--doctor")
    assert outcome.status == 1
    assert "R is not on the PATH" in outcome.out
    assert "apt-get install r-base-dev" in outcome.out
    monkeypatch.setenv("R_HOME", "/nowhere")
    assert findings()["R"].detail == "R_HOME is /nowhere, which holds no R"


@pytest.mark.usefixtures("fake_r")
@pytest.mark.parametrize(
    ("source", "symptom"),
    [
        ("raise ImportError('undefined symbol: R_getVar')", "R_getVar"),
        ("import os; os._exit(139)", "crashed with status 139"),
    ],
)
def test_the_doctor_with_an_rpy2_that_cannot_start_r(tmp_path, monkeypatch, source, symptom):
    (tmp_path / "rpy2.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(doctor.metadata, "version", lambda name: "3.6.9")
    rpy2 = findings()["rpy2"]
    assert not rpy2.ok
    assert "3.6.9 does not work with R 4.2.2" in rpy2.detail
    assert symptom in rpy2.detail
    assert '"rpy2>=3.5.17,<3.6"' in rpy2.remedy


@pytest.mark.usefixtures("fake_r")
def test_the_doctor_does_not_blame_an_rpy2_that_suits_r(monkeypatch):
    monkeypatch.setattr(doctor.metadata, "version", lambda name: "3.5.17")
    monkeypatch.setattr(doctor, "_probe_elsewhere", lambda: {"base": doctor._Probe(False, "<why>")})
    rpy2 = findings()["rpy2"]
    assert rpy2.detail == "3.5.17 is installed, but <why>"
    assert ".Rprofile" in rpy2.remedy
    assert "&lt;why&gt;" in crosscheck.doctor()._repr_html_()


def test_a_profile_that_prints_is_obeyed_and_spoils_nothing(tmp_path):
    require("evd")
    (tmp_path / ".Rprofile").write_text(
        'cat("Hello, and welcome\\nto R, again, today\\n"); print(1); options(answer = 42)\n'
        '.First <- function() cat("first\\n"); .Last <- function() cat("a,b,c\\n")\n'
    )
    code = (
        "import crosscheck; from crosscheck._r.bridge import RCall, run;"
        "print(run(RCall('getOption', 'answer')).numbers(), crosscheck.doctor().findings[2].ok)"
    )
    environment = {k: v for k, v in os.environ.items() if k != "R_PROFILE_USER"}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout == "[42.0] True\n", done.stderr


@pytest.mark.usefixtures("empty_path")
def test_on_windows_r_is_found_in_the_registry(tmp_path, monkeypatch):
    def installed(version):
        program = tmp_path / version / "bin" / "x64" / ("R.exe" if os.name == "nt" else "R")
        program.parent.mkdir(parents=True)
        program.touch(0o755)
        return {"InstallPath": str(tmp_path / version)}

    def open_key(key, name):
        if name and name not in key:
            raise FileNotFoundError(name)
        return nullcontext(key[name] if name else key)

    def query(key, name):
        with open_key(key, name) as value:
            return value, 1

    versions = {version: installed(version) for version in ("4.9.1", "4.10.0")}
    registry = SimpleNamespace(
        HKEY_CURRENT_USER={},
        HKEY_LOCAL_MACHINE={r"Software\R-core\R": versions},
        OpenKeyEx=open_key,
        QueryInfoKey=lambda key: [len(key)],
        EnumKey=lambda key, i: list(key)[i],
        QueryValueEx=query,
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr(installation, "sys", SimpleNamespace(platform="win32"))
    assert installation.find_r().startswith(str(tmp_path / "4.10.0"))


@pytest.mark.usefixtures("fake_r")
def test_the_doctor_without_a_package(monkeypatch):
    probes = {"base": (True, ""), "evd": (True, "2.3"), "exdex": (False, "not installed")}
    monkeypatch.setattr(doctor.metadata, "version", lambda name: "3.5.17")
    monkeypatch.setattr(
        doctor, "_probe_elsewhere", lambda: {k: doctor._Probe(*v) for k, v in probes.items()}
    )
    found = findings()
    assert [finding.ok for finding in found.values()] == [True, True, True, False]
    assert found["exdex"].remedy == 'in R: install.packages("exdex")'


@pytest.mark.usefixtures("empty_path")
def test_the_installer_needs_no_r_and_no_other_package():
    done = subprocess.run([sys.executable, "-S", INSTALLER], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "R is not on the PATH, so the live R tests will be skipped.\n"


@pytest.mark.usefixtures("fake_r")
@pytest.mark.parametrize(
    ("outcomes", "line"),
    [
        ([None], "rpy2 already works with R 4.2.2."),
        (["no rpy2", None, None, None], "Installed rpy2>=3.5.17,<3.6 for R 4.2.2."),
        (["no rpy2", None, "ERROR: no gcc"], "could not be built for R 4.2.2 (ERROR: no gcc)"),
        (["no rpy2", None, None, "bad symbol"], "could not be built for R 4.2.2 (bad symbol)"),
    ],
)
def test_what_the_installer_does(outcomes, line):
    install, commands = runpy.run_path(str(INSTALLER))["install"], []

    def python(*arguments):
        commands.append(arguments)
        return outcomes[len(commands) - 1]

    install.__globals__["python"] = python
    assert line in install()
    assert len(commands) == len(outcomes)
    assert len(commands) == 1 or commands[2][-1] == "rpy2>=3.5.17,<3.6"


@pytest.mark.parametrize(
    ("required", "feature", "outcome"),
    [("1", "evd", pytest.fail), ("1", "exdex", pytest.skip), ("", "evd", pytest.skip)],
)
@pytest.mark.parametrize("lacking", ["R", "the package"])
def test_ci_cannot_skip_evd(monkeypatch, required, feature, outcome, lacking):
    monkeypatch.setenv("PMLEI_REQUIRE_EVD", required)
    hide_r(monkeypatch) if lacking == "R" else hide_package(monkeypatch, feature)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as caught:
        require(feature)
    assert caught.type is outcome.Exception
