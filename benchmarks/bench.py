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
PANDAS = (
    "import sys, pandas as pd; table = pd.read_csv(sys.argv[1]); "
    "pd.to_datetime(table['date'], format='%d/%m/%Y %H:%M')"
)


class Row(NamedTuple):
    work: str
    ours: str
    beside: str
    ratio: str


def armax(n):
    return pmlei.models.ARMAX(0.5).simulate(n, rng=1)


def shown(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def faster(work, ours, peer, theirs):
    if theirs is None:
        return Row(work, shown(ours), f"{peer} is not installed", "")
    ratio = theirs / ours
    text = f"{ratio:,.0f}× faster" if ratio >= 10 else f"{ratio:.1f}× faster"
    return Row(work, shown(ours), f"{peer} {shown(theirs)}", text)


def beside(work, ours, name, base):
    return Row(work, shown(ours), f"{name} {shown(base)}", f"{ours / base:.2f}× as long")


def blocks():
    def spm(x, b):
        sample = pmlei.Sample(x)
        return [pmlei.pml(sample, b, **options) for options in SPM]

    for n, b in [(8192, 64), (100_000, 316)]:
        x = armax(n)
        ours, theirs = python_time(partial(spm, x, b)), r_time(f"exdex::spm(x, {b})", x)
        yield faster(f"all that `spm` returns, n = {n:,}, b = {b}", ours, "exdex", theirs)

    name = "the S&P 500" if SP500.exists() else "n = 7,250"
    x = pd.read_csv(SP500)["log_return"].to_numpy() if SP500.exists() else armax(7250)

    def choose_b():
        sample = pmlei.Sample(x)
        paths = [pmlei.block_path(sample, range(10, 351, 10), **options) for options in SPM]
        return [fit.confidence_interval() for path in paths for fit in path.fits]

    theirs = r_time("exdex::choose_b(x, seq(10, 350, 10))", x)
    work = f"all that `choose_b` returns, {name}, b = 10, 20, … 350"
    yield faster(work, python_time(choose_b), "exdex", theirs)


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
        given = {"thresholds": [u]} if name == "information_matrix_test" else {"threshold": u}
        ours = python_time(partial(getattr(pmlei, name), x, **given, **options), budget=0.3)
        work = f"`{name}`, n = 10⁶, 1% exceedances"
        yield faster(work, ours, call.partition("::")[0], r_time(call.format(u=u), x))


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
    yield faster(work, pml_time(x), "unibm", unibm_time(x, 1000))

    x = armax(10**7)
    ours = pml_time(x)
    yield beside("the same, n = 10⁷", ours, "`x.max()`", python_time(x.max))
    tracemalloc.start()
    pmlei.pml(x, 1000)
    extra = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    sizes, share = (f"{extra / 1e6:.0f} MB", f"input {x.nbytes / 1e6:.0f} MB"), extra / x.nbytes
    yield Row("its extra memory", *sizes, f"{share:.2f}×")
    yield beside("the same, n = 10⁸", pml_time(armax(10**8)), "n = 10⁷", ours)

    argsort, rising = python_time(x.argsort), np.sort(x)
    hard = {"sorted": rising, "reversed": rising[::-1].copy(), "heavily tied": np.log(x).round()}
    for name, data in hard.items():
        yield faster(f"{name} data, n = 10⁷", pml_time(data), "`np.argsort`", argsort)


def automatic():
    series = itertools.cycle(armax(8192 * 100).reshape(100, -1))
    ours = python_time(lambda: pmlei.estimate(next(series)))
    one_fit = python_time(lambda: pmlei.pml(next(series), 64))
    yield beside("`estimate`, n = 8,192", ours, "`pml` at b = 64", one_fit)
    x = armax(10**7)
    ours = python_time(partial(pmlei.estimate, x))
    yield beside("`estimate`, n = 10⁷", ours, "`x.max()`", python_time(x.max))
    longer = python_time(partial(pmlei.estimate, armax(10**8)))
    yield beside("the same, n = 10⁸", longer, "n = 10⁷", ours)


def tables():
    undated = pd.DataFrame(armax(10_950 * 500).reshape(500, -1).T)
    dated = undated.set_axis(pd.date_range("1991", periods=len(undated)))
    ours, base = (python_time(partial(pmlei.estimate_many, each)) for each in (dated, undated))
    yield beside("`estimate_many`, 500 dated series of 10,950", ours, "undated", base)
    table = armax(10**8).reshape(10_000, -1).T.copy()
    ours = python_time(partial(pmlei.estimate_many, table, block_size=100))
    yield Row("`estimate_many`, 10,000 series of 10,000, b = 100", shown(ours), "", "")


def command():
    def median_time(*arguments):
        return statistics.median(run(arguments) for _ in range(5))

    with tempfile.TemporaryDirectory() as folder:
        run = partial(process_time, env=os.environ | {"NUMBA_CACHE_DIR": folder})
        data = Path(folder, "series.csv")
        estimate = Path(sys.executable).with_name("pmlei"), "estimate", data
        dates = pd.date_range("1990-01-01", periods=10_000, name="date")
        pd.Series(armax(10_000), dates, name="x").to_csv(data)
        first, later = run(estimate), median_time(*estimate)
        yield beside("`pmlei estimate` on 10,000 rows, the first run ever", first, "later", later)

        dates = pd.date_range("1990-01-01", periods=10**6, freq="10min", name="date")
        pd.Series(armax(10**6), dates, name="x").to_csv(data, date_format="%d/%m/%Y %H:%M")
        ours, theirs = median_time(*estimate), median_time(sys.executable, "-c", PANDAS, data)
        yield beside("`pmlei estimate` on 10⁶ rows dated d/m/Y H:M", ours, "pandas", theirs)


def study():
    seconds = process_time([Path(sys.executable).with_name("pmlei"), "study", "paper"])
    yield Row("the paper's study, on all cores", f"{seconds / 60:.1f} min", "", "")


def main(names):
    every = blocks, long, automatic, tables, command, thresholds, study
    parts = {part.__name__: part for part in every}
    if not set(names) <= set(parts):
        sys.exit(f"The parts are {', '.join(parts)}.")
    warnings.simplefilter("ignore", pmlei.PmleiWarning)
    print("| Work | pmlei | Beside | Ratio |\n|---|---|---|---|")
    for name in names or parts:
        for row in parts[name]():
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
