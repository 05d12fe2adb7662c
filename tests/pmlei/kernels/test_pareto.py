"""The search for the profile deviance, out to the ends of its ranges, against a general one."""

import math

import numpy as np
import pytest
from scipy import stats

from pmlei._kernels.pareto import profile_deviance, stretched
from tests.support import literal_levels as literal


def test_stretching():
    assert stretched(2.0, 0.0) == 2
    assert stretched(2.0, 1.0) == pytest.approx(math.log(3))
    assert stretched(2.0, -0.5) == math.inf


@pytest.mark.parametrize("shape", [-0.8, 0.2, 3, 25])
@pytest.mark.parametrize("roots", [(-3, 3), (0.5, 3), (-3, -0.5)], ids=["inside", "first", "last"])
def test_the_least_deviance_is_found_wherever_it_lies_on_the_path(shape, roots):
    excesses = stats.genpareto.ppf((np.arange(30) + 0.5) / 30, shape)
    scale, excesses = 1 / excesses.max(), excesses / excesses.max()
    excess = 1.1 * literal.excess_for(scale, shape, 60)
    # Any height above the likelihood's serves as its peak.
    top = literal.log_likelihood(excesses, scale, shape) + 1

    nodes = np.linspace(*roots, 5)

    def log_r(root):
        return np.interp(root, nodes, math.log(60) + nodes / 10 + nodes**2 / 100)

    def deviance(point):
        xi, root = point[0], np.clip(point[1], *roots)
        sigma = excess / literal.excess_for(1, xi, math.exp(log_r(root)))
        return root**2 + 2 * (top - literal.log_likelihood(excesses, sigma, xi))

    path, forms = np.array([log_r(nodes), nodes]), np.array([np.eye(2), np.eye(2)])
    found = profile_deviance(excess, excesses, np.array([scale, shape, top]), forms, path)
    expected = literal.least(deviance, [[shape, root] for root in nodes[1:-1]]).fun
    assert found == pytest.approx(expected, abs=1e-4)
