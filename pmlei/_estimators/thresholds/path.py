"""A threshold estimator along a grid of thresholds."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from pmlei._errors import notes_only, warn_of
from pmlei._estimators.registry import METHODS
from pmlei._estimators.thresholds.grid import ThresholdGrid
from pmlei._results.path import EstimatePath, merge_notes
from pmlei._series.arguments import check_choice
from pmlei._series.check import Missing, Tail, check_series
from pmlei._series.series import Series


def threshold_path(
    x: ArrayLike | Series,
    quantiles: Iterable[float] | None = None,
    *,
    thresholds: Iterable[float] | None = None,
    method: str = "intervals",
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
    **options: Any,
) -> EstimatePath:
    """Fit a threshold estimator at each threshold, to look for a plateau.

    Parameters
    ----------
    x, tail, groups, missing
        As for `pml`.
    quantiles : iterable of float, optional
        By default 20 from 0.80 to 0.99, or lower ones if the series is short. Any that has no
        exceedance is left out, with a warning.
    thresholds : iterable of float, optional
        In place of `quantiles`, on the scale of `x`.
    method : {"intervals", "suveges", "iwls", "runs", "kgaps", "dgaps"}
        The estimator.
    **options
        Its options, such as `k=2` for "kgaps".

    Returns
    -------
    EstimatePath
        With `to_frame()` and `plot()`. Each kind of warning is given once for the whole path.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(10_000, rng=1)
    >>> path = pmlei.threshold_path(x, [0.9, 0.95, 0.99], method="kgaps", k=2)
    >>> path.to_frame()["n_exceedances"].tolist()
    [1000, 500, 100]
    """
    check_choice("method", method, [m.name for m in METHODS.values() if m.tuning == "threshold"])
    series = check_series(x, tail=tail, groups=groups, missing=missing)
    grid = ThresholdGrid(series, quantiles, thresholds)
    estimator, parameter = METHODS[method].function, grid.parameter
    with notes_only():
        pairs = [(value, estimator(series, **{parameter: value}, **options)) for value, _ in grid]
    values, fits = zip(*pairs, strict=True)
    path = EstimatePath(
        parameter=parameter,
        values=values,
        fits=fits,
        notes=merge_notes(grid.notes, parameter, values, fits),
        _name=series.name,
        _columns=("threshold", "n_exceedances"),
    )
    warn_of(path.notes)
    return path
