"""Choose the threshold and K by the information matrix test."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators.options import positive
from pmlei._estimators.thresholds.exceedances import FEW_EXCEEDANCES, NoExceedancesError
from pmlei._estimators.thresholds.gaps import dgaps, kgaps
from pmlei._estimators.thresholds.imt import information_matrix_test
from pmlei.base import (
    Bools,
    Floats,
    InputError,
    Missing,
    Note,
    PmleiWarning,
    Sample,
    Tail,
    as_sample,
    check_whole,
    notes_only,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results._imt import InformationMatrixTest
from pmlei.results._threshold_choice import ThresholdChoice
from pmlei.results._thresholds import GapsEstimate, describe_threshold
from pmlei.results._uncertainty import Uncertainty, critical_value

_QUANTILES = tuple(step / 200 for step in range(160, 200))
_USUAL_K = tuple(range(1, 13))
_WIDER_K = (*_USUAL_K, 15, 20, 25, 30, 40, 50)
_MAX_STATISTIC = positive("max_statistic", "The test statistic below which a pair passes.")


def choose_threshold(
    x: ArrayLike | Sample,
    quantiles: Iterable[float] | None = None,
    *,
    thresholds: Iterable[float] | None = None,
    k: Iterable[Length] | Length | None = None,
    max_statistic: float = 0.05,
    min_exceedances: int = 81,
    censored: bool = True,
    longest_gap: Length | None = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> ThresholdChoice:
    """Choose the threshold and K of the K-gaps model, and fit it there.

    By the rule of [1]_, a pair passes if it has enough exceedances and its information matrix
    statistic is below `max_statistic`. Of those, the one with the most clusters θ̂N is chosen.

    If no pair passes, the default grid is widened to K = 50, and only the pairs whose K is at
    most the mean time between exceedances stay in it. If none of those passes either, the one with
    the smallest statistic is taken, with a warning.

    The rule favours low thresholds, at which separate clusters merge, so its estimate is too low
    where θ is large. The interval is therefore stretched to hold that of `dgaps` at a threshold
    with √n exceedances or fewer and with D = max(K, 12). For θ itself, prefer `estimate`.

    Parameters
    ----------
    x : array_like or Sample
        The series, in time order.
    quantiles : iterable of float, optional
        By default 0.80 to 0.995, in steps of 0.005.
    thresholds : iterable of float, optional
        In place of `quantiles`, on the scale of `x`. With a single one, or for a series of events,
        only K is chosen.
    k : iterable of float or of durations, optional
        By default 1 to 12.
    max_statistic : float
        A bound on the statistic itself, not on its p-value: 0.05 asks for a p-value above 0.82.
    min_exceedances : int
        The fewest that a threshold may have. It is at least 10.
    censored, longest_gap, tail, groups, missing
        As for `kgaps`.

    Returns
    -------
    ThresholdChoice
        With `quantile`, `threshold`, `k`, `fit`, `passed` and `plot()`.

    References
    ----------
    .. [1] Fukutome, Liniger and Süveges (2015), Theoretical and Applied Climatology 120, 403-416.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.MovingMaxima([1, 0, 0, 1]).simulate(10_000, rng=1)
    >>> choice = pmlei.choose_threshold(x)
    >>> low, high = choice.fit.confidence_interval()
    >>> choice.k >= 3, low < 0.5 < high
    (True, True)
    """
    bound = _MAX_STATISTIC.check("max_statistic", max_statistic)
    fewest = check_whole("min_exceedances", min_exceedances, FEW_EXCEEDANCES)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    options: dict[str, Any] = {"censored": censored, "longest_gap": longest_gap}
    if quantiles is None and thresholds is None:
        quantiles, thresholds = (None, [0.5]) if series._events else (_QUANTILES, None)

    def test_with(limits: Any, **grid: Any) -> InformationMatrixTest:
        return information_matrix_test(series, k=limits, **grid, **options)

    with notes_only():
        test = test_with(_USUAL_K if k is None else k, quantiles=quantiles, thresholds=thresholds)
        eligible, rule = _eligible(test, fewest), "passed"
        if not (test.statistic[eligible] < bound).any():
            if k is None:
                test = test_with(_WIDER_K, **{f"{test.parameter}s": test.values})
            eligible, rule = _without_long_k(test, _eligible(test, fewest)), "wider grid"
        passing = eligible & (test.statistic < bound)
        if passing.any():
            best = np.where(passing, test.theta * _counts(test), -np.inf).argmax()
        else:
            best, rule = np.where(eligible, test.statistic, np.inf).argmin(), "smallest statistic"
        row, column = divmod(int(best), eligible.shape[1])
        row = _truest_row(test, row)
        place = {test.parameter: test.values[row]}
        fit, guard = _fit_at(series, place, test.run_parameters[column], options)
    statistic = float(test.statistic[row, column])
    notes = (*fit._notes, _account(fit, rule, statistic, bound), _caution(guard))
    warn_of(notes)
    return ThresholdChoice(
        fit=replace(
            fit, _notes=notes, _uncertainty=_Spanning(fit._uncertainty, guard._uncertainty)
        ),
        rule=rule,
        test=test,
        statistic=statistic,
        max_statistic=bound,
        eligible=eligible,
        _place=(row, column),
    )


def _counts(test: InformationMatrixTest) -> Floats:
    return np.reshape([float(fit.n_exceedances) for fit in test.fits], test.statistic.shape)


def _truest_row(test: InformationMatrixTest, row: int) -> int:
    """Among ties, many quantiles give the same exceedances. The highest is nearest their share."""
    counts = _counts(test)[:, 0]
    alike = np.flatnonzero(counts == counts[row]).tolist()
    return max(alike, key=test.values.__getitem__) if test.parameter == "quantile" else row


def _eligible(test: InformationMatrixTest, fewest: int) -> Bools:
    counts = _counts(test)
    if counts.max() < fewest:
        raise InputError(
            f"there are too few exceedances to choose a threshold: the most on the grid is "
            f"{counts.max():,.0f}, and the rule needs {fewest:,}",
            argument="min_exceedances",
        )
    eligible: Bools = (counts >= fewest) & ~np.isnan(test.statistic)
    if not eligible.any():
        raise InputError(
            "no threshold can be chosen: wherever there are enough exceedances, they form a single "
            "cluster or the times between them are all alike"
        )
    return eligible


def _without_long_k(test: InformationMatrixTest, eligible: Bools) -> Bools:
    """A K beyond the mean time leaves so few clusters that the test can pass by chance."""
    short = eligible & (_counts(test) * test.run_parameters <= test.fits[0].n)
    return short if short.any() else eligible


@dataclass(frozen=True)
class _Spanning:
    """The intervals of one fit, stretched to hold the default interval of another."""

    own: Uncertainty
    other: Uncertainty

    @property
    def methods(self) -> tuple[str, ...]:
        return self.own.methods

    @property
    def se(self) -> float:
        return self.own.se

    def limits(self, level: float, method: str) -> tuple[float, float]:
        low, high = self.own.limits(level, method)
        other_low, other_high = self.other.limits(level, self.other.methods[0])
        return min(low, other_low), max(high, other_high)


def _fit_at(
    series: Sample, place: dict[str, Any], k: float, options: dict[str, Any]
) -> tuple[GapsEstimate, GapsEstimate]:
    """The chosen fit, and one that is less biased and depends little on the choice."""
    options = options | {"information": "profile"}
    fit = kgaps(series, **place, k=k, **options)
    options["d"] = max(k, _USUAL_K[-1])
    if fit.n_exceedances**2 > series.n and not series._events:
        # Ties at the top can leave nothing above the higher threshold.
        with suppress(NoExceedancesError):
            return fit, dgaps(series, quantile=1 - series.n**-0.5, **options)
    return fit, dgaps(series, **place, **options)


def _account(fit: GapsEstimate, rule: str, statistic: float, bound: float) -> Note:
    threshold = describe_threshold(fit.threshold, fit.quantile)
    pair = f"the threshold {threshold} and K = {fit.run_parameter:g}"
    none = f"No pair of threshold and K has a test statistic below {bound:g}"
    if rule == "passed":
        return Note(f"The information matrix test chose {pair}.")
    if rule == "wider grid":
        return Note(f"{none} with K up to {_USUAL_K[-1]}, so a wider grid gave {pair}.")
    rejected = statistic > critical_value(0.95) ** 2
    verdict = "rejects even that" if rejected else "does not reject it"
    text = f"{none}, so the one with the smallest ({statistic:.3g}) was taken: {pair}."
    return Note(f"{text} At 5% the test {verdict}.", PmleiWarning)


def _caution(guard: GapsEstimate) -> Note:
    return Note(
        "The chosen estimate can be far off, mostly too low. Its interval, but not its standard "
        f"error, is stretched to hold that of D-gaps with D = {guard.run_parameter:g} on the "
        f"{guard.n_exceedances:,} most extreme values, which gives {guard.theta:.3f}."
    )
