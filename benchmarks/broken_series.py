"""The blocks estimators on ARMAX(0.5) with gaps and seasons: python benchmarks/broken_series.py"""

import numpy as np
import pandas as pd

import pmlei
from pmlei.base import as_sample, notes_only

N, REPLICATES, SEASONS = 9000, 2000, 30
ESTIMATORS = {
    "estimate": pmlei.estimate,
    "pml, b = 64": lambda x: pmlei.pml(x, 64),
    "pml, b = 128": lambda x: pmlei.pml(x, 128),
    "pml, b = 128, disjoint": lambda x: pmlei.pml(x, 128, blocks="disjoint"),
    "pml, b = 128, stable": lambda x: pmlei.pml(x, 128, variance="stable"),
    "pml, b = 128, Northrop, exdex": lambda x: pmlei.pml(
        x, 128, variant="northrop", variance="exdex"
    ),
}


def forms(rng):
    """Each form of one series, so that the differences have little Monte Carlo error."""
    x = pmlei.models.ARMAX(0.5).simulate(N, rng=rng)
    lost = np.repeat(rng.permutation(50) < 10, N // 50)
    return {
        "complete": as_sample(x),
        "2% at random": as_sample(np.where(rng.random(N) < 0.02, np.nan, x)),
        "20% in stretches": as_sample(np.where(lost, np.nan, x)),
        "30 seasons": as_sample(x, groups=np.arange(N) * SEASONS // N),
    }


def main():
    rng, rows = np.random.default_rng(81), []
    with notes_only():
        for _ in range(REPLICATES):
            for form, series in forms(rng).items():
                for name, estimator in ESTIMATORS.items():
                    fit = estimator(series)
                    low, high = fit.confidence_interval()
                    rows.append((name, form, fit.theta, low <= 0.5 <= high))
    frame = pd.DataFrame(rows, columns=["estimator", "form", "mean", "coverage"])
    table = frame.pivot_table(["mean", "coverage"], "estimator", "form", sort=False)
    print(table.round(3).to_string())


if __name__ == "__main__":
    main()
