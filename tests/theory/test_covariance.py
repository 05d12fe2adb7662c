import math

import numpy as np
import pytest
from scipy import integrate, signal, stats

import pmlei
import theory
from tests.support import cluster_laws as known
from theory import asymptotic_variance


@pytest.mark.parametrize(
    "law",
    [theory.iid(), theory.armax(0.001), theory.armax(0.7), theory.moving_maxima([5, 2, 3])],
    ids=str,
)
def test_the_lemmas_give_the_variances_of_the_theorem(law):
    v = asymptotic_variance(law, route="covariance")
    assert v.error < 1e-9
    known.assert_within_bounds(v, known.truth_of(asymptotic_variance(law, digits=20)))


def test_the_lemmas_on_a_users_pmf():
    v = asymptotic_variance(theory.from_pmf(known.armax_pmf(0.2)), route="covariance")
    known.assert_within_bounds(v, known.armax_truth(0.2))


@pytest.mark.long
def test_the_lemmas_on_a_tail_chain():
    v = asymptotic_variance(theory.arch(0.5), route="covariance")
    for name, value in zip(("theta", "disjoint", "sliding"), known.TABLE[5][2:], strict=True):
        spread = math.hypot(v.standard_errors[name], known.TABLE_STANDARD_ERROR)
        assert abs(getattr(v, name) - value) < 4 * spread < 0.004


def test_r_and_h_are_the_sums_of_lemma_9_3():
    pi2, theta, x = known.shape_pmf([2, 1]), 2 / 3, 1.7
    limit = theory.limit_covariance(theory.moving_maxima([2, 1]))

    def lone_count(y):
        """Σ i p₂(i, 0), by convolving the clusters one at a time."""
        cluster, power, total = [0, pi2(1, 0, y / x), pi2(2, 0, y / x)], [1.0], 0.0
        for chance in stats.poisson.pmf(np.arange(25), theta * x):
            total += chance * np.dot(np.arange(len(power)), power)
            power = signal.convolve(power, cluster)
        return total

    h = integrate.quad(lone_count, 0, x, points=[x / 2])[0] - x / theta
    r = theta * x * sum(i * j * pi2(i, j, 0.6 / x) for i in (1, 2) for j in range(i + 1))
    assert (limit.h(x), limit.r(x, 0.6), limit.r(0.6, x)) == pytest.approx((h, r, r))
    assert limit.r(0, 0) == limit.h(0) == 0
    with pytest.raises(pmlei.InputError, match="negative"):
        limit.h(-1)


@pytest.mark.parametrize("alpha", [0.05, 0.5, 0.95])
def test_competitors_on_armax(alpha):
    frame = theory.compare_estimators(theory.armax(alpha))
    a = np.linspace(0.01, 5, 50_000)
    curves = {
        "disjoint": (np.exp(a) - 1 - a) / a**2 + alpha / a,
        "sliding": 2 * (np.exp(a) - 1 - a - a**2 / 2) / a**3 + alpha / a,
    }
    for blocks, curve in curves.items():
        rsf = frame.loc["rsf", blocks]
        assert rsf["variance"] == pytest.approx((1 - alpha) ** 2 * curve.min())
        assert rsf["tau"] * (1 - alpha) == pytest.approx(a[curve.argmin()], abs=1e-3)
        assert frame.loc[("pml", blocks), "variance"] < rsf["variance"]
    assert frame.loc["oracle", "relative"].tolist() == pytest.approx([1, 4 * math.log(2) - 2])


@pytest.mark.parametrize("law", [theory.iid(), theory.moving_maxima([1, 1, 1])], ids=str)
def test_rsf_is_best_in_the_limit_where_clusters_have_one_size(law):
    rsf = theory.compare_estimators(law).loc["rsf"]
    assert rsf["relative"].tolist() == pytest.approx([1 / 2, 1 / 3])
    assert rsf["tau"].tolist() == [0, 0]


@pytest.mark.parametrize(
    "law",
    [
        theory.from_pmf(known.armax_pmf(0.5)),
        theory.from_tail_chain(lambda rng: 0.5 ** np.arange(1, 30)),
    ],
    ids=str,
)
def test_competitors_by_every_route(law):
    expected = theory.compare_estimators(theory.armax(0.5))["variance"].tolist()
    assert theory.compare_estimators(law)["variance"].tolist() == pytest.approx(expected)


def test_figure_1():
    lines = {line.get_label(): line for line in theory.plot_variances().lines}
    alpha, variance = lines["PML, sliding"].get_data()
    assert len(lines) == 12
    assert variance == pytest.approx((8 * math.log(2) - 5 + alpha) / 2)
    assert (variance < lines["RSF, best τ, sliding"].get_ydata()).all()
