"""Whether the error bounds of `theory` hold, against closed forms.

    python benchmarks/theory_bounds.py

For each family of cases this prints the largest true error as a share of its bound, which must
not exceed 1, the fewest digits that the bound vouches for, and the longest CPU time.
"""

import sys
import time
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
from mpmath import mp

import theory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.support import cluster_laws as known

ALPHAS = (1e-9, 1e-4, 0.01, 0.1, 0.25, 1 / 3, 0.5, 0.6271, 0.75, 0.8, 0.9, 0.95, 0.99)
_rng = np.random.default_rng(1)
SHAPES = [_rng.integers(1, 100, size).tolist() for size in _rng.integers(2, 13, 60)]


def geometric(make, alphas=ALPHAS):
    return [(lambda a=a: make(a), known.armax_truth(a)) for a in alphas]


def shaped(make, shapes=SHAPES):
    exact = (theory.asymptotic_variance(theory.moving_maxima(shape)) for shape in shapes)
    return [(lambda s=s: make(s), known.truth_of(v)) for s, v in zip(shapes, exact, strict=True)]


def float_pmf(alpha):
    return theory.from_pmf(known.armax_pmf(alpha))


def precise_pmf(alpha):
    return theory.from_pmf(known.precise_armax_pmf(str(alpha)))


def shape_pmf(shape):
    return theory.from_pmf(known.shape_pmf(shape))


def precise_shape_pmf(shape):
    return theory.from_pmf(known.shape_pmf([mp.mpf(weight) for weight in shape]))


FAMILIES = [
    ("ARMAX pmf in floats", geometric(float_pmf), {}),
    ("ARMAX pmf in floats, α = 0.999", geometric(float_pmf, [0.999]), {}),
    ("ARMAX pmf in floats, 30 digits asked", geometric(float_pmf, ALPHAS[:-1]), {"digits": 30}),
    ("ARMAX pmf in mpmath, 30 digits", geometric(precise_pmf, ALPHAS[:-2]), {"digits": 30}),
    ("ARMAX pmf in mpmath, α = 0.5, 30 digits", geometric(precise_pmf, [0.5]), {"digits": 30}),
    ("ARMAX pmf in mpmath, α = 0.9, 12 digits", geometric(precise_pmf, [0.9]), {"digits": 12}),
    ("ARMAX, covariance", geometric(theory.armax), {"route": "covariance"}),
    ("ARMAX, Monte Carlo", geometric(theory.armax), {"route": "Monte Carlo"}),
    (
        "ARMAX moments, α to 1 - 1e-12, 50 digits",
        geometric(theory.armax, (*ALPHAS, 1 - Fraction(1, 10**12))),
        {"route": "quadrature", "digits": 50},
    ),
    ("random shapes' pmf in floats", shaped(shape_pmf), {}),
    ("random shapes' pmf in floats, 4 digits", shaped(shape_pmf), {"digits": 4}),
    (
        "random shapes' pmf in mpmath, 30 digits",
        shaped(precise_shape_pmf, SHAPES[:5]),
        {"digits": 30},
    ),
    (
        "random shapes, covariance",
        shaped(theory.moving_maxima, SHAPES[:10]),
        {"route": "covariance"},
    ),
    ("random shapes, Monte Carlo", shaped(theory.moving_maxima), {"route": "Monte Carlo"}),
]


def main():
    warnings.simplefilter("ignore", theory.PrecisionWarning)
    print(f"{'':<44}{'cases':>6}{'error / bound':>15}{'digits':>8}{'seconds':>9}")
    worst = 0.0
    for name, cases, options in FAMILIES:
        rows = []
        for make, truth in cases:
            start = time.process_time()
            found = theory.asymptotic_variance(make(), **options)
            seconds = time.process_time() - start
            digits = -mp.log10(found.errors["sigma2_disjoint"] / truth["sigma2_disjoint"])
            rows.append((max(known.misses(found, truth).values()), -float(digits), seconds))
        share, digits, seconds = np.max(rows, axis=0)
        worst = max(worst, share)
        print(f"{name:<44}{len(cases):>6}{share:>15.3g}{-digits:>8.1f}{seconds:>9.1f}", flush=True)
    return int(worst > 1)


if __name__ == "__main__":
    sys.exit(main())
