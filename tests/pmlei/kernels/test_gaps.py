"""The D-gaps likelihood's derivatives and peaks, against calculus and a grid."""

import numpy as np
import pytest
import sympy

from pmlei._kernels.gaps import peaks, short_derivatives


@pytest.mark.parametrize(("theta", "d"), [(0.3, 0.0), (0.6, 0.4), (0.9, 2.5)])
def test_derivatives_of_a_short_times_term(theta, d):
    t = sympy.Symbol("t")
    term = sympy.log(1 - t * sympy.exp(-t * d))
    expected = [float(term.diff(t, order).subs(t, theta)) for order in (1, 2, 3)]
    assert short_derivatives(theta, d) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("short", "power", "total", "d", "count"),
    [(50, 100, 110.0, 0.2, 1), (760, 200, 223.0, 1.238, 2), (10, 100, 40.0, 0.2, 1)],
    ids=["one inside", "one inside and one at 1", "one at 1"],
)
def test_peaks_are_the_local_maxima(short, power, total, d, count):
    grid = np.linspace(1e-4, 1, 10_000)
    heights = short * np.log1p(-grid * np.exp(-d * grid)) + power * np.log(grid) - total * grid
    rises = np.concatenate(([True], np.diff(heights) > 0, [False]))
    expected = grid[rises[:-1] & ~rises[1:]]
    assert expected.size == count
    assert peaks(short, power, total, d).tolist() == pytest.approx(expected.tolist(), abs=1e-4)
