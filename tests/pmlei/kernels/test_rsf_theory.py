"""Robert, Segers and Ferro's variance, against the same formula at 50 digits."""

import mpmath
import pytest

from pmlei._kernels.rsf_theory import best_a, relative_variance


def literal_variance(a, c2, sliding):
    a = mpmath.mpf(a)
    rest = mpmath.exp(a) - 1 - a
    return (2 * (rest - a**2 / 2) / a**3 if sliding else rest / a**2) + c2 / a


@pytest.mark.parametrize("a", [1e-5, 9e-4, 2e-3, 1.5])
def test_the_sliding_variance_keeps_its_digits_at_a_low_level(a):
    with mpmath.workdps(50):
        expected = float(literal_variance(a, 0, sliding=True))
    assert relative_variance(a, 0, 1) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("sliding", [False, True])
@pytest.mark.parametrize("c2", [0.05, 0.5, 4, 300])
def test_the_best_level_has_the_least_variance(c2, sliding):
    found = best_a(c2, sliding)
    with mpmath.workdps(50):
        root = mpmath.findroot(
            lambda a: mpmath.diff(lambda b: literal_variance(b, c2, sliding), a), found
        )
    assert found == pytest.approx(float(root), rel=1e-10)
