"""Read the plateau off a path: fit θ + a/b, from the shortest blocks that the curve suits."""

from typing import NamedTuple

import numpy as np

from pmlei.base import Floats


class Curve(NamedTuple):
    """θ̂(b) = plateau + slope / b, fitted to the sizes from number `first` on."""

    plateau: float
    slope: float
    first: int


def fit_plateau(sizes: Floats, thetas: Floats, relative_errors: Floats, n: int) -> Curve:
    """Drop the shortest blocks for as long as the path bends away from the fitted curve."""
    # A longer path has more noisy points. At n = 8192, 1 in 60 of the paper's series exceeds this.
    tolerance = max(1.3, np.log(n) / 7)
    for first in range(sizes.size - 1):
        inverse, observed = 1 / sizes[first:], thetas[first:]
        # The variance of θ̂(b) grows like b, so the weights are 1/b too.
        weights = inverse / inverse.sum()
        spread = inverse - weights @ inverse
        slope = (weights * spread) @ observed / (weights @ spread**2)
        plateau = weights @ (observed - slope * inverse)
        fitted = plateau + slope * inverse
        if plateau > 0 and fitted[0] > 0:
            residuals = np.log(fitted / observed) / relative_errors[first:]
            if abs(residuals.sum()) <= tolerance * np.sqrt(residuals.size):
                return Curve(float(plateau), float(slope), first)
    # Even the last two points fall too steeply to level off above 0.
    return Curve(float(thetas[-1]), 0.0, sizes.size - 1)
