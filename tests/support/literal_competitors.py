"""The competing estimators, slowly and straight from their definitions."""

import math

import numpy as np
from scipy.optimize import minimize_scalar


def rsf_at_level(groups, b, tau, sliding):
    """θ̂, the level reached and ĉ², for a list of complete stretches."""
    groups = [group for group in groups if group.size >= b]
    used = np.concatenate([g if sliding else g[: g.size // b * b] for g in groups])
    count = math.floor(used.size // b * tau + 1e-9)
    u = np.sort(used)[::-1][count] if count < used.size else -np.inf
    counts = np.concatenate([np.convolve(g > u, np.ones(b), "valid") for g in groups])
    disjoint = (used > u)[: used.size // b * b].reshape(-1, b).sum(axis=1)
    empty, reached = np.mean((counts if sliding else disjoint) == 0), np.mean(used > u) * b
    if reached == 0 or empty == 0:
        return (math.nan if reached == 0 else math.inf), reached, math.nan
    theta, n = -math.log(empty) / reached, sum(group.size for group in groups)
    variance = counts.var() * (n - b + 1) / (n - 2 * b + 1)
    return theta, reached, max(theta * variance / reached - 1, 0)


def rsf_variance(a, c2, sliding):
    rest = math.exp(a) - 1 - a
    return (2 * (rest - a**2 / 2) / a**3 if sliding else rest / a**2) + c2 / a


def rsf_bias(a, c2, sliding):
    return ((math.exp(a) - 1 - a) / a**2 if sliding else (math.exp(a) - 1) / (2 * a)) + c2 / a


def rsf_best_a(c2, sliding):
    options = {"xatol": 1e-9}
    return minimize_scalar(rsf_variance, bounds=(0.25, 30), args=(c2, sliding), options=options).x


def robert(groups, b, low, high):
    """The estimate is constant between multiples of 1/k, so midpoints integrate it exactly."""
    k = sum(group.size // b for group in groups)
    edges = np.unique(np.clip(np.arange(math.ceil(k * high) + 1) / k, low, high))
    middles = (edges[1:] + edges[:-1]) / 2
    thetas = np.array([rsf_at_level(groups, b, tau, sliding=False)[0] for tau in middles])
    known = ~np.isnan(thetas)
    return np.average(thetas[known], weights=np.diff(edges)[known]) if known.any() else math.nan


def times(groups, u):
    return np.concatenate([np.diff(np.flatnonzero(group > u)) for group in groups])


def intervals(t):
    if t.max() <= 2:
        return 2 * t.sum() ** 2 / (t.size * (t**2).sum())
    return 2 * (t - 1).sum() ** 2 / (t.size * ((t - 1) * (t - 2)).sum())


def iwls(t):
    """The estimate, or None where the iteration does not settle on a rising line."""
    gaps, n = np.sort(t - 1)[::-1], t.size + 1
    quantiles = -np.log(np.arange(1, n) / n)
    deviations = np.sqrt([sum(j**-2 for j in range(i, n + 1)) for i in range(1, n)])
    m = gaps.size
    for _ in range(99):
        if m < 2 or np.ptp(gaps[:m]) == 0:
            return None
        slope, intercept = np.polyfit(quantiles[:m], gaps[:m], 1, w=1 / deviations[:m])
        theta = math.exp(min(intercept / slope, 0))
        if abs(theta * gaps.size - round(theta * gaps.size)) < 1e-9 and theta < 1:
            return None  # Rounding decides the next step.
        if m == (m := math.floor(theta * gaps.size)):
            return theta
    return None


def gap_terms(groups, u, limit, model, censored):
    """Each time's log-likelihood as a function of θ, which may be an mpmath number."""
    from mpmath import exp, log

    q = np.mean(np.concatenate(groups) > u)
    shift, d = (limit, 0) if model == "kgaps" else (0, q * limit)

    def long(time, power):
        return lambda theta: power * log(theta) - theta * float(q * (time - shift))

    def short(theta):
        return log(1 - theta * exp(-theta * float(d)))

    terms = [long(time, 2) if time > limit else short for time in times(groups, u)]
    for group in groups:
        hits = np.flatnonzero(group > u)
        ends = [hits[0], group.size - 1 - hits[-1]] if censored and hits.size else []
        terms += [long(time, 1) for time in ends if time > limit]
    return terms


def information_matrix_statistic(terms, theta):
    from mpmath import diffs

    _, score, second, third = np.array([list(diffs(term, theta, 3)) for term in terms], float).T
    excess, excess_slope = score**2 + second, 2 * score * second + third
    variance = np.mean((excess - excess_slope.mean() / -second.mean() * score) ** 2)
    return len(terms) * excess.mean() ** 2 / variance
