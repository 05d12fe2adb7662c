"""How often `theory.verify`, at its defaults, fails a right law and a wrong one.

    python benchmarks/theory_verdicts.py [RUNS [MODEL ...]]

Each model is simulated for RUNS independent runs (2 if left out), and each run is held against the
model's own law and against wrong ones. For a finer rate, 1,000 further runs are resampled from the
pooled series; they share the pool's own error, which raises the false alarms a little. MODEL is the
start of a name, such as AR1, and picks the models to run.
"""

import sys

import numpy as np

import theory
from pmlei.models import AR1, ARCH, ARMAX, IID, ClaytonMarkov, MovingMaxima, SquaredARCH
from theory._verify import default_block_size, fit_series, judge

K, REPLICATES, RESAMPLES = 256, 400, 1000
# Each model, its law, and wrong laws. Those of moving maxima and Clayton have the right θ.
CASES = [
    (ARMAX(0.3), theory.armax(0.3), theory.armax(0.5), theory.armax(0.4)),
    (ARMAX(0.5), theory.armax(0.5), theory.moving_maxima([1, 1]), theory.moving_maxima([2, 1, 1])),
    (MovingMaxima([1, 1]), theory.moving_maxima([1, 1]), theory.armax(0.5)),
    (MovingMaxima([2, 1]), theory.moving_maxima([2, 1]), theory.armax(1 / 3)),
    (IID(), theory.iid(), theory.armax(0.1)),
    (SquaredARCH(0.1), theory.squared_arch(0.1)),
    (SquaredARCH(0.5), theory.squared_arch(0.5), theory.arch(0.5)),
    (ARCH(0.1), theory.arch(0.1)),
    (ARCH(0.5), theory.arch(0.5)),
    (ARCH(0.99), theory.arch(0.99)),
    (ClaytonMarkov(0.23), theory.clayton_markov(0.23)),
    (ClaytonMarkov(1.06), theory.clayton_markov(1.06), theory.armax(0.6)),
    (ClaytonMarkov(1.9), theory.clayton_markov(1.9)),
    (AR1(0.7, 4), theory.ar1(0.7, 4)),
    (AR1(-0.5), theory.ar1(-0.5), theory.ar1(0.5)),
    (AR1(0.5, 10), theory.ar1(0.5, 10)),
    (AR1(0.9, 3), theory.ar1(0.9, 3)),
    (SquaredARCH(0.99), theory.squared_arch(0.99)),
    (ARMAX(0.9), theory.armax(0.9)),
]


def fails(variance, fits, b):
    return not all(check.passed for check in judge(variance, fits, b, K))


def main(runs=2, *names):
    runs = int(runs)
    print(f"{'data':<34}{'law':<42}{'':<7}{'runs failed':>12}{'resampled':>11}")
    for seed, (model, *laws) in enumerate(CASES):
        if not repr(model).startswith(names or ""):
            continue
        rng = np.random.default_rng(seed)
        variances = [theory.asymptotic_variance(law) for law in laws]
        b = default_block_size(float(variances[0].theta))
        pool = np.array(
            [fit_series(model.simulate(K * b, rng=rng), b, K) for _ in range(runs * REPLICATES)]
        )
        picks = rng.integers(len(pool), size=(RESAMPLES, REPLICATES))
        for position, variance in enumerate(variances):
            failed = sum(fails(variance, fits, b) for fits in np.split(pool, runs))
            rate = np.mean([fails(variance, pool[pick], b) for pick in picks])
            kind = "wrong" if position else "right"
            row = f"{model!r:<34}{variance.law:<42}{kind:<7}{f'{failed}/{runs}':>12}{rate:>11.1%}"
            print(row, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
