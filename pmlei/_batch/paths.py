"""An estimator along a range of block sizes or of thresholds."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators.blocks.blocking import (
    BY_BLOCK_SIZE,
    FEW_BLOCKS,
    feasible_block_size,
    largest_block_size,
)
from pmlei._estimators.method import Method
from pmlei._estimators.options import BLOCK_SIZE
from pmlei._estimators.registry import method_named
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD
from pmlei._estimators.thresholds.threshold import aligned_threshold
from pmlei._estimators.thresholds.threshold_range import ThresholdRange
from pmlei.base import (
    ArgumentError,
    InputError,
    Missing,
    Note,
    Sample,
    Tail,
    as_sample,
    check_sequence,
    notes_only,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results import Estimate, EstimatePath
from pmlei.results._path import merge_notes

_DEFAULT_POINTS = 60
# Each interval then takes a bootstrap.
_DEFAULT_RESAMPLED_POINTS = 15


def block_path(
    x: ArrayLike | Sample,
    block_sizes: Iterable[Length] | None = None,
    *,
    method: str = "pml",
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
    **options: Any,
) -> EstimatePath:
    """Fit a blocks estimator at each block size, to look for a plateau.

    Parameters
    ----------
    x, tail, groups, missing
        As for `pml`.
    block_sizes : iterable of int, optional
        By default, up to 60 sizes evenly spaced in their logarithm, from 4 to a twentieth of
        the series, less any that the groups and gaps do not allow.
    method : str
        The name of any estimator that needs a block size, such as "pml" or "rsf".
    **options
        Its options, such as `variance="stable"` for "pml".

    Returns
    -------
    EstimatePath
        With `theta`, `to_frame()` and `plot()`. Each kind of warning is given only once.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(10_000, rng=1)
    >>> pmlei.block_path(x, [50, 100, 200]).to_frame()["n_blocks"].tolist()
    [200, 100, 50]
    """
    chosen = method_named(method, BY_BLOCK_SIZE)
    options = _path_options(chosen, options)
    if block_sizes is not None:
        given = check_sequence("block_sizes", block_sizes)
        block_sizes = [BLOCK_SIZE.check("block_size", size) for size in given]
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    fits: list[Any] = []
    failures = []
    with notes_only():
        for size in block_sizes or _default_block_sizes(series, chosen):
            try:
                fits.append(chosen.function(series, size, **options))
            except InputError as error:
                if block_sizes is not None:
                    raise
                failures.append(error)
    if not fits:
        raise failures[0]
    notes = series.notes
    if failures:
        notes += (
            Note(f"Sizes without an estimate were left out ({len(failures)}): {failures[0]}."),
        )
    sizes = [fit.block_size for fit in fits]
    return _path(series, "block_size", sizes, fits, notes, ("raw_theta", "n_blocks"))


def threshold_path(
    x: ArrayLike | Sample,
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
    method : str
        The name of any estimator that needs a threshold.
    **options
        Its options, such as `k=2` for "kgaps".

    Returns
    -------
    EstimatePath
        With `theta`, `to_frame()` and `plot()`. Each kind of warning is given only once.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(10_000, rng=1)
    >>> path = pmlei.threshold_path(x, [0.9, 0.95, 0.99], method="kgaps", k=2)
    >>> path.to_frame()["n_exceedances"].tolist()
    [1000, 500, 100]
    """
    chosen = method_named(method, BY_THRESHOLD)
    options = _path_options(chosen, options)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    if quantiles is None and thresholds is None and "lower_threshold" in options:
        quantiles = _quantiles_beyond(series, options["lower_threshold"])
    points = ThresholdRange(series, quantiles, thresholds)
    with notes_only():
        pairs = [
            (value, chosen.function(series, **{points.parameter: value}, **options))
            for value, _ in points
        ]
    values, fits = zip(*pairs, strict=True)
    return _path(
        series, points.parameter, values, fits, points.notes, ("threshold", "n_exceedances")
    )


def _path_options(method: Method, options: dict[str, Any]) -> dict[str, Any]:
    checked = method.check(options)
    if tuning := method.tuning.check(checked):
        name = next(iter(tuning))
        raise ArgumentError.of(name, f"is what varies along the path: give {name}s")
    return checked


def _default_block_sizes(series: Sample, method: Method) -> list[int]:
    largest = largest_block_size(series, 2 * FEW_BLOCKS)
    if largest < 2:
        largest = max(largest_block_size(series, 2), 2)
    count = _DEFAULT_RESAMPLED_POINTS if "n_resamples" in method.options else _DEFAULT_POINTS
    sizes = np.geomspace(min(4, largest), largest, count)
    return sorted({feasible_block_size(series, size, largest) for size in sizes})


def _quantiles_beyond(series: Sample, lower_threshold: Any) -> list[float]:
    """The threshold must stay beyond the second one."""
    highest = np.nanmax(aligned_threshold(series, "lower_threshold", lower_threshold))
    share = min(np.count_nonzero(series.values > highest) / series.n, 0.25)
    return [1 - max(share, 1 / series.n) * 0.8**step for step in range(1, 13)]


def _path(
    series: Sample,
    parameter: str,
    values: Iterable[float],
    fits: Iterable[Estimate],
    notes: tuple[Note, ...],
    columns: tuple[str, ...],
) -> EstimatePath:
    values, fits = tuple(values), tuple(fits)
    path = EstimatePath(
        parameter=parameter,
        values=values,
        fits=fits,
        notes=merge_notes(notes, parameter, values, fits),
        _name=series.name,
        _columns=tuple(name for name in columns if hasattr(fits[0], name)),
    )
    warn_of(path.notes)
    return path
