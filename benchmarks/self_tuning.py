"""The tables of docs/estimate.md: python benchmarks/self_tuning.py PART

PART is paper, garch, held_out, other_sizes, zeros, horizon or speed, or stable for the table of
docs/methods.md.
"""

import math
import sys
import time
import timeit
import warnings

import numpy as np
import pandas as pd
from self_tuning_models import GARCH, further_models, garch_models, held_out_models, paper_models

import pmlei
from pmlei import estimate, models, studies


def baseline(x, groups):
    """Northrop's estimator at b = √n, or at the length of a season if that is shorter."""
    longest = x.size if groups is None else np.bincount(groups).max()
    return estimate(x, min(round(math.sqrt(x.size)), longest), groups=groups).theta


def compare(cases, n, replicates, seed, rivals=(baseline,)):
    """A row for each model: the record of `estimate`, and the MSE of each rival."""
    rows = {}
    for number, (name, case) in enumerate(cases.items()):
        rng, fits, others = np.random.default_rng([seed, n, number]), [], []
        groups = None if case.season is None else np.arange(n) // case.season
        for _ in range(replicates):
            x = case.simulate(n, rng)
            fit = estimate(x, groups=groups)
            warned = any(note.warning is pmlei.NoPlateauWarning for note in fit.notes)
            fits.append((fit.theta, fit.se, *fit.confidence_interval(), warned))
            others.append([rival(x, groups) for rival in rivals])
        theta, se, low, high, warned = np.array(fits).T
        squares = 1000 * (np.column_stack((theta, others)) - case.theta) ** 2
        labels = ["MSE × 10³", *(rival.__name__ for rival in rivals)]
        rows[name] = {
            "θ": case.theta,
            **dict(zip(labels, squares.mean(axis=0), strict=True)),
            "error of MSE": squares[:, 0].std() / math.sqrt(replicates),
            "se / RMSE": se.mean() / math.sqrt(squares[:, 0].mean() / 1000),
            "coverage": np.mean((low <= case.theta) & (case.theta <= high)),
            "width": np.mean(high - low),
            "no plateau": warned.mean(),
        }
    table = pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    table.loc["mean", "error of MSE"] = math.hypot(*table["error of MSE"].iloc[:-1]) / len(rows)
    show(f"n = {n:,}, {replicates:,} replicates", table)


def show(title, table):
    print(f"{title}\n{table.round(3).to_string()}\n", flush=True)


def paper(**options):
    compare(paper_models(), 8192, 2000, seed=171, **options)


def garch(**options):
    compare(garch_models(), 8192, 2000, seed=172, **options)


def held_out(**options):
    cases = held_out_models()
    for n, replicates in {8192: 1000, 1000: 1000, 65_536: 200}.items():
        compare(cases, n, replicates, seed=173, **options)


def other_sizes(**options):
    further = further_models()
    compare(further, 8192, 300, seed=175, **options)
    for cases in (paper_models(), garch_models(), further):
        compare(cases, 1000, 300, seed=175, **options)
        compare(cases, 65_536, 100, seed=175, **options)


def zeros():
    """How far the estimate moves when the lowest values become 0."""
    rows, cases = {}, paper_models()
    for n, share in [(8192, 0.95), (8192, 0.98), (4000, 0.95), (1000, 0.95)]:
        rng, moves = np.random.default_rng(176), np.empty((len(cases), 200))
        for row, case in zip(moves, cases.values(), strict=True):
            for replicate in range(row.size):
                x = case.simulate(n, rng)
                dry = np.maximum(x - np.quantile(x, share), 0)
                row[replicate] = estimate(dry).theta - estimate(x).theta
        rows[f"n = {n:,}, {share:.0%} zeros"] = {
            "mean move, worst model": np.abs(moves.mean(axis=1)).max(),
            "root mean square move": np.sqrt(np.mean(moves**2)),
            "largest move": np.abs(moves).max(),
        }
    show("The paper's models, 200 replicates", pd.DataFrame(rows).T)


def horizon():
    rows, rng = {}, np.random.default_rng(177)
    for model in GARCH:
        # θ at the horizon is the estimator's limit, which 2²⁶ values give to about 0.3%.
        long = (estimate(model.simulate(2**23, rng=rng), 256).theta for _ in range(8))
        theta = 8 / sum(1 / each for each in long)
        series = (model.simulate(8192, rng=rng) for _ in range(3000))
        fits = ((estimate(x, horizon=256), estimate(x, 256)) for x in series)
        low, high = np.array([[fit.confidence_interval() for fit in pair] for pair in fits]).T
        covered = np.mean((low <= theta) & (theta <= high), axis=1)
        rows[repr(model)] = (theta, covered[0], np.mean(high[0] - low[0]), covered[1])
    columns = ["θ at 256", "coverage", "width", "coverage with block_size"]
    show("n = 8,192, 3,000 replicates", pd.DataFrame(rows, index=columns).T)


def speed():
    def seconds(work, number):
        work()
        return min(timeit.repeat(work, timer=time.process_time, number=number, repeat=9)) / number

    short, long = (models.ARMAX(0.5).simulate(n, rng=1) for n in (8192, 10**7))
    own, other = seconds(lambda: estimate(short), 100), seconds(lambda: pmlei.pml(short, 90), 100)
    print(f"n = 8,192: {1000 * own:.2f} ms, {own / other:.1f} times one fit of pml")
    own, other = seconds(lambda: estimate(long), 2), seconds(long.max, 2)
    print(f"n = 10,000,000: {1000 * own:.0f} ms, {own / other:.1f} times x.max()")


def stable():
    armax = {f"ARMAX {alpha}": models.ARMAX(alpha) for alpha in (0.75, 0.5, 0.25, 0)}
    estimators = {
        f"{variant} {variance}": studies.Estimator(
            "pml", variant=variant, bias=bias, variance=variance
        )
        for variant, bias in {"bb": "full", "northrop": "leave-out"}.items()
        for variance in ("paper", "stable")
    }
    study = studies.Study(
        armax, estimators, tuning=[32, 64, 128, 256, 512], n=8192, replicates=4000, seed=73
    )
    frame = study.run().to_frame()
    for statistic in ("coverage", "variance_mse"):
        table = frame.pivot_table(statistic, ["estimator", "tuning"], "theta")
        print(f"{statistic}\n{table.round(3).to_string()}\n")


if __name__ == "__main__":
    every = (paper, garch, held_out, other_sizes, zeros, horizon, speed, stable)
    parts = {part.__name__: part for part in every}
    if len(sys.argv) != 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", pmlei.PmleiWarning)
    parts[sys.argv[1]]()
