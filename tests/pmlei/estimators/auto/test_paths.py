"""The parts of `estimate`, each against a slow and literal version or against simulation."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from pmlei import Sample, SuspectDataWarning, TiesWarning, models
from pmlei._estimators.auto.estimate import _notes
from pmlei._estimators.auto.extrapolation import extrapolate
from pmlei._estimators.auto.paths import _sizes, find_paths
from pmlei._estimators.auto.thresholds import find_thresholds
from pmlei._kernels.threshold_paths import placement_covariance, theta_by_cut

X = models.ARMAX(0.5).simulate(8192, rng=1)


@pytest.mark.parametrize("size", [2, 7, 40, 60])
def test_the_kernel_counts_as_literal_blocks_do(size):
    x, stretches = X[:400], np.array([[0, 150], [150, 155], [170, 230], [230, 400]])
    cuts, shares = np.array([20.0, 60.0, np.inf]), np.array([0.06, 0.02, 0.01])
    positions = np.array([t for a, b in stretches for t in range(a, b) if x[t] > 5])
    blocks = np.vstack([sliding_window_view(x[a:b], size) for a, b in stretches if b - a >= size])
    thetas, n_blocks, span = theta_by_cut(positions, x[positions], cuts, shares, stretches, size)
    assert (n_blocks, span) == (len(blocks), 385)
    for theta, cut, p in zip(thetas[:2], cuts, shares, strict=False):
        counts = (blocks >= cut).sum(axis=1)
        assert theta == pytest.approx(
            np.log(np.mean(counts == 0)) / counts.mean() * p / np.log1p(-p)
        )
    assert np.isnan(thetas[2])


def test_the_placement_covariance_sums_over_the_distance_between_blocks():
    sizes, rates = np.array([200.0, 800, 800, 300]), np.array([1e-3, 1e-3, 2e-3, 1e-6])
    covariance, distance = placement_covariance(sizes, rates), np.arange(-1000, 1000)
    for i, k in np.ndindex(4, 4):
        shared = np.maximum(np.minimum(sizes[i], distance + sizes[k]) - np.maximum(distance, 0), 0)
        x = min(rates[i], rates[k]) * shared
        literal = (np.expm1(x) - x).sum() / (sizes[i] * rates[i] * sizes[k] * rates[k])
        assert covariance[i, k] == pytest.approx(literal, rel=1e-3)


def test_the_points_have_the_mean_and_noise_that_are_claimed():
    rng, runs = np.random.default_rng(1), 600
    fits = [find_paths(Sample(models.ARMAX(0.5).simulate(8192, rng=rng)), 819) for _ in range(runs)]
    for point in (0, 2, 6, 11):
        # In this model θ̂(b, p) tends to θ + (1 - θ) / b at every threshold.
        errors = [f.log_theta[point] - np.log(0.5 + 0.5 / f.block_size[point]) for f in fits]
        claimed = np.sqrt(np.mean([f.covariance[point, point] for f in fits]))
        assert abs(np.mean(errors)) < 4 * claimed / np.sqrt(runs)
        # The claim is on the high side by design, and a deviation of 600 values is good to 3%.
        assert 0.75 < np.std(errors) / claimed < 1.05


@pytest.mark.parametrize(
    "x",
    [
        X,
        np.sort(X),
        np.where(np.arange(X.size) % 6 == 0, X + 1e9, X),
        np.where(np.arange(X.size) % 6 == 0, np.nan, X),
    ],
    ids=["plain", "sorted", "large where first sighted", "missing where first sighted"],
)
def test_thresholds_halve_the_exceedances(x):
    found = find_thresholds(Sample(x), 407.3)
    assert found.counts.tolist() == [407, 203, 101, 50, 25, 12]
    assert found.positions.tolist() == sorted(np.argsort(-x)[:407])
    assert [(x >= cut).sum() for cut in found.cuts] == found.counts.tolist()


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        ([10, 40, 70, 900], [120, 50, 10]),
        ([10, 80, 300, 900], [90, 10]),
        ([300, 900], [300]),
        ([300, 300], [300]),
        ([3, 1200], [3]),
        ([900, 300], None),
    ],
)
def test_thresholds_never_part_equal_values(classes, expected):
    x = np.random.default_rng(1).permutation(
        np.repeat(-np.arange(len(classes), dtype=float), classes)
    )
    found = find_thresholds(Sample(x), 100)
    assert (found and found.counts.tolist()) == expected


def literal_extrapolation(paths):
    """The manual's formulas, with a full covariance matrix for each length of the clusters."""
    y, b, n = paths.log_theta, paths.observed, paths.n
    p0, lags, one = paths.wanted / n, np.unique(b), np.ones(y.size)
    h = np.sqrt(paths.exceedances / n / p0) * (20 * p0) ** 0.3
    prior_mean = np.zeros(y.size)
    signal = (0.04 * (1 - np.log(paths.pilot))) ** 2 * np.outer(h, h)
    rows, curves = [], []
    for lag in lags:
        g = np.log(1 + np.minimum(1, lag / b) / 2) / np.log(1.5)
        prior_mean = prior_mean + 0.25 * g
        signal = signal + np.outer(g, g) * (0.25**2 + 0.16**2 * np.outer(h, h))
        precision = np.linalg.inv(signal + paths.covariance)
        variance = 1 / (one @ precision @ one)
        mean = variance * one @ precision @ (y - prior_mean)
        rest = y - prior_mean - mean
        misfit = rest @ precision @ rest
        evidence = (np.linalg.slogdet(precision)[1] + np.log(variance) - misfit) / 2
        rows.append((mean, variance, misfit, evidence / 2 - 2 * np.log(1 + paths.pilot * lag / 10)))
        curves.append(mean + prior_mean + signal @ precision @ rest)
    means, variances, misfits, log_weights = np.array(rows).T
    weights = np.exp(log_weights) / np.exp(log_weights).sum()
    mean = weights @ means
    variance = weights @ (variances + 4 * (means - mean) ** 2)
    slopes = [0]
    for i in (0, 1):
        step = np.eye(y.size)[i] - np.eye(y.size)[i + 1]
        fall = np.exp(y[i]) - np.exp(y[i + 1] + np.sqrt(step @ paths.covariance @ step))
        slopes.append(fall / (1 / b[i] - 1 / b[i + 1]))
    unseen = n**-0.2 * (0.01 + 0.04 * min(max(slopes), 5))
    scale = max(1, weights @ misfits / (y.size - 1))
    few = 4 / (np.exp(mean) * paths.exceedances.max()) ** 2
    return np.exp(mean), np.sqrt(scale * variance + unseen + few), weights @ curves


