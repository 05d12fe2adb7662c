"""The verdicts of `theory.verify`, at its defaults, on right laws and on wrong ones.

    python benchmarks/theory_verdicts.py [--runs N] [--seed N] [MODEL ...]

Each run simulates a model once, and holds the series against its own law, against that law with θ
10% higher and 10% lower, and against any other laws listed. The shifted laws keep the relative
variances, which makes them the hardest to tell. MODEL is the start of a name, such as GARCH.
"""

import argparse
from collections import Counter
from dataclasses import replace
from functools import cache, partial

import numpy as np

import theory
from pmlei import models as m
from theory._estimators import PML
from theory._simulation.series import Simulator
from theory._simulation.verdict import judge
from theory._simulation.verify import default_block_size, simulate, simulate_further

K, REPLICATES = 256, 400
# Each model, its tail, and laws with the right θ but other variances.
CASES = [
    (m.GARCH(0.1, 0.85), "upper"),
    (m.GARCH(0.5, 0.45), "upper"),
    (m.GARCH(0.25, 0.7), "absolute"),
    (m.GARCH(0.1, 0.85, df=6), "upper"),
    (m.GARCH(0.05, 0.8, 0.2), "lower"),
    (m.ARMA(ma=[-0.8, 0.5], tail_index=2), "upper"),
    (m.ARMA([0.5, 0.3], tail_index=2), "upper"),
    (m.MaxARMA([0.5], [2]), "upper"),
    (m.LogisticMarkov(0.5), "upper"),
    (m.HuslerReissMarkov(0.5), "upper"),
    (m.StudentMarkov(0.5, 3), "upper"),
    (m.IID(), "upper"),
    (m.ARMAX(0.3), "upper"),
    (m.ARMAX(0.5), "upper", m.MovingMaxima([1, 1]), m.MovingMaxima([2, 1, 1])),
    (m.ARMAX(0.9), "upper"),
    (m.MovingMaxima([1, 1]), "upper", m.ARMAX(0.5)),
    (m.MovingMaxima([2, 1]), "upper", m.ARMAX(1 / 3)),
    (m.SquaredARCH(0.1), "upper"),
    (m.SquaredARCH(0.5), "upper"),
    (m.SquaredARCH(0.99), "upper"),
    (m.ARCH(0.1), "upper"),
    (m.ARCH(0.5), "upper"),
    (m.ARCH(0.99), "upper"),
    (m.ClaytonMarkov(0.23), "upper"),
    (m.ClaytonMarkov(1.06), "upper", m.ARMAX(0.6)),
    (m.ClaytonMarkov(1.9), "upper"),
    (m.AR1(-0.5), "upper"),
    (m.AR1(0.7, 4), "upper"),
    (m.AR1(0.5, 10), "upper"),
    (m.AR1(0.9, 3), "upper"),
    (m.GARCH(0.03, 0.9), "upper"),
    (m.GARCH(0.02, 0.97), "upper"),
    (m.GARCH(0.05, 0.94), "upper"),
]


def shifted(variance, factor):
    return replace(
        variance,
        theta=variance.theta * factor,
        disjoint=variance.disjoint * factor**2,
        sliding=variance.sliding * factor**2,
    )


def laws_against(model, tail, *others):
    right = theory.asymptotic_variance(model, tail=tail)
    laws = [("right", right), ("θ 10% off", shifted(right, 0.9))]
    if right.theta * 1.1 <= 1:
        laws.append(("θ 10% off", shifted(right, 1.1)))
    return laws + [("wrong variance", theory.asymptotic_variance(other)) for other in others]


def run(model, tail, b, rng):
    """The first series, and a function that simulates the further ones once."""
    simulator, quiet = Simulator.of(model, tail), lambda *_: None
    simulated = simulate(simulator, PML, b, K, REPLICATES, rng, quiet)
    return simulated, cache(partial(simulate_further, simulator, b, K, REPLICATES, rng, quiet))


def main(names, runs, seed):
    print("Passed / inconclusive / failed")
    for number, (model, tail, *others) in enumerate(CASES):
        if not repr(model).startswith(tuple(names) or ""):
            continue
        laws = laws_against(model, tail, *others)
        counts = {kind: Counter() for kind, _ in laws}
        b = default_block_size(laws[0][1].theta)
        for each in range(runs):
            series = run(model, tail, b, np.random.default_rng([seed, number, each]))
            for kind, variance in laws:
                counts[kind][judge(variance, *series).verdict] += 1
        cells = (
            f"{kind} {count['passed']}/{count['inconclusive']}/{count['failed']}"
            for kind, count in counts.items()
        )
        print(f"{model}, {tail}: {', '.join(cells)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--runs", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    main(**vars(parser.parse_args()))
