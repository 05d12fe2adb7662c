"""The sums over a long cluster shape, in floats and in time that grows only with its length."""

import math

import numpy as np
from scipy.special import exp1, gammaincc

from pmlei.base import Floats
from theory._estimators import Estimator, numeric

_STEP = 0.2


def shape_sums(shape: Floats, estimator: Estimator) -> tuple[float, float, float, float]:
    """E[ζ₁], E[ζ₁²], ∫ w E[ζ₁ζ₂] and ∫ w E[ζ₁ 1(ζ₂ > 0)], for a shape that falls from 1.

    The third is half the sum of `pair` over all pairs, and equals ∫ (Σ Γ(a, v/Qₛ) / Γ(1 + a))² dv.
    The trapezoidal rule in log v gives that to rounding error.
    """
    a, shape = float(estimator.power), shape[shape > 1e-30]
    product, step = 0.0, _STEP / math.sqrt(max(a, 1))
    first = -46 - 2 * math.log(shape.size)
    for level in np.exp(first + step * np.arange((5 - first) / step)):
        x = level / shape[: np.count_nonzero(shape > level / 100)]
        tails = np.exp(-x) if a == 1 else gammaincc(a, x) / a if a else exp1(x)
        product += step * level * tails.sum() ** 2
    pairs = numeric(estimator, "pair", "scipy")(shape, 1.0)
    joint = (pairs - float(estimator.single) * shape).sum()
    return shape.sum(), float((2 * np.arange(shape.size) + 1) @ shape), product, joint