@pytest.mark.parametrize(
    "x",
    [
        X,
        X[:500],
        models.ARCH(0.99).simulate(5000, rng=2),
        np.sin(np.arange(X.size) / 20) + np.log(X) / 9,
    ],
    ids=["short clusters", "short series", "ARCH", "a cycle that the model misfits"],
)
def test_the_extrapolation_is_that_of_the_manual(x):
    paths = find_paths(Sample(x), x.size // 10)
    for found, literal in zip(extrapolate(paths), literal_extrapolation(paths), strict=True):
        assert found == pytest.approx(literal, rel=1e-7, abs=1e-8)


def literal_theta(exceeds, b):
    counts, p = sliding_window_view(exceeds, b).sum(axis=1), exceeds.mean()
    return np.log(np.mean(counts == 0)) / counts.mean() * p / np.log1p(-p)


@pytest.mark.parametrize("alpha", [0.5, 0.95], ids=["short clusters", "long clusters"])
def test_the_paths_are_those_of_the_manual(alpha):
    x = models.ARMAX(alpha).simulate(8192, rng=2)
    paths, place = find_paths(Sample(x), 819), (-x).argsort().argsort()
    assert (paths.counts[0] == int(4.5 * 8192**0.5)) == (alpha == 0.5)
    assert paths.counts[0] >= int(4.5 * 8192**0.5)
    sizes = np.unique(paths.block_size)
    assert (sizes[1:-1] == 2 * sizes[:-2]).all()
    for b, count, found, variance in zip(
        paths.block_size,
        paths.exceedances,
        paths.log_theta,
        paths.covariance.diagonal(),
        strict=True,
    ):
        # The logarithm's bias is upwards, and of the order of its variance.
        assert variance / 4 < np.log(literal_theta(place < count, b)) - found < variance


@pytest.mark.parametrize(
    ("shortest", "longest", "largest", "expected"),
    [
        (10, 80, 800, [10, 20, 40, 80]),
        (10, 79, 800, [10, 20, 40]),
        (10, 5, 800, [10, 20]),
        (10, 500, 56, [10, 20, 40, 56]),
        (10, 500, 55, [10, 20, 40]),
        (99, 500, 40, [10, 20, 40]),
    ],
)
def test_block_sizes_double_up_to_the_longest_of_use(shortest, longest, largest, expected):
    assert _sizes(Sample(X), shortest, longest, largest) == expected


def test_a_short_stretch_beside_a_long_one_is_counted_and_adds_no_spread():
    x = np.append(X, [X.max() + 1, X.max() + 2])
    paths = find_paths(Sample(x, groups=np.arange(x.size) >= X.size), 819)
    alone = find_paths(Sample(X), 819)
    assert (paths.n_unused, alone.n_unused) == (2, 0)
    assert paths.covariance[0, 0] == pytest.approx(alone.covariance[0, 0], rel=0.05)


def test_thresholds_count_minus_infinity_among_the_values():
    x = np.where(np.arange(1000) % 25 == 0, np.arange(1000.0), -np.inf)
    assert find_thresholds(Sample(x), 100).counts[0] == 40


@pytest.mark.parametrize(("pairs", "warning"), [(500, None), (501, SuspectDataWarning)])
def test_estimate_warns_if_it_leaves_out_over_half_of_the_values(pairs, warning):
    paths = find_paths(Sample(X[:2000]), 200)._replace(n_unused=2 * pairs)
    assert _notes(Sample(X[:2000]), paths, extrapolate(paths))[0].warning is warning


@pytest.mark.parametrize(("highest", "is_swamped"), [(135, False), (136, True)])
def test_ties_swamp_once_the_highest_threshold_keeps_a_third(highest, is_swamped):
    paths = find_paths(Sample(X), 819)._replace(counts=np.array([407, highest]))
    notes = _notes(Sample(X), paths, extrapolate(paths))
    assert any(note.warning is TiesWarning for note in notes) == is_swamped
