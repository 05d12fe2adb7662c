"""The manual's claim that one file adds an estimator everywhere."""

import json
import re
import subprocess
import sys

from tests.support.shared import ROOT

PROGRAM = """
import json, sys
import pmlei._estimators
pmlei._estimators.__path__.append(sys.argv[1])
from tests.support.command import run

x = pmlei.models.ARMAX(0.5).simulate(8192, rng=1)
series = run("simulate", "armax", "--alpha", "0.5", "--seed", "1").out.encode()
study = pmlei.studies.Study([pmlei.models.ARMAX(0.5)], ["share"], tuning=[20], n=999, replicates=2)
assert study.run(workers=1, progress=False).to_frame()["fits"][0] == 2
assert "within a cluster. [share]" in " ".join(run("estimate", "--help").out.split())
print(json.dumps([
    run("estimate", "-", "-m", "share", "--lag", "2", "--json", stdin=series).json()["theta"],
    pmlei.compare_methods(x, lag=2).loc["share", "theta"],
    pmlei.threshold_path(x, [0.95], method="share", lag=2).theta[0],
    pmlei.estimate_many(x[:, None], method="share", lag=2)["theta"][0],
]))
"""


def test_one_file_adds_an_estimator_everywhere(tmp_path):
    page = (ROOT / "docs" / "adding-an-estimator.md").read_text(encoding="utf-8")
    (tmp_path / "share.py").write_text(
        re.search(r"share.py -->\n```python\n(.*?)```", page, re.S)[1]
    )
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, tmp_path], capture_output=True, cwd=ROOT, text=True
    )
    assert done.returncode == 0, done.stderr
    thetas = json.loads(done.stdout)
    assert len(set(thetas)) == 1
    assert 0.4 < thetas[0] < 0.6
