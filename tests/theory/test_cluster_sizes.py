import numpy as np
import pytest
import sympy

import pmlei
import theory
from pmlei import InputError, models
from tests.support import cluster_laws as known

HALVING = 0.5 ** np.arange(1, 7)


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        (models.IID(), [1, 0, 0, 0, 0, 0]),
        (models.ARMAX(0.5), HALVING),
        (models.MaxARMA([0.5]), HALVING),
        (models.AR1(-(0.5**0.5)), HALVING),
        (theory.from_pmf(known.armax_pmf(0.5)), HALVING),
        (models.MovingMaxima([1, 4, 3]), [0.25, 0.5, 0.25, 0, 0, 0]),
        (theory.from_cluster_shape([[1], [1, 1]], [0.3, 0.7]), [0.3, 0.7, 0, 0, 0, 0]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_known_laws(law, expected):
    found = theory.cluster_sizes(law, 6)
    assert found.index.tolist() == [1, 2, 3, 4, 5, 6]
    assert found["probability"].tolist() == pytest.approx(expected, abs=1e-12)
    assert not found["standard_error"].any()


def test_a_random_chain_with_geometric_sizes_and_its_standard_errors():
    law = theory.from_recursion(lambda n, rng: rng.random(n), tail_index=1)
    runs = [theory.cluster_sizes(law, 6, standard_error=0.01, rng=seed) for seed in range(15)]
    scores = np.array([(run["probability"] - HALVING) / run["standard_error"] for run in runs])
    assert np.abs(scores).max() < 4
    assert scores.std() == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize(
    ("model", "tail"),
    [
        (models.MaxARMA([0.4], [2, 1.5]), "upper"),
        (models.ARMA([0.5], [-1.2, 0.9], 1), "upper"),
        (models.GARCH(0.4, 0.1, 0.9), "lower"),
        (models.HuslerReissMarkov(0.7), "upper"),
    ],
    ids=str,
)
@pytest.mark.long
def test_the_estimator_finds_the_true_law(model, tail):
    true = theory.cluster_sizes(model, 5, tail=tail, standard_error=2e-3)
    with pmlei.base.notes_only():
        fit = pmlei.cluster_sizes(model.simulate(3_000_000, rng=6), 500, max_size=5, tail=tail)
    spread = np.hypot(fit.se, true["standard_error"])
    assert spread.max() < 0.03
    assert (np.abs(fit.probabilities - true["probability"]) < 4 * spread).all()


@pytest.mark.parametrize(
    ("law", "size", "message"),
    [
        (theory.armax(sympy.Symbol("a")), 3, "symbol a"),
        (theory.from_moments(1, lambda s: s, lambda s: 1 - s), 3, "cannot be computed"),
        (theory.from_simulator(models.IID()), 3, "use pmlei.cluster_sizes"),
        (theory.iid(), 0, "at least 1"),
    ],
    ids=str,
)
def test_bad_input(law, size, message):
    with pytest.raises(InputError, match=message):
        theory.cluster_sizes(law, size)
