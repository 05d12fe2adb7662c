"""The manual's claim that a file and one line add a model everywhere."""

import re
import shutil
import subprocess
import sys

import pytest

from pmlei import models
from tests.support.shared import ROOT

PROGRAM = """
import importlib.util, sys
import pmlei
spec = importlib.util.spec_from_file_location("pmlei.models", sys.argv[1])
pmlei.models = sys.modules["pmlei.models"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(pmlei.models)
from tests.support.command import run
from pmlei.studies import Study

drawn = run("simulate", "random-echo", "--chance", "1/2", "-n", 5, "--seed", 1).out.split()[-5:]
assert list(map(float, drawn)) == pmlei.models.RandomEcho(0.5).simulate(5, rng=1).tolist()
assert "0 <= chance <= 1" in run("simulate", "random-echo", "--chance", "2").err
assert "has an echo" in " ".join(run("variance", "--help").out.split())
assert Study.from_toml(sys.argv[2]).series("RandomEcho(chance=0.5)", 0).size == 99
"""
STUDY = """
n = 99
replicates = 2
tuning = [8]
models = [{model = "random-echo", chance = 0.5}]
estimators = [{estimator = "pml"}]
"""


def test_a_file_and_one_line_add_a_model_everywhere(tmp_path):
    page = (ROOT / "docs" / "adding-a-model.md").read_text(encoding="utf-8")
    folder = shutil.copytree(ROOT / "pmlei" / "models", tmp_path / "models")
    source = re.search(r"_echo.py -->\n```python\n(.*?)```", page, re.S)[1]
    (folder / "_echo.py").write_text(source, encoding="utf-8")
    with (folder / "__init__.pyi").open("a") as stub:
        stub.write(re.search(r"registration: `(.*?)`", page)[1] + "\n")
    (tmp_path / "study.toml").write_text(STUDY)
    command = [sys.executable, "-c", PROGRAM, folder / "__init__.py", tmp_path / "study.toml"]
    done = subprocess.run(command, capture_output=True, cwd=ROOT, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("inner", ["draw", "_draw"])
@pytest.mark.parametrize("outer", ["draw", "_draw"])
def test_a_subclass_may_define_and_call_the_method_by_either_name(inner, outer):
    def ones(self, n, rng):
        return rng.random(n) ** 0

    def doubled(self, n, rng):
        return 2 * getattr(super(child, self), outer)(n, rng)

    parent = type("Parent", (models.Model,), {inner: ones})
    child = type("Child", (parent,), {outer: doubled})
    assert (parent().simulate(2).tolist(), child().simulate(2).tolist()) == ([1, 1], [2, 2])


def test_a_subclass_without_the_method_cannot_be_made():
    with pytest.raises(TypeError, match="draw"):
        type("Empty", (models.Model,), {})()
