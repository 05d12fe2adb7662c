"""The tables of docs/estimate.md: python benchmarks/self_tuning.py PART

PART is paper, held_out, other_sizes, or stable for the table of docs/methods.md.
"""

import math
import sys

import numba
import numpy as np
import pandas as pd
from scipy import optimize, stats

from pmlei import estimate, models, studies

# θ from 4 million paths of the tail chain, with standard errors of at most 0.0004.
TAIL_CHAIN_THETA = {
    models.SquaredARCH: {0.99: 0.4134, 0.9: 0.4587, 0.5: 0.7221, 0.1: 0.9975},
    models.ARCH: {0.99: 0.5654, 0.7: 0.7189, 0.5: 0.8317, 0.1: 0.9988},
    models.ClaytonMarkov: {1.9: 0.2025, 1.06: 0.4009, 0.68: 0.5927, 0.41: 0.8002, 0.23: 0.9495},
}
REPLICATES = {1000: 1000, 2048: 1000, 8192: 1000, 65_536: 400}
ARMAX = {f"ARMAX {alpha}": models.ARMAX(alpha) for alpha in (0.75, 0.5, 0.25, 0)}
PAPER = ARMAX | {
    f"{family.__name__} {parameter}": (family(parameter), theta)
    for family, thetas in TAIL_CHAIN_THETA.items()
    for parameter, theta in thetas.items()
}


@numba.njit
def garch_path(noise, alpha, beta):
    variance = 1.0
    for t in range(noise.size):
        noise[t] *= math.sqrt(variance)
        variance = 1 + alpha * noise[t] ** 2 + beta * variance
    return noise


def garch(alpha, beta, paths=200_000):
    """The simulator and its θ = E (1 - max W)₊, from the tail chain."""

    def moment(kappa):
        return stats.norm.expect(lambda z: (alpha * z * z + beta) ** kappa, lb=-30, ub=30) - 1

    kappa, rng = optimize.brentq(moment, 0.5, 20), np.random.default_rng(1)
    first = rng.gamma(kappa + 0.5, 2, paths)
    square, variance, largest = first, 1 / first, np.zeros(paths)
    for _ in range(600):
        noise = rng.standard_normal(paths)
        variance *= alpha * square + beta
        square = noise**2
        largest = np.maximum(largest, variance * square * (noise > 0))

    def simulate(n, rng):
        return garch_path(rng.standard_normal(n + 2000), alpha, beta)[2000:]

    return simulate, np.maximum(1 - largest**kappa, 0).mean()


def rounded(model, step, scale=np.asarray):
    return lambda n, rng: np.round(scale(model.simulate(n, rng=rng)) / step)


def further_models():
    """With the paper's, the models on which the constants were chosen."""
    return {
        "AR1 0.5, Cauchy": models.AR1(0.5),
        "AR1 -0.7, Cauchy": models.AR1(-0.7),
        "AR1 0.9, Cauchy": models.AR1(0.9),
        "AR1 0.7, Student 3": models.AR1(0.7, 3),
        "ARMAX 0.9": models.ARMAX(0.9),
        "moving maxima 1,1,1": models.MovingMaxima([1, 1, 1]),
        "moving maxima 2,1 at lag 7": models.MovingMaxima([2, 0, 0, 0, 0, 0, 0, 1]),
        "GARCH 0.3, 0.5": garch(0.3, 0.5),
        "GARCH 0.15, 0.8": garch(0.15, 0.8),
        "log ARMAX 0.5, to 0.1": (rounded(models.ARMAX(0.5), 0.1, np.log), 0.5),
        "ARCH 0.7, to 0.001": (rounded(models.ARCH(0.7), 0.001), 0.7189),
    }


def held_out_models():
    """Never used to choose anything. Any that is must move to `further_models`."""
    return {
        "AR1 0.3, Cauchy": models.AR1(0.3),
        "AR1 -0.5, Student 2": models.AR1(-0.5, 2),
        "AR1 0.8, Student 2": models.AR1(0.8, 2),
        "AR1 0.88, Cauchy": models.AR1(0.88),
        "ARMAX 0.92": models.ARMAX(0.92),
        "moving maxima 3,2,1": models.MovingMaxima([3, 2, 1]),
        "moving maxima 1,1,1 at lags 3, 6": models.MovingMaxima([1, 0, 0, 1, 0, 0, 1]),
        "GARCH 0.2, 0.7": garch(0.2, 0.7),
        "GARCH 0.4, 0.4": garch(0.4, 0.4),
        "log ARMAX 0.25, to 0.2": (rounded(models.ARMAX(0.25), 0.2, np.log), 0.75),
        "ARCH 0.99, to 0.002": (rounded(models.ARCH(0.99), 0.002), 0.5654),
    }


def compare(chosen, n, replicates, seed):
    """A row for each model: `estimate` beside Northrop's estimator at b = √n."""
    baseline = studies.Estimator(
        "pml", block_size=round(math.sqrt(n)), variant="northrop", bias="leave-out", interval=False
    )
    estimators = {"estimate": estimate, "baseline": baseline}
    frame = (
        studies.Study(chosen, estimators, n=n, replicates=replicates, seed=seed).run().to_frame()
    )
    ours, theirs = (frame[frame.estimator == name].set_index("model") for name in estimators)
    table = pd.DataFrame(
        {
            "θ": ours.theta,
            "MSE × 10³": 1000 * ours.mse,
            "baseline": 1000 * theirs.mse,
            "coverage": ours.coverage,
            "width": ours.width,
            "warned": ours.warned / replicates,
        }
    )
    table.loc["mean"] = table.mean()
    print(f"n = {n:,}, {replicates:,} replicates\n{table.round(3).to_string()}\n", flush=True)


def paper():
    compare(PAPER, 8192, 4000, seed=71)


def held_out():
    chosen = held_out_models()
    for n, replicates in REPLICATES.items():
        compare(chosen, n, replicates, seed=74)


def other_sizes():
    further = further_models()
    for n, replicates in REPLICATES.items():
        compare(further, n, replicates // 2, seed=75)
        if n != 8192:
            compare(PAPER, n, replicates // 2, seed=75)


def stable():
    estimators = {
        f"{variant} {variance}": studies.Estimator(
            "pml", variant=variant, bias=bias, variance=variance
        )
        for variant, bias in {"bb": "full", "northrop": "leave-out"}.items()
        for variance in ("paper", "stable")
    }
    study = studies.Study(
        ARMAX, estimators, tuning=[32, 64, 128, 256, 512], n=8192, replicates=4000, seed=73
    )
    frame = study.run().to_frame()
    for statistic in ("coverage", "variance_mse"):
        table = frame.pivot_table(statistic, ["estimator", "tuning"], "theta")
        print(f"{statistic}\n{table.round(3).to_string()}\n")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (paper, held_out, other_sizes, stable)}
    if len(sys.argv) != 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]]()
