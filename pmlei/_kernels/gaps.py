"""The likelihood of the K-gaps and D-gaps models, which differ only in their statistics.

l(θ) = short · log(1 - θ exp(-θd)) + power · log θ - total · θ,  with d = 0 for K-gaps
"""

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel

_GRID = 50


@kernel
def count_times(times: Ints, limit: float) -> tuple[int, int, int]:
    """How many times are in (0, limit], how many are longer, and the sum of the longer."""
    positive = long = total = 0
    for time in times:
        positive += time > 0
        long += time > limit
        total += time * (time > limit)
    return positive - long, long, total


@kernel
def log_likelihood(theta: float, short: int, power: int, total: float, d: float) -> float:
    value = -total * theta
    if short:
        value += short * np.log1p(-theta * np.exp(-theta * d))
    if power:
        value += power * np.log(theta)
    return value


@kernel
def short_derivatives(theta: float, d: float) -> tuple[float, float, float]:
    """The first three derivatives of log(1 - θ exp(-θd))."""
    decay = np.exp(-theta * d)
    scale = decay / (1 - theta * decay)
    g1, g2, g3 = (
        scale * (1 - theta * d),
        scale * d * (theta * d - 2),
        scale * d * d * (3 - theta * d),
    )
    return -g1, -g2 - g1**2, -g3 - 3 * g1 * g2 - 2 * g1**3


@kernel
def time_derivatives(
    theta: float, times: Ints, rates: Floats, limit: float, shift: float, censored: bool
) -> Floats:
    """The first three derivatives of the log-likelihood of each time that enters it, by rows."""
    terms, count = np.empty((times.size, 3)), 0
    power = 1.0 if censored else 2.0
    for i in range(times.size):
        if times[i] > limit:
            score = power / theta - rates[i] * (times[i] - shift)
            terms[count] = score, -power / theta**2, 2 * power / theta**3
        elif times[i] > 0 and not censored:
            terms[count] = short_derivatives(theta, rates[i] * (limit - shift))
        else:
            continue
        count += 1
    return terms[:count]


@kernel
def information_matrix_statistic(terms: Floats) -> float:
    """From the rows of `time_derivatives`. NaN if the statistic's variance is not positive."""
    excess = slope = curvature = variance = 0.0
    for i in range(len(terms)):
        excess += terms[i, 0] ** 2 + terms[i, 1]
        slope += 2 * terms[i, 0] * terms[i, 1] + terms[i, 2]
        curvature += terms[i, 1]
    for i in range(len(terms)):
        variance += (terms[i, 0] ** 2 + terms[i, 1] + slope / curvature * terms[i, 0]) ** 2
    return excess**2 / variance if variance > 0 else np.nan


@kernel
def maximise(short: int, power: int, total: float, d: float) -> float:
    """The θ in [0, 1] with the largest likelihood, or the smaller of two such."""
    if short == 0:
        return 1.0 if power >= total else power / total
    if power == 0:
        return 0.0
    if d == 0:
        # The smaller root of a quadratic, in the form that needs no division by `total`.
        middle = short + power + total
        return float(2 * power / (middle + np.sqrt(middle**2 - 4 * power * total)))
    tops = peaks(short, power, total, d)
    heights = np.array([log_likelihood(theta, short, power, total, d) for theta in tops])
    # With total = power · d the two are equally high, and rounding must not choose between them.
    return float(tops[heights >= heights.max() - 1e-9][0])


@kernel
def peaks(short: int, power: int, total: float, d: float) -> Floats:
    """The local maxima in (0, 1], if `power` and `d` are positive. A large d can give two."""

    def rises(theta: float) -> bool:
        return short * short_derivatives(theta, d)[0] + power / theta > total

    # The short times' term varies on the scale of 1/d.
    steps = _GRID * int(np.ceil(min(d, 100.0)))
    found, was_rising = [], True
    for i in range(1, steps + 1):
        low, high = (i - 1) / steps, i / steps
        is_rising = rises(high)
        if was_rising and not is_rising:
            for _ in range(60):
                middle = (low + high) / 2
                low, high = (middle, high) if rises(middle) else (low, middle)
            found.append(high)
        was_rising = is_rising
    if was_rising:
        found.append(1.0)
    return np.array(found)
