"""CPU time of the threshold estimators beside exdex and evd, on one ARMAX(0.5) series.

Run: python benchmarks/estimator_speed.py [N]
R's column stays empty where Rscript or the package is absent.
"""

import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import pmlei

REPEATS = 3
CASES = {
    "intervals": (pmlei.intervals, "evd::exi(x, u, r = 0)"),
    "runs": (pmlei.runs, "evd::exi(x, u, r = 1)"),
    "suveges": (pmlei.suveges, "exdex::kgaps(x, u, inc_cens = FALSE)"),
    "kgaps": (pmlei.kgaps, "exdex::kgaps(x, u)"),
    "dgaps": (pmlei.dgaps, "exdex::dgaps(x, u)"),
    "iwls": (pmlei.iwls, "exdex::iwls(x, u)"),
    "decluster": (
        partial(pmlei.decluster, run_length=1),
        "evd::clusters(x, u, keep.names = FALSE)",
    ),
    "information_matrix_test": (
        lambda x, threshold: pmlei.information_matrix_test(x, thresholds=[threshold], k=1),
        "exdex::kgaps_imt(x, u)",
    ),
    "rsf": (lambda x, threshold: pmlei.rsf(x, 100), None),
    "robert": (lambda x, threshold: pmlei.robert(x, 100), None),
}


def python_ms(call):
    call()
    return 1e3 * min(timeit.repeat(call, timer=time.process_time, repeat=REPEATS, number=1))


def r_ms(call, path, n, threshold):
    if call is None or shutil.which("Rscript") is None:
        return np.nan
    code = (
        f"x <- readBin(commandArgs(TRUE), 'double', {n}); u <- {threshold!r};"
        f"cat(min(replicate({REPEATS}, sum(system.time({call})[1:2]))))"
    )
    done = subprocess.run(["Rscript", "-e", code, path], capture_output=True, text=True)
    if done.returncode:
        print(f"{call}: {done.stderr.strip()}", file=sys.stderr)
        return np.nan
    return 1e3 * float(done.stdout)


def main(n=1_000_000):
    x = pmlei.models.ARMAX(0.5).simulate(int(n), rng=1)
    threshold = float(np.quantile(x, 0.99))
    with tempfile.TemporaryDirectory() as folder:
        x.tofile(path := Path(folder) / "x.bin")
        rows = {
            name: (python_ms(partial(ours, x, threshold=threshold)), r_ms(r, path, n, threshold))
            for name, (ours, r) in CASES.items()
        }
    table = pd.DataFrame(rows, index=["pmlei, ms", "R, ms"]).T
    table["ratio"] = table["R, ms"] / table["pmlei, ms"]
    print(f"n = {x.size:,}, threshold at the 0.99 quantile, least of {REPEATS} runs")
    print(table.round(1).to_string(na_rep=""))


if __name__ == "__main__":
    main(*sys.argv[1:])
