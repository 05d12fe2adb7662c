"""Mean and 95% coverage of the competing estimators on ARMAX series.

Run: python benchmarks/estimator_coverage.py intervals [REPLICATES]   each kind of interval
     python benchmarks/estimator_coverage.py gaps [REPLICATES]        with gaps and seasons
"""

import sys
from collections import defaultdict

import numpy as np
import pandas as pd

from pmlei import models
from pmlei._estimators.registry import METHODS
from pmlei.base import as_sample, notes_only

N = 18_000
SEASONS = 30
TUNINGS = {"block_size": ("block_size", (64, 128)), "threshold": ("quantile", (0.95, 0.98))}
BOOTSTRAP, LIKELIHOOD = ("normal", "log", "percentile"), ("likelihood", "normal")
ESTIMATORS = [
    ("rsf", {}, ("normal", "log")),
    *((name, {}, BOOTSTRAP) for name in ("robert", "intervals", "iwls")),
    ("runs", {}, ("score", "normal")),
    *((name, {}, LIKELIHOOD) for name in ("suveges", "kgaps", "dgaps")),
    *((name, {"information": "profile"}, LIKELIHOOD) for name in ("suveges", "kgaps", "dgaps")),
]


def fits(x, groups=None):
    series = as_sample(x, groups=groups)
    for name, options, kinds in ESTIMATORS:
        method = METHODS[name]
        parameter, values = TUNINGS[method.tuning.name]
        for value in values:
            label = " ".join([name, *options.values()]), f"{value:g}"
            yield label, method.function(series, **{parameter: value}, **options), kinds


def covers(fit, theta, kind=None):
    low, high = fit.confidence_interval(0.95, method=kind)
    return low <= theta <= high


def by_interval(rng):
    for theta in (0.25, 0.5, 0.75):
        for label, fit, kinds in fits(models.ARMAX(1 - theta).simulate(N, rng=rng)):
            for kind in kinds:
                yield (*label, kind), ("coverage", theta), covers(fit, theta, kind)


def by_damage(rng):
    """Each form of one series, so that the differences have little Monte Carlo error."""
    x = models.ARMAX(0.5).simulate(N, rng=rng)
    slots = rng.permutation(np.arange(50) < 10)
    forms = {
        "complete": (x,),
        "2% at random": (np.where(rng.random(N) < 0.02, np.nan, x),),
        "20% in stretches": (np.where(np.repeat(slots, N // slots.size), np.nan, x),),
        "30 seasons": (x, np.repeat(np.arange(SEASONS), N // SEASONS)),
    }
    for form, arguments in forms.items():
        for label, fit, _ in fits(*arguments):
            yield label, ("mean", form), fit.theta
            yield label, ("coverage", form), covers(fit, 0.5)


def main(table="intervals", replicates=1_000):
    cells, rng = defaultdict(dict), np.random.default_rng(1)
    with notes_only():
        for _ in range(int(replicates)):
            for row, column, value in {"intervals": by_interval, "gaps": by_damage}[table](rng):
                cells[column][row] = cells[column].get(row, 0) + value / int(replicates)
    print(f"n = {N:,}, {replicates} replicates")
    frame = pd.DataFrame(cells)
    print(frame[list(dict.fromkeys(frame.columns.get_level_values(0)))].round(3).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
