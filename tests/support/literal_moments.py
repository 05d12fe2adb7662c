"""The moment estimators and the cluster-size law, written out slowly."""

import math

import numpy as np


def stretches_of(x, groups, b):
    """Lists of positions: the groups, cut at long gaps and trimmed, if they can hold a block."""
    found, last = [], None
    for t in np.flatnonzero(~np.isnan(x)):
        if last is None or groups[t] != groups[last] or t - last - 1 > max(1, b // 4):
            found.append([t, t])
        found[-1][1] = last = t
    return [range(first, last + 1) for first, last in found if last - first + 1 >= b]


def block_starts(x, groups, b, blocks, align="start"):
    starts = []
    for stretch in stretches_of(x, groups, b):
        skipped = len(stretch) % b if (blocks, align) == ("disjoint", "end") else 0
        starts += range(stretch[0] + skipped, stretch[-1] - b + 2, 1 if blocks == "sliding" else b)
    return starts


def pseudo_observations(x, groups, b, variant, blocks, align, offset=1, added=0):
    starts = block_starts(x, groups, b, blocks, align)
    covered = x[sorted({t for start in starts for t in range(start, start + b)})]
    covered = covered[~np.isnan(covered)]
    found = []
    for start in starts:
        block = x[start : start + b]
        size = np.count_nonzero(~np.isnan(block))
        f = (np.sum(covered <= np.nanmax(block)) + added) / (covered.size + offset + added)
        found.append(-size * math.log(f) if variant == "northrop" else size * (1 - f))
    return np.array(found)


def moment_estimate(method, xi, p=2):
    if method == "cfg":
        return math.exp(-0.5772156649015329 - np.log(xi).mean())
    if method == "madogram":
        return np.exp(-xi).mean() / (1 - np.exp(-xi).mean())
    return (math.gamma(1 + 1 / p) / np.mean(xi ** (1 / p))) ** p


def pair_counts(x, groups, b, blocks):
    """The starts, and for each ordered pair how many values of one exceed the other's maximum."""
    starts = np.array(block_starts(x, groups, b, blocks))
    values = [x[start : start + b] for start in starts]
    return starts, np.array([[np.sum(one > np.nanmax(two)) for two in values] for one in values])


def law_from_shares(shares):
    """π(1), π(2), … from p̄(1), p̄(2), …"""
    p, law = dict(enumerate(shares, 1)), {}
    for m in p:
        law[m] = 4 * p[m] - 2 * sum(law[m - j] * p[j] for j in range(1, m))
    return np.array(list(law.values()))


def cluster_size_law(x, groups, b, blocks, max_size):
    starts, counts = pair_counts(x, groups, b, blocks)
    apart = counts[abs(starts[:, None] - starts) >= b]
    return law_from_shares([np.mean(apart == m) for m in range(1, max_size + 1)])
