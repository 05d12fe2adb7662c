"""Hold a law's theory against the estimators on simulated series."""

import math
from functools import partial
from typing import Any

import numpy as np

from pmlei.base import (
    ArgumentError,
    Progress,
    Sample,
    Seed,
    check_choice,
    check_rng,
    check_whole,
    reporting,
)
from pmlei.models import Model
from theory._estimators import Estimator, estimator_named
from theory._laws.law import TAILS, Law, Tail
from theory._laws.models import LAWS, law_of
from theory._results.verification import Verification
from theory._simulation.ladder import RATIO, Ladder
from theory._simulation.series import KINDS, Simulator, fit, part_of, thetas
from theory._simulation.variance_estimates import VarianceEstimates
from theory._simulation.verdict import AT_4B, UNSEEN_BIAS, Simulated, judge, rungs
from theory._variance import asymptotic_variance

# These give θ to about 0.3%.
_MOST_FURTHER_BLOCKS = 2**16


def verify(
    law: Law | Model,
    model: Any = None,
    *,
    tail: Tail = "upper",
    estimator: str = "pml",
    p: float = 2,
    block_size: int | None = None,
    n_blocks: int = 256,
    replicates: int = 400,
    rng: Seed = 0,
    progress: Progress | bool | None = None,
) -> Verification:
    """Check by simulation that `law` gives the θ and the variances of `model`.

    Five things are simulated: the mean of θ̂, and for each kind of blocks both k Var(θ̂) and the
    mean of the variance estimates θ̂⁴σ̂². Each gives a range for its limit, which allows for Monte
    Carlo error and for the bias from finite b and k. The law passes if it lies in all five ranges,
    and θ is shown to be within 10% of its own. It fails only if θ̂ has settled, or is moving away
    from it. Otherwise the verdict is "inconclusive". Where the first series do not give a clear
    pass, further ones with blocks four times as long may be simulated.

    Parameters
    ----------
    law : pmlei.models.Model or Law
        With numbers for its parameters.
    model : pmlei.models.Model or function, optional
        The source of the data, if that is not `law` itself. A function is called as
        `model(n, rng)`, and returns n values of a stationary series.
    tail : {"upper", "lower", "absolute"}
        The extremes of X, of -X or of |X|. A law from `from_tail_chain` or the like is taken to be
        of that tail. One named after a model, such as `armax`, has its own law for each tail.
    estimator : {"pml", "cfg", "madogram", "root"}
    p : float
        The order of the root, for "root".
    block_size : int, optional
        b. By default the first power of two from 1024 to 16384 that is at least 256/θ.
    n_blocks : int
        k, the number of blocks in each series.
    replicates : int
        The number of series.
    rng : int, Generator or None
        The seed. The default gives the same result each time.
    progress : function or bool, optional
        Called as `progress(series_done, series_needed)`. True shows a bar.

    Returns
    -------
    Verification

    Examples
    --------
    >>> import pmlei, theory
    >>> small = {"block_size": 128, "replicates": 50}
    >>> theory.verify(pmlei.models.ARMAX(0.5), **small).verdict
    'passed'
    >>> theory.verify(theory.armax(0.5), pmlei.models.ARMAX(0.3), **small).verdict
    'failed'
    """
    chosen, kind = law_of(law, numeric=True), estimator_named(estimator, p)
    if model is None and type(law) not in LAWS:
        raise ArgumentError(
            f"{chosen} needs both a law and a model to hold it against: verify(law, model)",
            argument="model",
        )
    simulator = Simulator.of(law if model is None else model, check_choice("tail", tail, TAILS))
    k = check_whole("n_blocks", n_blocks, minimum=32)
    replicates = check_whole("replicates", replicates, minimum=30)
    b = None if block_size is None else check_whole("block_size", block_size, minimum=16)
    generator = check_rng(rng)
    own_tail = "upper" if chosen._other_tails is None else tail
    variance = asymptotic_variance(chosen, tail=own_tail, estimator=estimator, p=p, rng=generator)
    b = b or default_block_size(float(variance.theta))
    with reporting("Series", progress) as report:
        simulated = simulate(simulator, kind, b, k, replicates, generator, report)
        further = partial(simulate_further, simulator, b, k, replicates, generator, report)
        verdict, checks, notes = judge(variance, simulated, further)
    if ties := simulator.ties(UNSEEN_BIAS):
        verdict, notes = "inconclusive", ties
    return Verification(
        verdict=verdict,
        variance=variance,
        model=simulator.name + TAILS[tail],
        block_size=b,
        n_blocks=k,
        replicates=replicates,
        notes=notes,
        _checks=checks,
    )


def default_block_size(theta: float) -> int:
    return 1 << min(max(math.ceil(math.log2(256 / theta)), 10), 14)


def simulate(
    simulator: Simulator,
    estimator: Estimator,
    b: int,
    k: int,
    replicates: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Simulated:
    sizes = rungs(b)
    estimates = {size: VarianceEstimates(estimator, size) for size in (b, b // RATIO)}

    def statistics(series: Sample) -> list[float]:
        found = thetas(series, sizes)
        for size, collected in estimates.items():
            fits = [fit(series, size, kind, estimator) for kind in KINDS]
            collected.add(series, fits)
            found += [value for each in fits for value in (each.raw_theta, each.unclipped_theta)]
        return found

    table = simulator.measure(statistics, k * b, replicates, rng, progress)
    variances = np.stack([collected.table() for collected in estimates.values()], axis=1)
    pairs = table[:, len(sizes) :].reshape(*variances.shape, 2)
    fits = np.concatenate((pairs, variances[..., None]), axis=-1)
    return Simulated(fits, Ladder(sizes, table[:, : len(sizes)]), k)


def simulate_further(
    simulator: Simulator, b: int, k: int, done: int, rng: np.random.Generator, progress: Progress
) -> Ladder:
    sizes = rungs(b)
    replicates = max(min(RATIO * done, _MOST_FURTHER_BLOCKS // k), 30)
    report = part_of(progress, done, done + replicates)
    n = k * sizes[AT_4B]
    return Ladder(
        sizes, simulator.measure(partial(thetas, sizes=sizes), n, replicates, rng, report)
    )
