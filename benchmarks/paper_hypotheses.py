"""Why some published cells of Section 7 differ from ours: each explanation, put to the test.

Run as: python benchmarks/paper_hypotheses.py [copula | intervals | table-2] [REPLICATES]
"""

import math
import sys
from functools import partial
from itertools import product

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
KINDS = ("disjoint", "sliding")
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


def variants_of_b(fits, b, *, over_n_plus_1, own_mean):
    """Berghaus and Bücher's estimates and standard errors, by series and kind of blocks.

    F̂ = rank / (n + 1) adds about 1/k to Ẑ. Centring the disjoint B̂ with the mean T̂ of the sliding
    Ẑ moves each by 2 (T̂_dj - T̂_sl), and so adds the square of that to σ̂².
    """
    means, k = 1 / fits[:, :2], N // b
    if over_n_plus_1:
        means = (N * means + b) / (N + 1)
    disjoint = fits[:, 2]
    sliding = disjoint - SLIDING_GAIN * means[:, 1] ** 2
    sliding += own_mean * 4 * (means[:, 0] - means[:, 1]) ** 2
    raw, sigma2 = 1 / means, np.maximum(np.column_stack((disjoint, sliding)), 0)
    return raw - (raw + raw**3 * sigma2) / k, raw**2 * np.sqrt(sigma2 / k)


def fits_of_b(model, replicates, rng):
    """For each block size and series: the raw disjoint and sliding estimates, and σ̂²_dj."""
    rows = []
    with pmlei.base.notes_only():
        for _ in range(replicates):
            x = pmlei.Sample(model.simulate(N, rng=rng))
            for b in design.BLOCK_SIZES:
                disjoint = pmlei.pml(x, b, blocks="disjoint")
                rows.append((disjoint.raw_theta, pmlei.pml(x, b).raw_theta, disjoint.sigma2))
    table = np.reshape(rows, (replicates, -1, 3))
    return dict(zip(design.BLOCK_SIZES, table.swapaxes(0, 1), strict=True))


def table_2(replicates):
    """The two changes were chosen to fit Table 2, so Table 1 is an independent test of them."""
    rng = np.random.default_rng(2)
    models = {name: design.MODELS[name] for name in published.COVERAGE_MODELS}
    fits = {name: fits_of_b(model, replicates, rng) for name, (model, _) in models.items()}
    for over_n_plus_1, own_mean in product((False, True), repeat=2):
        gaps, ratios = [], []
        for column, (name, (_, theta)) in enumerate(models.items()):
            errors = []
            for b, rows in fits[name].items():
                found, se = variants_of_b(rows, b, over_n_plus_1=over_n_plus_1, own_mean=own_mean)
                clipped = np.minimum(found, 1)
                errors.append(np.mean(((found if theta > 0.99 else clipped)[:, 1] - theta) ** 2))
                if b in published.COVERAGE["B sliding"]:
                    printed = [published.COVERAGE[f"B {kind}"][b][column] for kind in KINDS]
                    gaps.append((abs(clipped - theta) <= 1.96 * se).mean(axis=0) - printed)
            unclipped = published.MINIMAL_UNCLIPPED_MSE.get((name, "B sliding"))
            ratios.append(1000 * min(errors) / (unclipped or published.MINIMAL_MSE[name][0]))
        parts = (
            f"{kind} {math.sqrt((gap**2).mean()):.3f} ({abs(gap).max():.2f})"
            for kind, gap in zip(KINDS, np.transpose(gaps), strict=True)
        )
        print(f"ranks over n + 1: {over_n_plus_1}, own mean: {own_mean}: {', '.join(parts)}")
        print(f"  Table 1, ours / published: {np.round(ratios, 2)}, mean {np.mean(ratios):.3f}")


def coverage_tables(replicates):
    usual = {name: design.estimators()[name] for name in design.WITH_INTERVALS}
    hypotheses = {
        "as in pmlei study paper": usual,
        "centred before clipping, negative variance misses": with_interval(usual, None),
        "negative variance misses": with_interval(usual, no_interval_if_negative),
        "the θ̂ of B in the sliding term of N": both_blocks("N", other_theta_in_gain),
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
    return {f"{letter} {kind}": partial(function, blocks=kind) for kind in KINDS}


def run(models, estimators, sizes, replicates):
    study = studies.Study(models, estimators, tuning=sizes, n=N, replicates=replicates)
    return study.run().to_frame()


PARTS = {"copula": copula_rows, "intervals": coverage_tables, "table-2": table_2}

if __name__ == "__main__":
    counts = [int(word) for word in sys.argv[1:] if word.isdigit()] or [1000]
    for part in [word for word in sys.argv[1:] if not word.isdigit()] or PARTS:
        PARTS[part](counts[0])
