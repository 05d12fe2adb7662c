"""The pseudo maximum likelihood estimate along a grid of block sizes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._errors import notes_only, warn_of
from pmlei._estimators.blocks.blocking import FEW_BLOCKS, largest_block_size
from pmlei._estimators.blocks.pml import pml
from pmlei._results.path import EstimatePath, merge_notes
from pmlei._series.arguments import check_sequence
from pmlei._series.check import Missing, Tail, check_series
from pmlei._series.series import Series

_DEFAULT_POINTS = 60


def block_path(
    x: ArrayLike | Series,
    block_sizes: Iterable[int] | None = None,
    *,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
    **options: Any,
) -> EstimatePath:
    """Fit `pml` at each block size, to look for a plateau.

    Parameters
    ----------
    x, tail, groups, missing
        As for `pml`.
    block_sizes : iterable of int, optional
        By default, up to 60 sizes evenly spaced in their logarithm, from 4 to a twentieth of the
        series.
    **options
        `variant`, `blocks`, `bias`, `variance`, `align` and `clip`, as for `pml`.

    Returns
    -------
    EstimatePath
        With `to_frame()` and `plot()`. Each kind of warning is given once for the whole path.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(10_000, rng=1)
    >>> pmlei.block_path(x, [50, 100, 200]).to_frame()["n_blocks"].tolist()
    [200, 100, 50]
    """
    series = check_series(x, tail=tail, groups=groups, missing=missing)
    if block_sizes is None:
        block_sizes = default_block_sizes(series)
    with notes_only():
        fits = tuple(pml(series, b, **options) for b in check_sequence("block_sizes", block_sizes))
    sizes = tuple(fit.block_size for fit in fits)
    path = EstimatePath(
        parameter="block_size",
        values=sizes,
        fits=fits,
        notes=merge_notes(series.notes, "block_size", sizes, fits),
        _name=series.name,
        _columns=("raw_theta", "n_blocks"),
    )
    warn_of(path.notes)
    return path


def default_block_sizes(series: Series) -> list[int]:
    largest = max(largest_block_size(series, 2 * FEW_BLOCKS), 2)
    sizes = np.geomspace(min(4, largest), largest, _DEFAULT_POINTS)
    return sorted({round(size) for size in sizes})
