"""Hold a law's theory against the estimators on simulated series."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pmlei._estimators.blocks.blocking import Blocks
from pmlei._estimators.blocks.pml import pml
from pmlei.base import (
    Floats,
    InputError,
    Note,
    Seed,
    as_sample,
    check_rng,
    check_whole,
    notes_only,
    seeded,
)
from theory._laws.law import Law
from theory._laws.models import law_of
from theory._results.variance import AsymptoticVariance
from theory._results.verification import Check, Verification
from theory._variance import asymptotic_variance

_KINDS: tuple[Blocks, ...] = ("disjoint", "sliding")
_STANDARD_ERRORS = 4
# A bias that falls like b^-0.2 has this many times its last step, from b/4 to b, still to go.
_STEPS_TO_GO = 3
# For what drifts too slowly to be seen, as in ARCH, and for the bias of order 1/k.
_UNSEEN_BIAS, _BIAS_TIMES_K = 0.03, 4
# θ̂ that rises faster than this from b/4 to b shows that the tail is not yet in charge, as with
# light Student noise. The variances then overshoot their limits, whichever way they are moving.
_SETTLED_RISE = 0.02
_WEAK = 0.15


def verify(
    law: Law,
    model: Any,
    *,
    block_size: int | None = None,
    n_blocks: int = 256,
    replicates: int = 400,
    rng: Seed = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """Check by simulation that `law` gives the θ and the variances of `model`.

    Five things are simulated: the mean of θ̂, and for each kind of blocks both k Var(θ̂) and the
    mean of the variance estimates θ̂⁴σ̂². Each differs from its limit by Monte Carlo error and by
    a bias from finite b and k. So the limit may lie within four standard errors and 3% + 4/k of
    the simulated value, and further on by three times the step that it took from b/4 to b.
    While θ̂ still rises with b, the variances get more room on both sides.

    Parameters
    ----------
    law : Law
        With numbers for its parameters.
    model : pmlei.models.Model or function
        A function is called as `model(n, rng)`, and returns n values of a stationary series.
    block_size : int, optional
        b. By default the first power of two from 1024 to 16384 that is at least 256/θ.
    n_blocks : int
        k, the number of blocks in each series.
    replicates : int
        The number of series.
    rng : int, Generator or None
        The seed. The default gives the same result each time.
    progress : function, optional
        Called as `progress(done, replicates)`.

    Returns
    -------
    Verification

    Examples
    --------
    >>> import pmlei, theory
    >>> small = {"block_size": 128, "replicates": 50}
    >>> theory.verify(theory.armax(0.5), pmlei.models.ARMAX(0.5), **small).passed
    True
    >>> theory.verify(theory.armax(0.5), pmlei.models.ARMAX(0.3), **small).passed
    False
    """
    law = law_of(law, numeric=True)
    name, draw = _simulator(model)
    k = check_whole("n_blocks", n_blocks, minimum=32)
    replicates = check_whole("replicates", replicates, minimum=30)
    b = None if block_size is None else check_whole("block_size", block_size, minimum=16)
    generator = check_rng(rng)
    variance = asymptotic_variance(law, rng=generator)
    b = b or default_block_size(float(variance.theta))
    fits = np.empty((replicates, 2, len(_KINDS), 2))
    for done in range(replicates):
        fits[done] = fit_series(draw(generator, k * b), b, k)
        if progress:
            progress(done + 1, replicates)
    checks = judge(variance, fits, b, k)
    return Verification(
        variance=variance,
        model=name,
        block_size=b,
        n_blocks=k,
        replicates=replicates,
        notes=_notes(checks, k),
        _checks=checks,
    )


def default_block_size(theta: float) -> int:
    return 1 << min(max(math.ceil(math.log2(256 / theta)), 10), 14)


def _simulator(model: Any) -> tuple[str, Callable[..., Any]]:
    if isinstance(model, type):
        raise InputError(f"model must be an instance, as in {model.__name__}(...), not the class")
    usage = "model(n, rng) or one of pmlei.models"
    draw, _ = seeded("model", getattr(model, "simulate", model), usage, range(1, 2))
    return getattr(model, "__name__", None) or repr(model), draw


def fit_series(x: Any, b: int, k: int) -> list[list[tuple[float, float]]]:
    """θ̂ and θ̂⁴σ̂², for each kind of blocks, at b and at b/4."""
    series = as_sample(x, missing="raise")
    if series.n != k * b:
        raise InputError(f"the model was asked for {k * b} values, and returned {series.n}")
    with notes_only():
        fits = [[pml(series, size, blocks=kind) for kind in _KINDS] for size in (b, b // 4)]
    if any(math.isinf(fit.raw_theta) for row in fits for fit in row):
        raise InputError("every block of the model's series has the same maximum: it has ties")
    return [[(fit.raw_theta, fit.raw_theta**4 * fit.sigma2) for fit in row] for row in fits]


def judge(variance: AsymptoticVariance, fits: Floats, b: int, k: int) -> tuple[Check, ...]:
    """`fits` is indexed by replicate, block size, kind of blocks, and θ̂ or its variance."""

    def check(quantity: str, name: str, terms: Floats, step: float | None = None) -> Check:
        theory = float(getattr(variance, name))
        value, shorter = terms.mean(axis=0).tolist()
        error = float(terms[:, 0].std(ddof=1)) / math.sqrt(len(terms))
        low, high = value - _STANDARD_ERRORS * error, value + _STANDARD_ERRORS * error
        if step is not None:
            # A sample variance is skewed, and nearer to normal on the log scale.
            spread = _STANDARD_ERRORS * max(error / value, math.sqrt(2 / len(terms)))
            low, high = value * math.exp(-spread), value * math.exp(spread)
        to_go = _STEPS_TO_GO * (value - shorter if step is None else step)
        share = _UNSEEN_BIAS + _BIAS_TIMES_K / k + (0 if name == "theta" else overshoot)
        margin = share * abs(value) + float(variance.errors[name])
        low, high = low + min(to_go, 0) - margin, high + max(to_go, 0) + margin
        return Check(quantity, theory, value, error, shorter, max(low, 0.0), high)

    thetas, estimates = fits[..., 0], fits[..., 1]
    if (thetas == thetas[0]).all():
        raise InputError("the model returned the same series each time: it must draw from rng")
    rise = 1 - float(thetas[:, 1, 1].mean() / thetas[:, 0, 1].mean())
    overshoot = _STEPS_TO_GO * max(rise - _SETTLED_RISE, 0)
    counts = np.array([k, k * b // (b // 4)])[:, None]
    squares = counts * (thetas - thetas.mean(axis=0)) ** 2 * len(fits) / (len(fits) - 1)
    checks = [check("mean estimate", "theta", thetas[:, :, 1])]
    for position, kind in enumerate(_KINDS):
        estimated = check(f"estimated variance, {kind}", kind, estimates[:, :, position])
        # The estimates have the same limit as k Var(θ̂), and show its drift with far less noise.
        step = estimated.simulated - estimated.shorter_blocks
        checks += [check(f"k × variance, {kind}", kind, squares[:, :, position], step), estimated]
    return tuple(checks)


def _notes(checks: tuple[Check, ...], k: int) -> tuple[Note, ...]:
    """The reasons, if any, why a law that is far off could pass."""
    theta, _, estimated, *_ = checks
    notes = []
    if _STEPS_TO_GO * abs(theta.simulated - theta.shorter_blocks) >= _WEAK * theta.simulated:
        notes.append(
            f"The mean of θ̂ still moves with the block size, from {theta.shorter_blocks:.3g} to "
            f"{theta.simulated:.3g}, so this verdict is weak. Use a larger block size."
        )
    noise = _STANDARD_ERRORS * estimated.standard_error / estimated.simulated + _BIAS_TIMES_K / k
    if noise >= _WEAK:
        notes.append(
            f"So small a simulation cannot see an error of {noise:.0%} in a variance, so this "
            "verdict is weak. Use more replicates, or more blocks."
        )
    return tuple(map(Note, notes))
