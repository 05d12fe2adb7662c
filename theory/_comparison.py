"""The pseudo maximum likelihood estimators beside their competitors."""

import inspect
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pmlei._kernels.rsf_theory import relative_variance
from pmlei.base import Seed, check_sequence
from theory._arguments import check_function
from theory._laws.closed_form import armax
from theory._laws.law import Law
from theory._laws.models import law_of
from theory._numerical.covariance import VARIANCE_OF_G
from theory._variance import asymptotic_variance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SMALLEST_A = 1e-7


def compare_estimators(law: Law, *, rng: Seed = 0) -> Any:
    """The asymptotic variances of three estimators, for disjoint and sliding blocks.

    "pml" is that of Berghaus and Bücher (2018). "oracle" is the same with the true distribution
    function F in place of the ranks, and has the variances θ² and (4 log 2 - 2) θ². "rsf" is that
    of Robert, Segers and Ferro (2009), at the level τ that minimises its variance.

    Returns
    -------
    pandas.DataFrame
        Indexed by estimator and kind of blocks. `variance` is that of √k (θ̂ - θ), and `relative`
        that of √k (θ̂/θ - 1). `tau` is the best level for "rsf", and NaN for the others, which have
        none. It is 0 where all clusters have one size, and the variance is then a limit.

    Examples
    --------
    >>> import theory
    >>> theory.compare_estimators(theory.armax(0.5))["relative"].round(3).tolist()
    [0.75, 0.523, 1.0, 0.773, 1.194, 0.835]
    """
    import pandas as pd

    found = asymptotic_variance(law_of(law, numeric=True), rng=rng)
    theta = float(found.theta)
    # Simulation and rounding can put this squared coefficient of variation just below 0.
    c2 = max(theta**2 * float(found._square) - 1, 0.0)
    kinds = tuple(VARIANCE_OF_G)
    rows = [("pml", blocks, float(getattr(found, blocks)) / theta**2, math.nan) for blocks in kinds]
    rows += [("oracle", blocks, VARIANCE_OF_G[blocks], math.nan) for blocks in kinds]
    for blocks in kinds:
        variance, a = _best_rsf(c2, sliding=blocks == "sliding")
        rows.append(("rsf", blocks, variance, a / theta))
    frame = pd.DataFrame(rows, columns=["estimator", "blocks", "relative", "tau"])
    frame.insert(2, "variance", theta**2 * frame["relative"])
    return frame.set_index(["estimator", "blocks"])


def _best_rsf(c2: float, *, sliding: bool) -> tuple[float, float]:
    """The least variance and its a = θτ. `pmlei.rsf` keeps a away from 0; theory need not."""
    from scipy.optimize import minimize_scalar

    if c2 < _SMALLEST_A**2:
        return relative_variance(_SMALLEST_A, 0.0, sliding), 0.0
    best = minimize_scalar(
        lambda a: relative_variance(a, c2, sliding),
        bounds=(_SMALLEST_A, 50),
        options={"xatol": 1e-9},
    )
    return float(best.fun), float(best.x)


def plot_variances(
    family: Callable[[Any], Law] = armax,
    values: Sequence[float] | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the variances of √k (θ̂/θ - 1) from `compare_estimators` along a family of laws.

    The defaults give Figure 1 of Berghaus and Bücher (2018), with the oracle added.

    Parameters
    ----------
    family : function
        Makes a law from one number, as `armax` and `arch` do.
    values : sequence of float, optional
        The numbers. For `armax`, 0 to 0.99; for other families, 0.1 to 0.9.
    ax : matplotlib Axes, optional

    Examples
    --------
    >>> import theory
    >>> theory.plot_variances(values=[0, 0.5, 0.9]).get_xlabel()
    'alpha'
    """
    from theory._plots.variances import draw_variances

    check_function("family", family, "that makes a law from one number", 1)
    if values is None:
        # The RSF curves rise like a square root at first.
        grid = 0.99 * np.linspace(0, 1, 41) ** 2 if family is armax else np.arange(1, 10) / 10
        values = grid.tolist()
    values = check_sequence("values", values)
    columns = [compare_estimators(family(value))["relative"] for value in values]
    curves = {key: [column[key] for column in columns] for key in columns[0].index}
    parameter = next(iter(inspect.signature(family).parameters))
    return draw_variances(ax, parameter, [float(value) for value in values], curves)
