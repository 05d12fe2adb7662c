"""Carry the paths on to long blocks and high thresholds, by a regression with normal priors.

    log θ̂(b, p) = log θ + v h(p) + Σₗ (eₗ + fₗ h(p)) g(bₗ / b) + noise

h(p) = √(p / p₀) (20 p₀)^0.3 fades as the threshold rises, with p₀ the share that the lowest one
aims for. g(bₗ / b) is what blocks of size b lose of dependence at lag bₗ: all of it up to b = bₗ,
and then about bₗ / b. The sum runs over the block sizes up to the unknown length of the clusters,
which is averaged over.
"""

import math
from typing import NamedTuple

import numpy as np

from pmlei._estimators.auto.paths import Paths
from pmlei.base import Floats

# The priors' standard deviations; v's is times 1 - log θ. eₗ has that mean too, and the rest 0.
_SD_V, _SD_E, _SD_F = 0.04, 0.25, 0.16
# A length of clusters L has the prior weight (1 + θL / 10)⁻².
_LENGTH_SCALE, _LENGTH_POWER = 10, 2
# The model is only roughly true, so the evidence for a length counts half. Where the lengths
# disagree on θ, the clusters may outlast every block, so that variance counts fourfold.
_TEMPER, _DISAGREEMENT = 0.5, 4
# The variance of the bias that no threshold within the data shows, and its growth with the reach.
_UNSEEN, _UNSEEN_PER_REACH, _LONGEST_REACH = 0.01, 0.04, 5.0


class Extrapolation(NamedTuple):
    theta: float
    relative_error: float
    """The standard error of log θ̂, bias included."""
    fitted: Floats
    """The model's log θ̂(b, p) at each point."""


def extrapolate(paths: Paths) -> Extrapolation:
    lags = np.array(sorted(set(paths.observed.tolist())))
    height = np.sqrt(paths.exceedances / paths.wanted) * (20 * paths.wanted / paths.n) ** 0.3
    # The columns are log θ, v, then eₗ and fₗ in turn, and last the data.
    design = np.empty((height.size, 2 * lags.size + 3))
    design[:, 0], design[:, -1] = 1, paths.log_theta
    design[:, 1] = _SD_V * (1 - math.log(paths.pilot)) * height
    lost = _lost(lags / paths.observed[:, None])
    design[:, 2:-1:2], design[:, 3:-1:2] = _SD_E * lost, _SD_F * lost * height[:, None]
    gram = design.T @ np.linalg.solve(paths.covariance, design)
    # Each coefficient is now in units of its prior's standard deviation. log θ has a flat prior.
    size = len(gram) - 1
    gram.flat[size + 2 : -1 : size + 2] += 1
    gram[2:-1:2, -1] += 1

    # The models are nested, so each has the leading rows of one Cholesky factor.
    inverse = np.linalg.inv(np.linalg.cholesky(gram[:-1, :-1]))
    scores, first = inverse @ gram[:-1, -1], inverse[:, 0]
    terms = np.array([first * scores, first**2, scores**2, np.log(inverse.diagonal())])
    means, variances, explained, log_volume = terms.cumsum(axis=1)[:, 3::2]
    misfits = gram[-1, -1] + np.arange(1, lags.size + 1) - explained
    log_weights = _TEMPER * (log_volume - misfits / 2)
    log_weights -= _LENGTH_POWER * np.log1p(paths.pilot / _LENGTH_SCALE * lags)
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()

    log_theta = float(weights @ means)
    variance = float(weights @ (variances + _DISAGREEMENT * (means - log_theta) ** 2))
    variance *= max(1.0, float(weights @ misfits) / max(height.size - 1, 1))
    variance += (_UNSEEN + _UNSEEN_PER_REACH * _reach(paths)) * paths.n**-0.2
    # A handful of clusters says little about their sizes, and the noise was judged from those.
    variance += (2 / (math.exp(log_theta) * int(paths.counts[0]))) ** 2

    included = np.concatenate(([1.0, 1.0], weights[::-1].cumsum()[::-1].repeat(2)))
    coefficients = (scores * included) @ inverse
    return Extrapolation(math.exp(log_theta), math.sqrt(variance), design[:, :-1] @ coefficients)


def final_fall(paths: Paths) -> tuple[float, float]:
    """The mean fall of log θ̂ over the last step of the three lowest paths, and its error."""
    counts = paths.exceedances.tolist()
    ends = [
        i
        for i in range(1, len(counts))
        if counts[i - 1] == counts[i] and counts[i + 1 : i + 2] != [counts[i]]
    ][:3]
    if not ends:
        return 0.0, math.inf
    contrast = np.zeros(len(counts))
    for end in ends:
        contrast[end - 1], contrast[end] = 1 / len(ends), -1 / len(ends)
    return float(contrast @ paths.log_theta), math.sqrt(contrast @ paths.covariance @ contrast)


def _lost(ratio: Floats) -> Floats:
    """g. The loss adds to θ, so on the scale of log θ it is bent."""
    lost: Floats = np.log1p(np.minimum(ratio, 1) / 2) / math.log(1.5)
    return lost


def _reach(paths: Paths) -> float:
    """The largest slope of θ̂ against 1/b, over the three shortest blocks at the lowest threshold.

    It estimates θ times the mean time from a cluster's first exceedance to its last. Clusters that
    are spread thinly, as in volatile returns, keep changing up to thresholds beyond any record.
    """
    count = paths.exceedances[:3].tolist().count(paths.exceedances[0])
    if count == 1:
        return _LONGEST_REACH
    y, b, v = paths.log_theta[:3].tolist(), paths.observed[:3].tolist(), paths.covariance
    reach = 0.0
    for i in range(count - 1):
        # A standard error is taken off, or noise would pass for reach in a long series.
        error = math.sqrt(v[i, i] + v[i + 1, i + 1] - 2 * v[i, i + 1])
        fall = math.exp(y[i]) - math.exp(y[i + 1] + error)
        reach = max(reach, fall / (1 / b[i] - 1 / b[i + 1]))
    return min(reach, _LONGEST_REACH)
