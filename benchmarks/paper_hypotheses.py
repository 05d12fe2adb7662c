"""Why some published cells of Section 7 differ from ours: each explanation, put to the test.

Run as: python benchmarks/paper_hypotheses.py [REPLICATES]
"""

import math
import sys
from functools import partial

import numpy as np
import pandas as pd

import pmlei
from pmlei import studies
from pmlei._estimators.blocks.variance import SLIDING_GAIN
from pmlei._kernels.recursions import linear_recursion
from pmlei.results._uncertainty import Wald
from pmlei.studies._paper import design, published
from pmlei.studies._paper.comparison import compare

N = 8192
COPULA = {name: pair for name, pair in design.MODELS.items() if name.startswith("Clayton")}


def bivariate_chain(n, rng, v):
    """One component of a chain of pairs, in which two successive pairs have a Clayton copula.

    On the scale S = (1 - U)^-v - 1, Clayton variables are exponentials over one gamma frailty.
    Given a pair, the frailty is gamma with shape 1/v + 2 and rate 1 + S₁ + S₂. Two successive
    values of one component have the same copula as in `ClaytonMarkov`, but are not a Markov chain.
    """
    shocks = rng.standard_exponential((n, 2)) / rng.gamma(1 / v + 2, size=(n, 1))
    sums = shocks.sum(axis=1)
    totals = linear_recursion(rng.gamma(2) / rng.gamma(1 / v), sums, sums.copy())
    return totals * shocks[:, 0] / sums


def tail_chain_theta(v, width, paths=200_000, steps=150):
    """θ = E (1 - maxₜ Wₜ)₊ for a component of a Clayton chain of `width` components."""
    rng = np.random.default_rng(1)
    total = 1 + rng.gamma(width - 1, size=paths) / rng.gamma(1 / v + 1, size=paths)
    largest = np.zeros(paths)
    for _ in range(steps):
        shocks = rng.standard_exponential((width, paths)) / rng.gamma(1 / v + width, size=paths)
        largest, total = np.maximum(largest, total * shocks[0]), total * shocks.sum(axis=0)
    return float(np.maximum(1 - largest ** (1 / v), 0).mean())


def copula_rows(replicates):
    chains = [model for model, _ in COPULA.values()]
    quoted = [theta for _, theta in COPULA.values()]
    exact = [tail_chain_theta(chain.v, width=1) for chain in chains]
    hypotheses = {
        "as in pmlei study paper": (chains, quoted),
        "parameters in the order printed": (chains[::-1], quoted),
        "θ from the tail chain": (chains, exact),
        "Clayton, not survival Clayton": (
            [lambda n, rng, chain=chain: -chain.simulate(n, rng=rng) for chain in chains],
            quoted,
        ),
        "one component of a bivariate chain": (
            [partial(bivariate_chain, v=chain.v) for chain in chains],
            quoted,
        ),
    }
    estimators = {name: design.estimators()[name] for name in design.COMPARED}
    for label, (models, thetas) in hypotheses.items():
        named = dict(zip(COPULA, zip(models, thetas, strict=True), strict=True))
        frame = run(named, estimators, design.BLOCK_SIZES, replicates)
        cells = pd.DataFrame(compare(frame)).query("statistic == 'mse'")
        ratio = math.exp(np.log(cells["ours"] / cells["published"]).abs().median())
        print(f"{label}: {cells['agrees'].sum()} of {len(cells)} agree, median ratio {ratio:.2f}")
    print(cells[["model", "estimator", "ours", "published", "agrees"]].round(2).to_string())
    print("θ of the Markov chain:", np.round(exact, 3))
    print("θ of that component:", np.round([tail_chain_theta(c.v, width=2) for c in chains], 3))


def no_interval_if_negative(fit, level):
    return Wald(fit.theta, fit.se).limits(level, "normal")


def other_theta_in_gain(x, b, blocks):
    """Northrop's estimator, with the other variant's θ̂ in the term that Section 4 subtracts."""
    fit = pmlei.pml(x, b, blocks=blocks, variant="northrop", bias="leave-out", variance="exdex-bb")
    return fit.theta, 0.0 if np.isnan(fit.se) else fit.se


def ranks_over_n_plus_1(x, b, blocks):
    """Berghaus and Bücher's estimator with F̂ = rank / (n + 1), which adds about 1/k to Ẑ."""
    raw = (N + 1) / (N / pmlei.pml(x, b, blocks=blocks).raw_theta + b)
    se, sigma2 = _se_and_sigma2(x, b, blocks, raw)
    return min(raw - (raw + raw**3 * sigma2) * b / N, 1), se


def _se_and_sigma2(x, b, blocks, raw):
    gain = SLIDING_GAIN / raw**2 if blocks == "sliding" else 0
    sigma2 = max(pmlei.pml(x, b, blocks="disjoint").sigma2 - gain, 0)
    return raw**2 * math.sqrt(sigma2 * b / N), sigma2


def coverage_tables(replicates):
    usual = {name: design.estimators()[name] for name in design.WITH_INTERVALS}
    hypotheses = {
        "as in pmlei study paper": usual,
        "centred before clipping, negative variance misses": with_interval(usual, None),
        "negative variance misses": with_interval(usual, no_interval_if_negative),
        "the θ̂ of B in the sliding term of N": both_blocks("N", other_theta_in_gain),
        "ranks over n + 1": both_blocks("B", ranks_over_n_plus_1),
    }
    models = {name: design.MODELS[name] for name in published.COVERAGE_MODELS}
    frames = {
        label: run(models, estimators, published.COVERAGE["B sliding"], replicates)
        for label, estimators in hypotheses.items()
    }
    frames["negative variance left out"] = frames["negative variance misses"].eval(
        "coverage = coverage * fits / (fits - no_interval)"
    )
    print("Root mean square and largest difference from the published coverage:")
    for label, frame in frames.items():
        cells = pd.DataFrame(compare(frame)).query("table > 1")
        gaps = (cells["ours"] - cells["published"]).abs().groupby(cells["estimator"])
        parts = (f"{name} {math.sqrt((g**2).mean()):.3f} ({g.max():.2f})" for name, g in gaps)
        print(f"{label}: {', '.join(parts)}")


def with_interval(estimators, rule):
    return {
        name: studies.Estimator("pml", interval=rule, **estimator._options)
        for name, estimator in estimators.items()
    }


def both_blocks(letter, function):
    return {f"{letter} {kind}": partial(function, blocks=kind) for kind in ("disjoint", "sliding")}


def run(models, estimators, sizes, replicates):
    study = studies.Study(models, estimators, tuning=sizes, n=N, replicates=replicates)
    return study.run().to_frame()


if __name__ == "__main__":
    replicates = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    copula_rows(replicates)
    coverage_tables(replicates)
