"""The studies whose checkpoints lie beside this file. A checkpoint holds a digest of this code."""

from functools import partial

import numpy as np

import pmlei
from pmlei import models
from pmlei.studies import Estimator, Study

SIZES = {"n": 1024, "replicates": 8, "seed": 3}


def with_estimate():
    estimators = {"automatic": "estimate", "fixed": Estimator("estimate", tuning=[32])}
    chosen = [models.ARMAX(0.5), (models.ARCH(0.7), 0.72)]
    return Study(chosen, estimators | {"pml": "pml"}, tuning=[32], **SIZES)


def every_model():
    chosen = [
        models.IID(),
        models.ARMAX(0.25),
        models.MovingMaxima([2, 1]),
        models.AR1(0.5),
        models.AR1(-0.5, tail_index=1.5),
        (models.ARCH(0.5), 0.83),
        (models.SquaredARCH(0.5), 0.73),
        (models.ClaytonMarkov(1.06), 0.4),
    ]
    return Study(chosen, ["pml"], tuning=[16], level=0.9, **SIZES)


def every_option():
    halves = np.arange(SIZES["n"]) // 512
    bootstrap = {"n_resamples": 20, "rng": 5, "interval": True}
    plain = ["pml", "rsf", "robert", "intervals", "suveges", "iwls", "runs", "kgaps", "dgaps"]
    estimators = [
        *plain,
        Estimator("estimate", block_size=16, tail="lower", groups=halves, missing="drop"),
        Estimator("pml", variant="northrop", bias="leave-out", variance="stable", clip=False),
        Estimator("pml", variant="bb-shifted", blocks="disjoint", align="end", bias="rank"),
        Estimator("pml", variant="northrop", variance="exdex", interval="likelihood"),
        Estimator("pml", variance="exdex-bb", bias="none", interval="log"),
        Estimator("pml", tail="lower", missing="raise", interval=False),
        partial(pmlei.pml, groups=halves),
        Estimator("rsf", blocks="disjoint", tau=1.0, reduce_bias=False, clip=False),
        Estimator("robert", tau_range=(0.5, 1.5), clip=False, **bootstrap),
        Estimator("intervals", threshold=10.0, longest_gap=2, clip=False, **bootstrap),
        Estimator("suveges", information="expected", longest_gap=1, clip=False),
        Estimator("iwls", max_iterations=50, longest_gap=1, clip=False, **bootstrap),
        Estimator("runs", quantile=0.9, parameter="run_length", tuning=[2]),
        Estimator("runs", threshold=10.0, lower_threshold=3.0, lower_run_length=2, clip=False),
        Estimator("kgaps", k=2, censored=False, information="profile", longest_gap=1, clip=False),
        Estimator("dgaps", d=2, censored=False, parameter="quantile", tuning=[0.9]),
        Estimator("dgaps", information="expected", longest_gap=1, clip=False),
    ]
    return Study([models.ARMAX(0.5)], dict(enumerate(estimators)), tuning=[32], **SIZES)


def echo(n, rng, lag=1):
    shocks = rng.pareto(1, n + lag)
    return np.maximum(shocks[lag:], shocks[:-lag])


class Noise(models.Model):
    def _draw(self, n, rng):
        return rng.normal(size=n)


def upcrossings(x, b, *, se=0.1):
    above = x > np.quantile(x, 1 - 1 / b)
    return (above[1:] & ~above[:-1]).sum() / above.sum(), se


def within_a_tenth(fit, level):
    return fit.theta - 0.1, fit.theta + 0.1


def own_functions():
    chosen = {"echo": (echo, 0.5), "late": (partial(echo, lag=3), 0.5), "noise": (Noise(), 1)}
    estimators = {
        "upcrossings": Estimator(upcrossings, se=0.2),
        "wrapped": lambda x, b: pmlei.rsf(x, b),
        "own interval": Estimator("pml", interval=within_a_tenth),
        "fragile": lambda x: 1 / int(x[0] > x[1]),
    }
    return Study(chosen, estimators, tuning=[32], **SIZES)
