"""θ and the variances from nothing but simulated series."""

import math
from typing import NamedTuple

import numpy as np

from pmlei.base import Floats, Note, Progress, Sample
from theory._errors import PrecisionWarning
from theory._estimators import Estimator
from theory._numerical.bounded import Bounded
from theory._simulation.ladder import STEPS_TO_GO, Ladder, Mean
from theory._simulation.series import KINDS, Simulator, enough_of, fit
from theory._simulation.variance_estimates import VarianceEstimates

COLUMNS = ("theta", *KINDS)
_STANDARD_ERRORS = 4
_FLAT = 0.005
# A step that is measured less well than this could hide a drift.
_MOST_NOISE = 0.015
# For drift too slow to be seen, in θ and in the variances.
_UNSEEN_BIAS = {"theta": 0.01, "disjoint": 0.03, "sliding": 0.03}


class Design(NamedTuple):
    simulator: Simulator
    sizes: tuple[int, ...]
    n_blocks: int
    replicates: int


class Limit(NamedTuple):
    found: dict[str, Bounded]
    standard_errors: dict[str, float]
    block_size: int
    settled: bool
    ladders: dict[str, Ladder]
    notes: tuple[Note, ...]


def simulated_limit(
    design: Design, estimator: Estimator, rng: np.random.Generator, progress: Progress
) -> Limit:
    simulator, sizes, k, replicates = design
    estimates = {b: VarianceEstimates(estimator, b) for b in sizes}

    def statistics(series: Sample, b: int) -> list[float]:
        fits = [fit(series, b, kind) for kind in KINDS]
        estimates[b].add(series, fits)
        return [fits[1].unclipped_theta, _dispersion(series.values, b)]

    table = simulator.measure(
        lambda series: [statistics(enough_of(series, b), b) for b in sizes],
        k * sizes[-1],
        replicates,
        rng,
        progress,
    )
    variances = np.stack([collected.table() for collected in estimates.values()], axis=1)
    columns = (table[..., 0], variances[..., 0], variances[..., 1])
    ladders = {name: Ladder(sizes, each) for name, each in zip(COLUMNS, columns, strict=True)}
    ties = simulator.ties(_UNSEEN_BIAS["theta"] / 2)
    first_flat = None if ties else _settled_rung(ladders["theta"])
    settled, rung = (False, len(sizes) - 1) if first_flat is None else (True, first_flat)
    draws = {name: each.draws(rung, corrected=settled) for name, each in ladders.items()}
    theta = min(float(draws["theta"].mean()), 1.0)
    if settled:
        blocks = k * sizes[-1] // sizes[rung]
        bounds = {name: _bound(ladders, name, rung, blocks) for name in COLUMNS}
    else:
        bounds = dict.fromkeys(KINDS, math.inf) | {"theta": max(theta, 1 - theta)}
    found = {"theta": Bounded(theta, bounds["theta"])}
    for kind in KINDS:
        found[kind] = Bounded(float(draws[kind].mean()), bounds[kind])
        sigma2 = found[f"sigma2_{kind}"] = _over_fourth_power(found[kind], found["theta"])
        # The delta method.
        draws[f"sigma2_{kind}"] = draws[kind] / theta**4 - 4 * sigma2.value / theta * draws["theta"]
    errors = {name: Mean.of(each).error for name, each in draws.items()}
    found["square"] = Bounded(Ladder(sizes, table[..., 1]).corrected(rung).value / theta, 0)
    notes = ties or (_account(design, ladders["theta"], first_flat),)
    return Limit(found, errors, sizes[rung], settled, ladders, notes)


def _dispersion(x: Floats, b: int) -> float:
    """θ E[ζ₁²]: the variance of a block's number of exceedances, where their mean is 1."""
    k = x.size // b
    counts = (x[: k * b] > np.partition(x[: k * b], -k - 1)[-k - 1]).reshape(k, b).sum(axis=1)
    return float(counts.var(ddof=1))


def _settled_rung(ladder: Ladder) -> int | None:
    """The first size at which θ stops drifting, if every longer one, and one at least, agrees."""
    last = len(ladder.sizes) - 1
    for rung in range(2, last):
        step = ladder.drift(rung)
        is_flat = step.beyond(2) <= _FLAT and step.error <= _MOST_NOISE
        if is_flat and all(ladder.drift(j).beyond(3) <= _FLAT for j in range(rung + 1, last + 1)):
            return rung if ladder.corrected(rung).value > ladder.seen(rung).value / 2 else None
    return None


def _bound(ladders: dict[str, Ladder], name: str, rung: int, n_blocks: int) -> float:
    value, error = ladders[name].corrected(rung)
    drift = max(abs(ladders["theta"].drift(rung).value), ladders["theta"].drift(rung + 1).beyond(1))
    share = _UNSEEN_BIAS[name] + STEPS_TO_GO * drift
    if name != "theta":
        # The variances go as θ², and their estimates are low where the blocks are few.
        share += STEPS_TO_GO * (drift + abs(ladders[name].drift(rung).value)) + 20 / n_blocks
    return _STANDARD_ERRORS * error + share * abs(value)


def _over_fourth_power(variance: Bounded, theta: Bounded) -> Bounded:
    value, least = variance.value / theta.value**4, theta.ends[0]
    return Bounded(value, variance.ends[1] / least**4 - value if least > 0 else math.inf)


def _account(design: Design, ladder: Ladder, rung: int | None) -> Note:
    sizes, last = design.sizes, len(design.sizes) - 1
    source = f"{design.replicates} series of {design.n_blocks * sizes[-1]:,} values"
    if rung is not None:
        return Note(
            f"The values have settled: θ stays put from blocks of {sizes[rung]:,} to blocks of "
            f"{sizes[-1]:,}, in {source}. Dependence over a longer range would not be seen."
        )
    seen = ", ".join(f"{ladder.seen(j).value:.3f}" for j in range(last - 2, last + 1))
    return Note(
        f"The values have not settled, so the limit is not known: the three longest block sizes "
        f"see θ as {seen}, in {source}. What is shown holds for blocks of {sizes[-1]:,} only. "
        "Raise longest_block or replicates, or use the model's law.",
        PrecisionWarning,
    )
