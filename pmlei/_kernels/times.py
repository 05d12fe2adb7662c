"""The times between exceedances, and the estimates that need nothing else.

A time of 0 marks a *cut*: the two exceedances lie in different stretches.
"""

import numpy as np

from pmlei._kernels.arrays import Bools, Floats, Ints
from pmlei._kernels.compile import kernel


@kernel
def split_times(positions: Ints, stretches: Ints) -> tuple[Ints, Ints, int]:
    """The times between exceedances, the two ends of each stretch with one, and the idle length."""
    between = np.zeros(positions.size - 1, np.int64)
    ends = np.empty(2 * len(stretches), np.int64)
    n_ends = idle = i = 0
    for s in range(len(stretches)):
        start, stop = stretches[s, 0], stretches[s, 1]
        if i == positions.size or positions[i] >= stop:
            idle += stop - start
            continue
        ends[n_ends] = positions[i] - start
        while i + 1 < positions.size and positions[i + 1] < stop:
            between[i] = positions[i + 1] - positions[i]
            i += 1
        ends[n_ends + 1] = stop - 1 - positions[i]
        n_ends += 2
        i += 1
    return between, ends[:n_ends], idle


@kernel
def intervals_theta(times: Ints, truncation: float) -> float:
    """Ferro and Segers's estimate, before clipping, corrected by a `truncation_factor`."""
    count = total = longest = 0
    squares = 0.0
    for time in times:
        count += time > 0
        total += time
        squares += float(time) * time
        longest = max(longest, time)
    if count == 0:
        return 1.0
    if longest <= 2 and count < times.size:
        # The stretches show no time between clusters, and the next formula would give 1 or more.
        theta = 0.0
    elif longest <= 2:
        theta = 2 * float(total) ** 2 / (count * squares)
    else:
        theta = 2 * float(total - count) ** 2 / (count * (squares - 3 * total + 2 * count))
    return _count_cuts(theta / truncation, count, times.size)


@kernel
def truncation_factor(stretches: Ints, cluster_rate: float) -> float:
    """2 (E T)² / E T² for the times between clusters that fit within the stretches.

    It is 1 for exponential times. A stretch of length L shows them with density (L - t) exp(-λt),
    whose moments are summed here in units of 1/λ.
    """
    count = total = squares = 0.0
    for s in range(len(stretches)):
        # Below this the sums cancel to rounding error, and such stretches add almost nothing.
        length = max(cluster_rate * (stretches[s, 1] - stretches[s, 0]), 0.01)
        decay = np.exp(-length)
        count += length - 1 + decay
        total += length - 2 + (length + 2) * decay
        squares += 2 * length - 6 + (length**2 + 4 * length + 6) * decay
    return 2 * total**2 / (count * squares)


@kernel
def iwls_theta(ascending: Ints, max_iterations: int) -> tuple[float, bool]:
    """Süveges's least squares estimate from the sorted times, and whether it converged."""
    count = int((ascending > 0).sum())
    if count == 0:
        return 1.0, True
    gaps = ascending[::-1][:count] - 1
    if gaps[0] == 0:
        return _count_cuts(0.0, count, ascending.size), True
    sums = _weighted_sums(gaps)
    theta, fitted, previous = 1.0, count, count
    for _ in range(max_iterations - 1):
        if gaps[0] == gaps[fitted - 1]:
            # A level line never comes down to 0.
            theta = 1.0
        else:
            w, x, y, xx, xy = sums[fitted - 1]
            slope = (w * xy - x * y) / (w * xx - x * x)
            theta = np.exp(min((y / slope - x) / w, 0.0))
        # A line through the origin gives exactly 1, which rounding must not lower.
        previous, fitted = fitted, int(theta * count + 1e-9)
        if fitted == previous or fitted < 2:
            break
    return _count_cuts(theta, count, ascending.size), fitted == previous


@kernel
def _weighted_sums(gaps: Ints) -> Floats:
    """Row i holds Σw, Σwx, Σwy, Σwx² and Σwxy over the i + 1 largest gaps y.

    x is the exponential quantile, and 1/w the variance of that order statistic.
    """
    n = gaps.size + 1
    sums = np.empty((gaps.size, 5))
    variance = 1 / n**2
    for i in range(gaps.size - 1, -1, -1):
        variance += 1 / (i + 1) ** 2
        w, x = 1 / variance, np.log(n / (i + 1))
        sums[i] = w, w * x, w * gaps[i], w * x * x, w * x * gaps[i]
    for i in range(1, gaps.size):
        for column in range(5):
            sums[i, column] += sums[i - 1, column]
    return sums


@kernel
def _count_cuts(theta: float, n_whole: int, n_times: int) -> float:
    """θ is the share of times that lie between clusters, as every time lost at a cut does."""
    return theta + (1 - theta) * (n_times - n_whole) / n_times


@kernel
def mark_lulls(low: Bools, positions: Ints, length: int, is_last: Bools) -> None:
    """End the cluster at each exceedance after which `length` consecutive values are `low`."""
    for i in range(positions.size - 1):
        run = 0
        t = positions[i] + 1
        while not is_last[i] and t < positions[i + 1]:
            run = run + 1 if low[t] else 0
            is_last[i] = run >= length
            t += 1
