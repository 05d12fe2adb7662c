"""The rules by which a simulation passes a law, fails it, or decides nothing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmlei.base import Floats, Note, spell
from theory._results.variance import AsymptoticVariance
from theory._results.verification import Check, Verdict
from theory._simulation.ladder import RATIO, STEPS_TO_GO, Ladder, Mean
from theory._simulation.series import KINDS

_STANDARD_ERRORS = 4
# For what drifts too slowly to be seen, as in ARCH, and for the bias of order 1/k.
UNSEEN_BIAS, _BIAS_TIMES_K = 0.03, 4
# θ̂ that rises faster than this from b/4 to b shows that the tail is not yet in charge, as with
# light Student noise. The variances then overshoot their limits, whichever way they are moving.
_SETTLED_RISE = 0.02
# A law passes only if every likely θ is within this factor of its own.
_FACTOR = 1.1
_LIKELY_STEPS, _LIKELY_ERRORS = 2.25, 3
# θ_b may pass its limit by this share of a large step, and then looks flat as it turns back.
_OVERSHOOT = 0.25
# Drifts: small enough to pass at once, to fail a law, and to pass after a look at longer blocks.
_FLAT, _SETTLED, _NEAR = 0.015, 0.03, 0.05
_WEAK = 0.15
AT_B, AT_4B = 2, 3


class Simulated(NamedTuple):
    fits: Floats
    """By series; b or b/4; kind of blocks; and the raw θ̂, θ̂ or the estimated variance."""
    ladder: Ladder
    """θ_b at the sizes of `rungs`."""
    n_blocks: int


class Judgement(NamedTuple):
    verdict: Verdict
    checks: tuple[Check, ...]
    notes: tuple[Note, ...]


def rungs(b: int) -> tuple[int, ...]:
    return max(b // RATIO**2, 2), b // RATIO, b, RATIO * b


def judge(
    variance: AsymptoticVariance, simulated: Simulated, look_further: Callable[[], Ladder]
) -> Judgement:
    """`look_further` simulates θ_b at the same sizes, with many more of the longest blocks."""
    ladder, theta = simulated.ladder, float(variance.theta)
    checks = _checks(variance, simulated, ladder, AT_B)
    if not math.isfinite(variance.error):
        return Judgement("inconclusive", checks, (Note("The law itself has not settled."),))
    cut_clusters = abs(ladder.corrected(AT_B).value / ladder.seen(AT_B).value - 1) > _FACTOR - 1
    if cut_clusters and not _is_too_low(theta, ladder, AT_B):
        return Judgement("inconclusive", checks, (_still_moving(ladder),))
    is_flat = all(ladder.drift(rung).beyond(2.5) <= _FLAT for rung in (AT_B, AT_4B))
    if is_flat and all(check.passed for check in checks) and _is_pinned(theta, ladder, AT_B):
        return Judgement("passed", checks, _weakness(checks, simulated.n_blocks))
    if ladder.drift(AT_4B).beyond(2) > _NEAR and not _is_too_low(theta, ladder, AT_4B):
        return Judgement("inconclusive", checks, (_still_moving(ladder),))
    return _second_look(variance, simulated, look_further())


def _second_look(variance: AsymptoticVariance, simulated: Simulated, ladder: Ladder) -> Judgement:
    theta, checks = float(variance.theta), _checks(variance, simulated, ladder, AT_4B)
    low, high = _likely(ladder, AT_4B)
    looked = Note(
        f"Further series with blocks of {ladder.sizes[AT_4B]:,} put θ at about {low:.3g} to "
        f"{high:.3g}."
    )
    drifts = [abs(ladder.drift(rung).value) for rung in (AT_B, AT_4B)]
    if all(check.passed for check in checks):
        if drifts[1] <= _NEAR and _is_pinned(theta, ladder, AT_4B):
            return Judgement("passed", checks, (*_weakness(checks, simulated.n_blocks), looked))
    elif max(drifts) <= _SETTLED or (not checks[0].passed and _is_too_low(theta, ladder, AT_4B)):
        return Judgement("failed", checks, (looked,))
    if any(ladder.drift(rung).beyond(2) > _FLAT for rung in (AT_B, AT_4B)):
        return Judgement("inconclusive", checks, (_still_moving(ladder),))
    text = (
        "The simulation can neither rule out the law nor show that its θ is within 10%. Raise "
        f"{spell('replicates')} or {spell('n_blocks')}."
    )
    return Judgement("inconclusive", checks, (Note(text), looked))


def _likely(ladder: Ladder, rung: int) -> tuple[float, float]:
    """Where θ lies if the drift fades as it does in most models."""
    centre, error = ladder.corrected(rung)
    to_go = _LIKELY_STEPS * ladder.drift(rung).value * ladder.seen(rung).value
    back = -_OVERSHOOT * ladder.drift(AT_B).value * ladder.seen(AT_B).value * (rung > AT_B)
    low = centre + min(to_go, back, 0) - _LIKELY_ERRORS * error
    high = centre + max(to_go, back, 0) + _LIKELY_ERRORS * error
    return min(max(low, 0), 1), min(max(high, 0), 1)


def _is_pinned(theta: float, ladder: Ladder, rung: int) -> bool:
    low, high = _likely(ladder, rung)
    return high / _FACTOR < theta < low * _FACTOR


def _is_too_low(theta: float, ladder: Ladder, rung: int) -> bool:
    """Whether θ_b is well above `theta`, and cannot be on its way there.

    One that rises may pass its limit by far before it turns, as in a persistent AR(1) with light
    Student noise. It does not start far above it, though.
    """
    if any(ladder.drift(j).value > 0 and ladder.drift(j).beyond(2) > _FLAT for j in (AT_B, rung)):
        return 2 * theta < min(ladder.seen(j).value for j in range(rung + 1))
    return theta * _FACTOR < _likely(ladder, rung)[0]


def _checks(
    variance: AsymptoticVariance, simulated: Simulated, ladder: Ladder, rung: int
) -> tuple[Check, ...]:
    fits, _, k = simulated
    raw, thetas, estimates = np.moveaxis(fits, -1, 0)
    rise = 1 - float(thetas[:, 1, 1].mean() / thetas[:, 0, 1].mean())
    drift = (STEPS_TO_GO + rung - AT_B) * ladder.drift(rung).beyond(2)
    # The variances go as θ², so they have twice its drift.
    unsettled = max(STEPS_TO_GO * (rise - _SETTLED_RISE), 2 * drift)

    def check(quantity: str, name: str, terms: Floats, step: float | None = None) -> Check:
        (value, error), shorter = Mean.of(terms[:, 0]), float(terms[:, 1].mean())
        low, high = value - _STANDARD_ERRORS * error, value + _STANDARD_ERRORS * error
        if step is not None:
            # A sample variance is skewed, and nearer to normal on the log scale.
            spread = _STANDARD_ERRORS * max(error / value, math.sqrt(2 / len(terms)))
            low, high = value * math.exp(-spread), value * math.exp(spread)
        to_go = [0, STEPS_TO_GO * (value - shorter if step is None else step)]
        if name == "theta":
            to_go.append(math.copysign(drift * value, ladder.drift(rung).value))
        share = UNSEEN_BIAS + _BIAS_TIMES_K / k + (0 if name == "theta" else unsettled)
        margin = share * abs(value) + float(variance.errors[name])
        low, high = low + min(to_go) - margin, high + max(to_go) + margin
        theory = float(getattr(variance, name))
        return Check(quantity, theory, value, error, shorter, max(low, 0.0), high)

    b, shorter = ladder.sizes[AT_B], ladder.sizes[AT_B - 1]
    counts = np.array([k, k * b // shorter])[:, None]
    squares = counts * (raw - raw.mean(axis=0)) ** 2 * len(fits) / (len(fits) - 1)
    checks = [check("mean estimate", "theta", thetas[:, :, 1])]
    for position, kind in enumerate(KINDS):
        estimated = check(f"estimated variance, {kind}", kind, estimates[:, :, position])
        # The estimates have the same limit as k Var(θ̂), and show its drift with far less noise.
        step = estimated.simulated - estimated.shorter_blocks
        checks += [check(f"k × variance, {kind}", kind, squares[:, :, position], step), estimated]
    return tuple(checks)


def _still_moving(ladder: Ladder) -> Note:
    seen = ", ".join(f"{ladder.seen(rung).value:.3g}" for rung in range(len(ladder.sizes)))
    sizes = ", ".join(map(str, ladder.sizes))
    return Note(
        f"The simulation is still far from its limit: blocks of {sizes} see θ as {seen}. "
        f"Use a larger {spell('block_size')}."
    )


def _weakness(checks: tuple[Check, ...], k: int) -> tuple[Note, ...]:
    estimated = checks[2]
    noise = _STANDARD_ERRORS * estimated.standard_error / estimated.simulated + _BIAS_TIMES_K / k
    text = (
        f"So small a simulation cannot see an error of {noise:.0%} in a variance. Use more "
        "replicates, or more blocks."
    )
    return (Note(text),) if noise >= _WEAK else ()
