"""Time pmlei beside each installed peer, on the same data: python benchmarks/bench.py [PART ...]"""

import itertools
import os
import statistics
import sys
import tempfile
import tracemalloc
import warnings
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from timing import process_time, python_time, r_time

import pmlei

SP500 = Path(__file__).resolve().parents[2] / "shared" / "data" / "sp500.csv"
# The six estimates that one call of exdex's spm returns.
SPM = [
    {"variant": variant, "blocks": blocks, "variance": "exdex", "align": "end"}
    for variant, blocks in itertools.product(
        ("northrop", "bb", "bb-shifted"), ("sliding", "disjoint")
    )
]


class Row(NamedTuple):
    work: str
    ours: str
    beside: str
    ratio: str
    target: str
    met: bool | None


def armax(n):
    return pmlei.models.ARMAX(0.5).simulate(n, rng=1)


def shown(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def faster(work, ours, peer, theirs, target):
    goal = f"{target:,}× faster" if target > 1 else "no slower"
    if theirs is None:
        return Row(work, shown(ours), f"{peer} is not installed", "", goal, None)
    ratio = theirs / ours
    text = f"{ratio:,.0f}× faster" if ratio >= 10 else f"{ratio:.1f}× faster"
    return Row(work, shown(ours), f"{peer} {shown(theirs)}", text, goal, ratio >= target)


def within(work, ours, name, base, target):
    ratio = ours / base
    beside = f"{name} {shown(base)}"
    return Row(work, shown(ours), beside, f"{ratio:.1f}×", f"at most {target}×", ratio <= target)


def under(work, ours, limit):
    return Row(work, shown(ours), "", "", f"at most {shown(limit)}", ours <= limit)


def blocks():
    def spm(x, b):
        return [pmlei.pml(x, b, **options) for options in SPM]

    for n, b, target in [(8192, 64, 300), (100_000, 316, 2000)]:
        x = armax(n)
        ours, theirs = python_time(partial(spm, x, b)), r_time(f"exdex::spm(x, {b})", x)
        yield faster(f"all that `spm` returns, n = {n:,}, b = {b}", ours, "exdex", theirs, target)

    name = "the S&P 500" if SP500.exists() else "n = 7,250"
    x = pd.read_csv(SP500)["log_return"].to_numpy() if SP500.exists() else armax(7250)

    def choose_b():
        paths = [pmlei.block_path(x, range(10, 351, 10), **options) for options in SPM]
        return [fit.confidence_interval() for path in paths for fit in path.fits]

    theirs = r_time("exdex::choose_b(x, seq(10, 350, 10))", x)
    work = f"all that `choose_b` returns, {name}, b = 10, 20, … 350"
    yield faster(work, python_time(choose_b), "exdex", theirs, 100)


def thresholds():
    x = armax(10**6)
    u = float(np.quantile(x, 0.99))
    cases = {
        "intervals": ({}, "evd::exi(x, {u}, r = 0)"),
        "runs": ({}, "evd::exi(x, {u}, r = 1)"),
        "decluster": ({"run_length": 1}, "evd::clusters(x, {u}, keep.names = FALSE)"),
        "suveges": ({}, "exdex::kgaps(x, {u}, inc_cens = FALSE)"),
        "kgaps": ({}, "exdex::kgaps(x, {u})"),
        "dgaps": ({}, "exdex::dgaps(x, {u})"),
        "iwls": ({}, "exdex::iwls(x, {u})"),
        "information_matrix_test": ({"k": 1}, "exdex::kgaps_imt(x, {u})"),
    }
    for name, (options, call) in cases.items():
        level = {"thresholds": [u]} if name == "information_matrix_test" else {"threshold": u}
        ours = python_time(partial(getattr(pmlei, name), x, **level, **options), budget=0.3)
        work = f"`{name}`, n = 10⁶, 1% exceedances"
        yield faster(work, ours, call.partition("::")[0], r_time(call.format(u=u), x), 1)


def unibm_time(x, b):
    if find_spec("unibm") is None:
        return None
    from unibm import ei

    def fit():
        only = {"block_sizes": np.array([b]), "path_keys": (("bb", True),)}
        bundle = ei.prepare_ei_bundle(x, allow_zeros=False, **only)
        return ei.estimate_native_bm_ei(bundle, base_path="bb", sliding=True)

    return python_time(fit)


def long():
    def pml_time(x):
        return python_time(partial(pmlei.pml, x, 1000), budget=2)

    x = armax(10**6)
    work = "`pml` with its standard error, n = 10⁶, b = 1000"
    yield faster(work, pml_time(x), "unibm", unibm_time(x, 1000), 50)

    x = armax(10**7)
    ours = pml_time(x)
    yield within("the same, n = 10⁷", ours, "`x.max()`", python_time(x.max), 12)
    tracemalloc.start()
    pmlei.pml(x, 1000)
    extra = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    sizes, share = (f"{extra / 1e6:.0f} MB", f"input {x.nbytes / 1e6:.0f} MB"), extra / x.nbytes
    yield Row("its extra memory", *sizes, f"{share:.2f}×", "at most 0.5×", share <= 0.5)
    yield within("the same, n = 10⁸", pml_time(armax(10**8)), "n = 10⁷", ours, 12)

    argsort, rising = python_time(x.argsort), np.sort(x)
    hard = {"sorted": rising, "reversed": rising[::-1].copy(), "heavily tied": np.log(x).round()}
    for name, data in hard.items():
        yield faster(f"{name} data, n = 10⁷", pml_time(data), "`np.argsort`", argsort, 1)


def automatic():
    series = itertools.cycle(armax(8192 * 100).reshape(100, -1))
    yield under("`estimate`, n = 8,192", python_time(lambda: pmlei.estimate(next(series))), 0.005)
    table = armax(10**8).reshape(10_000, -1).T.copy()
    ours = python_time(partial(pmlei.estimate_many, table, block_size=100))
    yield under("`estimate_many`, 10,000 series of 10,000, b = 100", ours, 5)


def command():
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "series.csv")
        dates = pd.date_range("1990-01-01", periods=10_000, name="date")
        pd.Series(armax(10_000), dates, name="x").to_csv(data)
        run = partial(
            process_time,
            [Path(sys.executable).with_name("pmlei"), "estimate", data],
            env=os.environ | {"NUMBA_CACHE_DIR": folder},
        )
        first, later = run(), statistics.median(run() for _ in range(5))
    yield under("`pmlei estimate`, 10,000-row CSV, whole process", later, 2)
    yield under("the same, first run ever", first, 15)


def main(names):
    parts = {part.__name__: part for part in (blocks, long, automatic, command, thresholds)}
    if not set(names) <= set(parts):
        sys.exit(f"The parts are {', '.join(parts)}.")
    warnings.simplefilter("ignore", pmlei.PmleiWarning)
    print("| Work | pmlei | Beside | Ratio | Target | Verdict |\n|---|---|---|---|---|---|")
    for name in names or parts:
        for row in parts[name]():
            verdict = {True: "met", False: "**missed**", None: "not compared"}[row.met]
            print("|", " | ".join([*row[:-1], verdict]), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
