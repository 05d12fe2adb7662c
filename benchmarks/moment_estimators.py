"""The moment estimators: their bias, error and coverage with few blocks, and their speed.

Run: python benchmarks/moment_estimators.py coverage [REPLICATES]   ARMAX, n = 8,192, b = 256
     python benchmarks/moment_estimators.py default [REPLICATES]    the same at b = 91, about √n
     python benchmarks/moment_estimators.py others [REPLICATES]     other models, the same sizes
     python benchmarks/moment_estimators.py variances [REPLICATES]  n = 131,072, b = 256
     python benchmarks/moment_estimators.py speed
"""

import itertools
import sys
import time

import numpy as np
import pandas as pd

import pmlei
from pmlei import models
from pmlei.base import notes_only

NAMES = ("cfg", "madogram", "root")
ARMAX = {f"ARMAX {a}": (models.ARMAX(a), 1 - a) for a in (0.75, 0.5, 0.25, 0.1, 0)}
OTHERS = {
    "moving maxima 2,0,1,1": (models.MovingMaxima([2, 0, 1, 1]), 0.5),
    "squared ARCH 0.9": (models.SquaredARCH(0.9), 0.46),
    "ARCH 0.7": (models.ARCH(0.7), 0.721),
    "Clayton 1.06": (models.ClaytonMarkov(1.06), 0.4),
}


def simulate(cases, n, replicates, variants=("bb",), b=256):
    rng, rows = np.random.default_rng(7311), {}
    choices = list(itertools.product(NAMES, ("sliding", "disjoint"), variants))
    for label, (model, theta) in cases.items():
        found = {choice: [] for choice in choices}
        for _ in range(replicates):
            sample = pmlei.Sample(model.simulate(n, rng=rng))
            for (name, blocks, variant), results in found.items():
                fit = getattr(pmlei, name)(sample, b, blocks=blocks, variant=variant)
                low, high = fit.confidence_interval()
                results.append((fit.raw_theta, fit.unclipped_theta, fit.se, low <= theta <= high))
        for choice, results in found.items():
            raw, estimate, se, covers = np.transpose(results)
            rows[label, *choice] = {
                "raw / θ": raw.mean() / theta,
                "estimate / θ": estimate.mean() / theta,
                "se / sd": np.sqrt(np.mean(se**2)) / estimate.std(),
                "coverage": covers.mean(),
            }
    print(f"n = {n:,}, b = {b}, {replicates:,} replicates")
    print(pd.DataFrame(rows).T.unstack(1).round(3).to_string())


def cpu_time(function, x, block_size):
    """The least over 9 rounds, each from the bare array and with the interval."""
    calls, rounds = max(1, 400_000 // x.size), []
    for _ in range(9):
        start = time.process_time()
        for _ in range(calls):
            function(x, block_size).confidence_interval()
        rounds.append((time.process_time() - start) / calls)
    return min(rounds)


def speed():
    rng, rows = np.random.default_rng(1), {}
    sizes = [(8192, 32), (8192, 256), (10**5, 316), (10**6, 100), (10**6, 1000), (10**6, 10**4)]
    for (n, b), missing in itertools.product(sizes, (0, 0.02)):
        x = np.where(rng.random(n) < missing, np.nan, models.ARMAX(0.5).simulate(n, rng=rng))
        base = cpu_time(pmlei.pml, x, b)
        ratios = {name: cpu_time(getattr(pmlei, name), x, b) / base for name in NAMES}
        rows[n, b, missing] = {"pml, ms": 1000 * base, **ratios}
    print(pd.DataFrame(rows).T.rename_axis(["n", "b", "missing"]).round(2).to_string())


def main(table="coverage", replicates=2000):
    tables = {
        "coverage": lambda: simulate(ARMAX, 8192, int(replicates), ("bb", "northrop")),
        "default": lambda: simulate(ARMAX, 8192, int(replicates), ("bb", "northrop"), b=91),
        "others": lambda: simulate(OTHERS, 8192, int(replicates)),
        "variances": lambda: simulate(ARMAX | OTHERS, 2**17, int(replicates)),
        "speed": speed,
    }
    with notes_only():
        tables[table]()


if __name__ == "__main__":
    main(*sys.argv[1:])
