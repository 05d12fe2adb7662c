"""The information matrix test of the K-gaps and D-gaps models."""

import math
from collections.abc import Iterable
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators.options import LONGEST_GAP
from pmlei._estimators.thresholds.gaps import CENSORED, D, K
from pmlei._estimators.thresholds.gaps_sample import GapsSample
from pmlei._estimators.thresholds.threshold_range import ThresholdRange
from pmlei._kernels.gaps import information_matrix_statistic, time_derivatives
from pmlei.base import (
    ArgumentError,
    Missing,
    Note,
    PmleiWarning,
    Sample,
    Tail,
    VarianceWarning,
    as_sample,
    check_choice,
    check_sequence,
    notes_only,
    spell,
    warn_of,
)
from pmlei.results._imt import InformationMatrixTest
from pmlei.results._path import merge_notes

Rates = Literal["pooled", "stretch"]

# Beyond this, a test at 5% rejects a true model more than about one time in ten.
_MOST_LEFT_OUT = 0.4


def information_matrix_test(
    x: ArrayLike | Sample,
    quantiles: Iterable[float] | None = None,
    *,
    thresholds: Iterable[float] | None = None,
    k: float | Iterable[float] | None = None,
    d: float | Iterable[float] | None = None,
    censored: bool = True,
    rates: Rates = "pooled",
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
    rates : {"pooled", "stretch"}
        With several stretches, scale each time by the exceedance rate of the whole series, as the
        estimate does, or by that of its own stretch, as exdex's test does. That rejects a true
        model far too often, unless each stretch has hundreds of exceedances.
    censored, longest_gap, tail, groups, missing
        As for `kgaps`.

    Returns
    -------
    InformationMatrixTest
        With `statistic`, `p_value` and `theta` over the grid, `to_frame()` and `plot()`.

    Warns
    -----
    PmleiWarning
        If the stretches are so short that the test cannot hold its level.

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
    check_choice("rates", rates, get_args(Rates))
    if longest_gap is not None:
        longest_gap = LONGEST_GAP.check("longest_gap", longest_gap)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    grid = ThresholdRange(series, quantiles, thresholds)
    values, fits, statistics, too_short = [], [], [], 0
    with notes_only():
        for value, exceedances in grid:
            for limit in limits:
                sample = GapsSample(
                    series, exceedances, f"{name}gaps", limit, censored, longest_gap
                )
                values.append(value)
                fits.append(sample.fit("observed", clip=True))
                statistics.append(_statistic(sample, fits[-1].theta, rates))
                too_short += _left_out(sample, fits[-1].theta) > _MOST_LEFT_OUT
    notes = merge_notes(grid.notes, grid.parameter, values, fits)
    if undefined := sum(map(math.isnan, statistics)):
        text = (
            f"There is no test at {undefined} of the {len(fits)} points, where the estimate is 0 "
            "or the times are too few or all alike."
        )
        notes = (*notes, Note(text, VarianceWarning))
    if too_short:
        text = (
            f"At {too_short} of the {len(fits)} points, the seasons or stretches hold so few "
            "clusters each that the test rejects a true model too often. A less extreme "
            "threshold gives each more."
        )
        notes = (*notes, Note(text, PmleiWarning))
    warn_of(notes)
    return InformationMatrixTest(
        parameter=grid.parameter,
        values=tuple(values[:: len(limits)]),
        run_parameters=tuple(fit.run_parameter for fit in fits[: len(limits)]),
        statistic=np.reshape(statistics, (-1, len(limits))),
        fits=tuple(fits),
        rates=rates,
        notes=notes,
        _name=series.name,
    )


def _left_out(sample: GapsSample, theta: float) -> float:
    """What the stretches without an exceedance would add to θ² Σ δ, on the scale of its noise.

    One in which λ clusters are expected has none with probability exp(-λ), and then adds λ².
    """
    if len(sample.stretches) == 1 or sample.n_gaps < 2:
        return 0.0
    clusters = theta * sample.exceedances.rate * np.diff(sample.stretches)
    return float((clusters**2 * np.exp(-clusters)).sum()) / math.sqrt(sample.n_gaps)


def _statistic(sample: GapsSample, theta: float, rates: Rates) -> float:
    if theta == 0 or sample.n_gaps < 2:
        return math.nan
    exceedances = sample.exceedances
    if rates == "pooled":
        of_between = np.full(sample.between.size, exceedances.rate)
        of_ends = np.full(sample.ends.size, exceedances.rate)
    else:
        of_between, of_ends = sample.stretch_rates()
    terms = np.vstack(
        (
            time_derivatives(theta, sample.between, of_between, sample.limit, sample.shift, False),
            time_derivatives(theta, sample.ends, of_ends, sample.limit, sample.shift, True),
        )
    )
    return information_matrix_statistic(terms)
