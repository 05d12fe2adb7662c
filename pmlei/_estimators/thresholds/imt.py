"""The information matrix test of the K-gaps and D-gaps models."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators.options import LONGEST_GAP
from pmlei._estimators.thresholds.gaps import CENSORED, D, K
from pmlei._estimators.thresholds.gaps_sample import GapsSample
from pmlei._estimators.thresholds.threshold_range import ThresholdRange
from pmlei._kernels.gaps import short_derivatives
from pmlei.base import (
    ArgumentError,
    Missing,
    Note,
    Sample,
    Tail,
    VarianceWarning,
    as_sample,
    check_sequence,
    notes_only,
    spell,
    warn_of,
)
from pmlei.results._imt import InformationMatrixTest
from pmlei.results._path import merge_notes


def information_matrix_test(
    x: ArrayLike | Sample,
    quantiles: Iterable[float] | None = None,
    *,
    thresholds: Iterable[float] | None = None,
    k: float | Iterable[float] | None = None,
    d: float | Iterable[float] | None = None,
    censored: bool = True,
    longest_gap: int | None = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> InformationMatrixTest:
    """Test the K-gaps or the D-gaps model over a grid of thresholds and of K or D.

    If the model holds, the squared score s² and the information i of a time have one mean. With
    δ = s² - i over m times, the statistic of [1]_ is m mean(δ)² / mean((δ - s mean(δ')/mean(i))²),
    which is then nearly χ² with one degree of freedom. Choose a threshold and a K or D around
    which it stays small. This covers exdex's `kgaps_imt`, `dgaps_imt`, `choose_uk` and `choose_ud`.

    Parameters
    ----------
    x, quantiles, thresholds
        As for `threshold_path`.
    k, d : float or iterable of float, optional
        Values of K for the K-gaps model, or of D for the D-gaps model. By default, K from 1 to 5.
    censored, longest_gap, tail, groups, missing
        As for `kgaps`.

    Returns
    -------
    InformationMatrixTest
        With `statistic`, `p_value` and `theta` over the grid, `to_frame()` and `plot()`.

    References
    ----------
    .. [1] Süveges and Davison (2010), Annals of Applied Statistics 4, 203-221.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.MovingMaxima([1, 0, 1]).simulate(20_000, rng=1)
    >>> test = pmlei.information_matrix_test(x, [0.98], k=[1, 2])
    >>> (test.p_value < 0.01).tolist()
    [[True, False]]
    """
    if k is not None and d is not None:
        raise ArgumentError(
            f"give {spell('k')} for K-gaps or {spell('d')} for D-gaps, not both",
            argument="d",
        )
    name, given = ("k", range(1, 6) if k is None else k) if d is None else ("d", d)
    several = isinstance(given, Iterable) and not isinstance(given, str)
    limits = [
        (K if d is None else D).check(name, each)
        for each in check_sequence(name, given if several else [given])
    ]
    censored = CENSORED.check("censored", censored)
    if longest_gap is not None:
        longest_gap = LONGEST_GAP.check("longest_gap", longest_gap)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    grid = ThresholdRange(series, quantiles, thresholds)
    values, fits, statistics = [], [], []
    with notes_only():
        for value, exceedances in grid:
            for limit in limits:
                sample = GapsSample(
                    series, exceedances, f"{name}gaps", limit, censored, longest_gap
                )
                values.append(value)
                fits.append(sample.fit("observed", clip=True))
                statistics.append(_statistic(sample, fits[-1].theta))
    notes = merge_notes(grid.notes, grid.parameter, values, fits)
    if undefined := sum(map(math.isnan, statistics)):
        text = (
            f"There is no test at {undefined} of the {len(fits)} points, where the estimate is 0 "
            "or the times are too few or all alike."
        )
        notes = (*notes, Note(text, VarianceWarning))
    warn_of(notes)
    return InformationMatrixTest(
        parameter=grid.parameter,
        values=tuple(values[:: len(limits)]),
        run_parameters=tuple(fit.run_parameter for fit in fits[: len(limits)]),
        statistic=np.reshape(statistics, (-1, len(limits))),
        fits=tuple(fits),
        notes=notes,
        _name=series.name,
    )


def _statistic(sample: GapsSample, theta: float) -> float:
    if theta == 0 or sample.n_gaps < 2:
        return math.nan
    whole, ends = (times[times > sample.limit] for times in (sample.between, sample.ends))
    power = np.repeat([2.0, 1.0], [whole.size, ends.size])
    scaled = sample.exceedances.rate * (np.concatenate((whole, ends)) - sample.shift)
    # The first three derivatives of each time's log-likelihood.
    long = [power / theta - scaled, -power / theta**2, 2 * power / theta**3]
    short = np.repeat(
        np.array(short_derivatives(theta, sample.likelihood.d))[:, None], sample.likelihood.short, 1
    )
    score, second, third = np.hstack((long, short))
    excess = score**2 + second
    slope = np.mean(2 * score * second + third) / second.mean()
    variance = np.mean((excess + slope * score) ** 2)
    return float(score.size * excess.mean() ** 2 / variance) if variance > 0 else math.nan
