"""How well the diagnostics do on simulated series.

Run: python benchmarks/diagnostics.py choice [REPLICATES]        choose_threshold, and the test
     python benchmarks/diagnostics.py high-choice [REPLICATES]   the same, from the 0.95 quantile up
     python benchmarks/diagnostics.py sizes [REPLICATES]         cluster_sizes
     python benchmarks/diagnostics.py extremogram [REPLICATES]
     python benchmarks/diagnostics.py speed
"""

import math
import sys
import time
from functools import partial

import numpy as np
import pandas as pd

import pmlei
import theory
from pmlei import models
from pmlei.base import notes_only
from pmlei.studies._paper.design import MODELS

N = 8192
GARCH = {
    "GARCH 0.5 0.45": models.GARCH(0.5, 0.45),
    "GARCH 0.25 0.7": models.GARCH(0.25, 0.7),
    "GARCH 0.1 0.85": models.GARCH(0.1, 0.85),
    "GARCH 0.1 0.85, Student 6": models.GARCH(0.1, 0.85, df=6),
}


def covers(limits, truth):
    return (limits[0] <= truth) & (truth <= limits[1])


def choice_on(x, theta, quantiles):
    choice = pmlei.choose_threshold(x, quantiles)
    plain = pmlei.kgaps(x, quantile=choice.quantile, k=choice.k, information="profile")
    limits = choice.fit.confidence_interval()
    return {
        "θ": theta,
        "mean": choice.fit.theta,
        "MSE × 1000": 1000 * (choice.fit.theta - theta) ** 2,
        "coverage": covers(limits, theta),
        "width": limits[1] - limits[0],
        "unstretched": covers(plain.confidence_interval(), theta),
        "wider grid": choice.rule == "wider grid",
        "none passes": not choice.passed,
        "default's MSE": 1000 * (pmlei.kgaps(x).theta - theta) ** 2,
        "default rejected": pmlei.information_matrix_test(x, [0.95], k=1).p_value.item() < 0.05,
    }


def choices(replicates, rng, quantiles=None):
    garch = {name: (each, theory.asymptotic_variance(each).theta) for name, each in GARCH.items()}
    rows = {}
    for name, (model, theta) in (MODELS | garch).items():
        samples = (pmlei.Sample(model.simulate(N, rng=rng)) for _ in range(replicates))
        rows[name] = pd.DataFrame([choice_on(each, theta, quantiles) for each in samples]).mean()
    table = pd.DataFrame(rows).T
    table.loc["the paper's 17"] = table.loc[list(MODELS)].mean()
    return table


def sizes(replicates, rng):
    rows, truth = {}, 0.5 ** np.arange(1, 5)
    for b, blocks in ((64, "sliding"), (64, "disjoint"), (256, "sliding")):
        series = (models.ARMAX(0.5).simulate(N, rng=rng) for _ in range(replicates))
        laws = [pmlei.cluster_sizes(x, b, max_size=4, blocks=blocks) for x in series]
        found = np.array([law.probabilities for law in laws])
        rows[b, blocks, "mean"], rows[b, blocks, "sd"] = found.mean(axis=0), found.std(axis=0)
        rows[b, blocks, "se"] = np.mean([law.se for law in laws], axis=0)
        hits = [covers(law.confidence_interval(), truth) for law in laws]
        rows[b, blocks, "coverage"] = np.mean(hits, axis=0)
    return pd.DataFrame(rows, index=range(1, 5)).T


def extremograms(replicates, rng):
    rows, lags, p = {}, np.array([1, 2, 5, 20]), 0.95
    for alpha in (0, 0.5, 0.9):
        truth, hits = (1 - 2 * p + p ** (2 - alpha**lags)) / (1 - p), []
        for _ in range(replicates):
            x = models.ARMAX(alpha).simulate(N, rng=rng)
            found = pmlei.extremogram(x, threshold=-1 / math.log(p))
            interval = np.array(found.confidence_interval())[:, lags]
            inside = covers(found.independence_band(), found.values)[lags]
            hits.append((covers(interval, truth), inside))
        rows[alpha, "coverage"], rows[alpha, "in the band"] = np.mean(hits, axis=0)
    return pd.DataFrame(rows, index=lags).T


def speed(replicates, rng):
    """CPU seconds at n = 10,000. The persistent GARCH series needs the wider grid."""
    rows = {}
    for name, model in {"ARMAX": models.ARMAX(0.5), "GARCH": models.GARCH(0.11, 0.88)}.items():
        x, rows[name] = model.simulate(10_000, rng=rng), {}
        for function in (pmlei.choose_threshold, pmlei.cluster_sizes, pmlei.extremogram):
            repr(function(x))
            start = time.process_time()
            for _ in range(5):
                repr(function(x))
            rows[name][function.__name__] = (time.process_time() - start) / 5
    return pd.DataFrame(rows)


def main(table="choice", replicates=200):
    tables = {"choice": choices, "sizes": sizes, "extremogram": extremograms, "speed": speed}
    tables["high-choice"] = partial(choices, quantiles=np.arange(190, 200) / 200)
    with notes_only():
        print(tables[table](int(replicates), np.random.default_rng(7311)).round(3).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
