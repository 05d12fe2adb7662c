"""The paper's formulas, and exdex's conventions, written out slowly."""

import math

import numpy as np

C = 3 - 4 * math.log(2)


def ecdf(sample, value):
    return np.mean(sample <= value)


def pseudo_observations(sample, starts, b, northrop, leave_out):
    found = []
    for start in starts:
        block = np.arange(start, start + b)
        others = np.delete(sample, block) if leave_out else sample
        f = ecdf(others, sample[block].max())
        if northrop:
            found.append(-b * math.log(f or 1 / (others.size + len(starts))))
        else:
            found.append(b * (1 - f))
    return np.array(found)


def bb_sigma2(sample, b):
    k = sample.size // b
    u = np.array([ecdf(sample, value) for value in sample]).reshape(k, b)
    maxima = u.max(axis=1)
    z = b * (1 - maxima)
    terms = [z[j] + sum(np.mean(u_s > maxima) for u_s in u[j]) - 2 * z.mean() for j in range(k)]
    return np.mean(np.square(terms))


def northrop_sigma2(sample, b):
    k = sample.size // b
    blocks = sample.reshape(k, b)
    y = pseudo_observations(sample, range(0, k * b, b), b, northrop=True, leave_out=False)
    terms = []
    for j in range(k):
        others = np.delete(blocks, j, axis=0).ravel()
        logs = [math.log(ecdf(others, m) or 1 / (others.size + k)) for m in blocks.max(axis=1)]
        terms.append(y[j] + k * y.mean() + (k - 1) * b * np.mean(logs))
    return np.var(terms)


def literal_pml(x, b, variant, blocks, bias, variance, align):
    """The unclipped estimate, the raw one and σ̂²."""
    n, k = x.size, x.size // b
    partitions = [x[offset : offset + k * b] for offset in range(n - k * b + 1)]
    chosen = partitions[0 if align == "start" else -1]
    sliding = blocks == "sliding"

    def raw_estimate(northrop):
        sample, starts = (x, range(n - b + 1)) if sliding else (chosen, range(0, k * b, b))
        mean = pseudo_observations(sample, starts, b, northrop, bias == "leave-out").mean()
        return 1 / mean if mean else math.inf

    def sigma2(northrop):
        used = partitions if sliding and variance != "paper" else [chosen]
        disjoint = np.mean([(northrop_sigma2 if northrop else bb_sigma2)(p, b) for p in used])
        theta = raw_estimate(variant == "northrop" if variance == "paper" else northrop)
        return disjoint - sliding * C / theta**2

    northrop = variant == "northrop"
    theta = raw = raw_estimate(northrop)
    if bias in ("full", "rank") and math.isfinite(raw):
        theta -= raw / k
        no_error = variance == "exdex-bb" and sliding and sigma2(False) <= 0
        if bias == "full" and not no_error:
            theta -= raw**3 * max(sigma2(northrop and variance != "paper"), 0) / k
    if variant == "bb-shifted":
        theta -= 1 / b
    return theta, raw, sigma2(northrop and variance == "exdex")
