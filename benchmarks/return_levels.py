"""The error of the 100-year level, the coverage of its 95% intervals, and the time of a fit.

Run: python benchmarks/return_levels.py coverage [REPLICATES] [YEARS]
     python benchmarks/return_levels.py time

The true level is the 0.99 quantile of the yearly maxima of 100,000 further years. A fit that fails
counts as an interval that misses. Errors and median widths are relative to the true level.
"""

import statistics
import sys
import timeit
from functools import partial
from time import process_time

import numpy as np
import pandas as pd
from scipy import signal, special

import pmlei
from pmlei import models
from pmlei.base import notes_only

DAYS, PERIOD, SHORT_PERIOD, BURN_IN = 365, 100, 10, 500


def autoregression(phi, noise):
    return signal.lfilter([1], [1, -phi], noise)[BURN_IN:]


def normal_scores(phi, n, rng):
    return autoregression(phi, rng.standard_normal(n + BURN_IN)) * np.sqrt(1 - phi**2)


def exponential(frechet):
    return -np.log(-np.expm1(-1 / frechet))


def seasonal_rain(n, rng):
    wetness = np.maximum(normal_scores(0.5, n, rng) - 0.25, 0) ** 1.7
    return wetness * (1 + 0.4 * np.cos(2 * np.pi * np.arange(n) / DAYS))


# The default interval was designed on the first six.
MODELS = {
    "ARMAX 0.5, exponential": lambda n, rng: exponential(models.ARMAX(0.5).simulate(n, rng=rng)),
    "logistic chain 0.5, exponential": lambda n, rng: exponential(
        models.LogisticMarkov(0.5).simulate(n, rng=rng)
    ),
    "normal AR(1) 0.8": lambda n, rng: normal_scores(0.8, n, rng),
    "AR(1) 0.7, Student 4": lambda n, rng: autoregression(0.7, rng.standard_t(4, n + BURN_IN)),
    "GARCH(0.1, 0.85)": lambda n, rng: models.GARCH(0.1, 0.85).simulate(n, rng=rng),
    "ARMAX 0.75, exponential": lambda n, rng: exponential(models.ARMAX(0.75).simulate(n, rng=rng)),
    "independent, Student 3": lambda n, rng: rng.standard_t(3, n),
    "lognormal AR(1) 0.9": lambda n, rng: np.exp(0.7 * normal_scores(0.9, n, rng)),
    "AR(1) 0.6, bounded (ξ = -0.25)": lambda n, rng: (
        1 - (special.ndtr(normal_scores(0.6, n, rng)) ** 0.25)
    ),
    "moving maxima with an echo at lag 10": lambda n, rng: (
        models.MovingMaxima([2, *[0] * 9, 1]).simulate(n, rng=rng) ** 0.2
    ),
    "seasonal rain": seasonal_rain,
    "stochastic volatility": lambda n, rng: (
        np.exp(0.4 * normal_scores(0.98, n, rng)) * rng.standard_normal(n)
    ),
    "GARCH(0.06, 0.92), Student 6": lambda n, rng: models.GARCH(0.06, 0.92, df=6).simulate(
        n, rng=rng
    ),
}
FITS = {
    "peaks": {},
    "peaks, profile": {"interval": "profile"},
    "exceedances": {"method": "exceedances"},
    "lite's": {"method": "exceedances", "sandwich": 1},
}


def true_levels(simulate, rng):
    maxima = [simulate(1000 * DAYS, rng).reshape(-1, DAYS).max(axis=1) for _ in range(100)]
    return np.quantile(maxima, [1 - 1 / PERIOD, 1 - 1 / SHORT_PERIOD])


def outcomes(x, truths):
    sample, (truth, short_truth) = pmlei.Sample(x), truths
    for name, options in FITS.items():
        periods = [PERIOD, SHORT_PERIOD] if name == "peaks" else PERIOD
        try:
            fit = pmlei.return_levels(sample, periods, per_year=DAYS, **options)
        except pmlei.InputError:
            yield ("coverage", name), False
            yield from [(("10 years", name), False)] * (name == "peaks")
            continue
        yield ("width", name), (fit.high[0] - fit.low[0]) / truth
        yield ("coverage", name), fit.low[0] <= truth <= fit.high[0]
        if name in ("peaks", "exceedances"):
            yield ("RMSE", name), (fit.return_levels[0] / truth - 1) ** 2
        if name == "peaks":
            yield ("RMSE", "θ ignored"), (fit.ignoring_clusters[0] / truth - 1) ** 2
            yield ("too low", name), fit.high[0] < truth
            yield ("10 years", name), fit.low[1] <= short_truth <= fit.high[1]


def coverage(replicates=1000, years=50):
    rows = {}
    for number, (name, simulate) in enumerate(MODELS.items()):
        rng = np.random.default_rng([7311, number])
        truth, n = true_levels(simulate, rng), int(years) * DAYS
        found = [dict(outcomes(simulate(n, rng), truth)) for _ in range(int(replicates))]
        columns = pd.DataFrame(found).astype(float).items()
        rows[name] = {k: each.median() if k[0] == "width" else each.mean() for k, each in columns}
    table = pd.DataFrame(rows).T
    table.columns = pd.MultiIndex.from_tuples(table.columns)
    table["RMSE"] **= 0.5
    print(f"{years} years, {replicates} replicates")
    print(table.sort_index(axis=1).round(3).to_string())


def cpu_time(call):
    return statistics.median(timeit.repeat(call, timer=process_time, number=1, repeat=31))


def time():
    x = MODELS["ARMAX 0.5, exponential"](20_000, np.random.default_rng(1))
    dated = pd.Series(x, pd.date_range("1970-01-01", periods=x.size))
    for method in ("peaks", "exceedances"):
        for interval in ("integrated", "profile"):
            for kind, data, per_year in (("undated", x, DAYS), ("dated", dated, None)):
                options = {"method": method, "interval": interval, "per_year": per_year}
                seconds = cpu_time(partial(pmlei.return_levels, data, **options))
                print(f"{method}, three {interval} intervals, {kind}: {1000 * seconds:.1f} ms")


if __name__ == "__main__":
    with notes_only():
        {"coverage": coverage, "time": time}[sys.argv[1] if sys.argv[1:] else "coverage"](
            *sys.argv[2:]
        )
