"""Return levels from their definitions, by general optimisers and plain sums."""

import numpy as np
from scipy import optimize, stats


def log_likelihood(excesses, scale, shape):
    if scale <= 0 or shape < -1:
        return -np.inf
    z = 1 + shape * excesses / scale
    if z.min() <= 0:
        return -np.inf
    return -excesses.size * np.log(scale) - (1 + 1 / shape) * np.log(z).sum()


def excess_for(scale, shape, r):
    return scale * (r**shape - 1) / shape


def least(function, starts):
    options = {"xatol": 1e-8, "fatol": 1e-11}
    found = [
        optimize.minimize(function, start, method="Nelder-Mead", options=options)
        for start in starts
        if np.isfinite(function(start))
    ]
    return min(found, key=lambda result: result.fun)


def fitted(excesses):
    return least(lambda p: -log_likelihood(excesses, *p), [[excesses.mean(), 0.1]]).x


def profile_deviance(peaks, n, per_year, period, excess):
    """For independent peaks, whose number is binomial."""

    def total(scale, shape, share):
        count = peaks.size
        return (
            log_likelihood(peaks, scale, shape)
            + count * np.log(share)
            + (n - count) * np.log1p(-share)
        )

    def depth(point):
        shape, share = point[0], np.exp(point[1])
        r = share * per_year / -np.log(1 - 1 / period)
        if r <= 1 or share >= 1:
            return np.inf
        return -total(excess / excess_for(1, shape, r), shape, share)

    starts = [[shape, np.log(peaks.size / n)] for shape in (-0.6, -0.2, 0.1, 0.8)]
    return 2 * (total(*fitted(peaks), peaks.size / n) + least(depth, starts).fun)


def integrated_weight(peaks, log_r, variance, design_effect, excess):
    """The weight on levels below `excess`, summed over a grid of log σ and ξ."""
    scales = peaks.mean() * np.exp(np.linspace(-1.2, 1.2, 240))[:, None]
    shapes = np.linspace(-0.7, 1.3, 300)
    heights = stats.genpareto.logpdf(peaks[:, None, None], shapes, scale=scales).sum(axis=0)
    weights = np.exp((heights - heights.max()) / design_effect) / (1 + np.maximum(shapes, -0.5))
    reach = -stats.genpareto.logsf(excess, shapes, scale=scales)
    return (weights * stats.norm.cdf(reach, log_r, np.sqrt(variance))).sum() / weights.sum()
