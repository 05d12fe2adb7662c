"""The pseudo maximum likelihood estimators beside their competitors."""

import inspect
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pmlei.base import Seed, check_sequence, notes_only, rsf_variance
from pmlei.models import Model
from theory._arguments import check_function
from theory._estimators import estimator_named
from theory._laws.closed_form import armax
from theory._laws.law import Law, Tail
from theory._laws.models import law_of
from theory._numerical.covariance import VARIANCE_OF_G
from theory._results.variance import AsymptoticVariance
from theory._variance import asymptotic_variance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SMALLEST_A = 1e-7


def compare_estimators(
    law: Law | Model, *, tail: Tail = "upper", p: float = 2, rng: Seed = 0
) -> Any:
    """The asymptotic variances of the blocks estimators, for disjoint and sliding blocks.

    "pml" is that of Berghaus and Bücher (2018). "oracle" is the same with the true distribution
    function F in place of the ranks, and has the variances θ² and (4 log 2 - 2) θ². "rsf" is that
    of Robert, Segers and Ferro (2009), at the level τ that minimises its variance. "cfg",
    "madogram" and "root" are the moment estimators.

    Parameters
    ----------
    law, tail, p, rng
        As for `asymptotic_variance`.

    Returns
    -------
    pandas.DataFrame
        Indexed by estimator and kind of blocks. `variance` is that of √k (θ̂ - θ), and `relative`
        that of √k (θ̂/θ - 1). `tau` is the best level for "rsf", and NaN for the others, which have
        none. It is 0 where all clusters have one size, and the variance is then a limit.

    Examples
    --------
    >>> import theory
    >>> table = theory.compare_estimators(theory.armax(0.5))
    >>> table["relative"].xs("sliding", level="blocks").round(2).to_dict()
    {'pml': 0.52, 'oracle': 0.77, 'rsf': 0.84, 'cfg': 0.85, 'madogram': 0.94, 'root': 0.58}
    """
    import pandas as pd

    chosen, kinds = law_of(law, tail, numeric=True), tuple(VARIANCE_OF_G)
    estimator_named("root", p)
    found = asymptotic_variance(chosen, rng=rng)
    theta = float(found.theta)

    def rows_of(name: str, result: AsymptoticVariance) -> list[tuple[str, str, float, float]]:
        return [
            (name, kind, float(getattr(result, kind) / result.theta**2), math.nan) for kind in kinds
        ]

    rows = rows_of("pml", found)
    rows += [("oracle", blocks, VARIANCE_OF_G[blocks], math.nan) for blocks in kinds]
    # Simulation and rounding can put this squared coefficient of variation just below 0.
    c2 = max(theta**2 * float(found._square) - 1, 0.0)
    for blocks in kinds:
        variance, a = _best_rsf(c2, sliding=blocks == "sliding")
        rows.append(("rsf", blocks, variance, a / theta))
    # The law's own warnings have been given once.
    with notes_only():
        for name, order in (("cfg", 2), ("madogram", 2), ("root", p)):
            result = asymptotic_variance(
                chosen, estimator=name, p=order, standard_error=1e-3, rng=rng
            )
            rows += rows_of(name, result)
    frame = pd.DataFrame(rows, columns=["estimator", "blocks", "relative", "tau"])
    frame.insert(2, "variance", theta**2 * frame["relative"])
    return frame.set_index(["estimator", "blocks"])


def _best_rsf(c2: float, *, sliding: bool) -> tuple[float, float]:
    """The least variance and its a = θτ. `pmlei.rsf` keeps a away from 0; theory need not."""
    from scipy.optimize import minimize_scalar

    if c2 < _SMALLEST_A**2:
        return rsf_variance(_SMALLEST_A, 0.0, sliding), 0.0
    best = minimize_scalar(
        lambda a: rsf_variance(a, c2, sliding),
        bounds=(_SMALLEST_A, 50),
        options={"xatol": 1e-9},
    )
    return float(best.fun), float(best.x)


def plot_variances(
    family: Callable[[Any], Law | Model] = armax,
    values: Sequence[float] | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the variances of √k (θ̂/θ - 1) from `compare_estimators` along a family of laws.

    The defaults give Figure 1 of Berghaus and Bücher (2018), with the oracle and the moment
    estimators added.

    Parameters
    ----------
    family : function
        Makes a law or a model from one number, as `armax` and `pmlei.models.ARCH` do.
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
