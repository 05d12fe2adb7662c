"""The times that enter the K-gaps and D-gaps likelihoods, and the fit that both share."""

import math
from typing import Any, Literal

import numpy as np

from pmlei._estimators.thresholds.exceedances import Exceedances
from pmlei._estimators.thresholds.gaps_likelihood import GapsLikelihood, LikelihoodRatio
from pmlei._estimators.thresholds.times import Times, stretches_of
from pmlei._kernels.gaps import count_times
from pmlei.base import (
    FewExceedancesWarning,
    Floats,
    Note,
    PmleiWarning,
    Sample,
    VarianceWarning,
    spell,
)
from pmlei.results._thresholds import GapsEstimate

Information = Literal["observed", "expected", "exdex", "profile"]

# Cutting at every missing value discards the stretches without an exceedance. Once gaps come
# more often than this, those are a large part of the data and the estimate is far too high.
_SCATTERED_RATE = 1 / 200
_SCATTERED_COUNT = 10
# If short stretches lose this share of the values or of the long times, the bias is about a tenth.
_MOST_LOST = 1 / 3


class GapsSample:
    """The times for one model ("kgaps", "suveges" or "dgaps") and one K or D, the `limit`."""

    def __init__(
        self,
        series: Sample,
        exceedances: Exceedances,
        model: str,
        limit: Any,
        censored: Any,
        longest_gap: Any,
    ) -> None:
        self.limit = float(series._steps("d" if model == "dgaps" else "k", limit, whole=False))
        self.series, self.exceedances, self.model = series, exceedances, model
        self.censored = censored
        scattered = longest_gap is None and _is_scattered(series)
        times = Times.of(
            series, exceedances, 0 if longest_gap is None and not scattered else longest_gap
        )
        self.stretches, self.between = times.stretches, times.between
        if times.longest_gap and not series.complete:
            self.between = np.where(_is_in_doubt(series, exceedances, self.limit), 0, self.between)
        self.ends = times.ends if self.censored else times.ends[:0]
        self.shift = 0.0 if model == "dgaps" else self.limit
        short, long, total = count_times(self.between, self.limit)
        _, long_ends, total_ends = count_times(self.ends, self.limit)
        self.n_whole, self.n_gaps = short + long, short + long + long_ends
        self.notes = _remarks(times, scattered)
        if len(times.stretches) > 1:
            self.notes += _on_idle(series, times) if censored else _on_cuts(times, long)
        self.likelihood = GapsLikelihood(
            short,
            power=2 * long + long_ends,
            total=exceedances.rate * (total + total_ends - self.shift * (long + long_ends)),
            d=exceedances.rate * (self.limit - self.shift),
        )

    def fit(self, information: Information, clip: bool) -> GapsEstimate:
        likelihood = self.likelihood
        theta = likelihood.maximiser()
        errors = {
            "observed": _se(likelihood.observed_information(theta)),
            "expected": _se(likelihood.expected_information(theta, self.n_whole, self.ends.size)),
            "profile": _se(likelihood.profile_information(theta)),
        }
        if information == "exdex":
            two_ends = min(self.ends.size, 2)
            errors["exdex"] = _se(likelihood.expected_information(theta, self.n_whole, two_ends))
        if self.n_gaps == 0:
            errors = dict.fromkeys(errors, math.nan)
        se = errors[information]
        inflation = (se / errors["observed"]) ** 2 if information == "profile" and se > 0 else 1.0
        return GapsEstimate(
            method=self.model,
            unclipped_theta=theta,
            run_parameter=self.limit,
            censored=self.censored,
            information=information,
            se_observed=errors["observed"],
            se_expected=errors["expected"],
            log_likelihood=likelihood.at(theta),
            n_gaps=self.n_gaps,
            _uncertainty=LikelihoodRatio(theta, se, likelihood=likelihood, inflation=inflation),
            **self.exceedances.result_fields(clip, *self.notes, *self._warnings(se, information)),
        )

    def stretch_rates(self) -> tuple[Floats, Floats]:
        """For each of `between` and of `ends`, the share of exceedances in its own stretch."""
        counts = np.diff(np.searchsorted(self.exceedances.positions, self.stretches))[:, 0]
        absent = np.flatnonzero(np.isnan(self.series.values))
        rates = counts / np.diff(self.stretches - np.searchsorted(absent, self.stretches))[:, 0]
        return rates.repeat(counts)[:-1], rates[counts > 0].repeat(2)[: self.ends.size]

    def _warnings(self, se: float, information: str) -> list[Note]:
        if self.n_gaps == 0:
            text = (
                "No time between exceedances enters the likelihood, so the data say nothing about "
                "θ. Each exceedance counts as a cluster, and there is no standard error."
            )
            return [Note(text, FewExceedancesWarning)]
        notes = []
        if self.likelihood.power == 0:
            text = f"No time is longer than {self.limit:g}: the data show a single cluster."
            notes.append(Note(text, FewExceedancesWarning))
        if self.likelihood.d > 1:
            text = (
                "d is longer than the mean time between exceedances, where the likelihood can "
                "have a spurious peak at 1. Use a smaller d or a more extreme threshold."
            )
            notes.append(Note(text, PmleiWarning))
        if math.isnan(se):
            text = (
                f"The {information} information is not positive and finite at the estimate, so "
                "there is no standard error. The likelihood interval does not need one."
            )
            notes.append(Note(text, VarianceWarning))
        return notes


def _se(information: float) -> float:
    return information**-0.5 if 0 < information < math.inf else math.nan


def _is_scattered(series: Sample) -> bool:
    if series.complete:
        return False
    cuts = len(stretches_of(series, 0)) - (series.bounds.size - 1)
    return cuts > max(_SCATTERED_COUNT, _SCATTERED_RATE * series.n)


def _is_in_doubt(series: Sample, exceedances: Exceedances, limit: float) -> Any:
    """The times with a missing value in their first `limit` steps, which may hide a short one.

    Short times and long are left out alike, so that their ratio is not disturbed.
    """
    absent = np.append(np.flatnonzero(np.isnan(series.values)), np.inf)
    starts = exceedances.positions[:-1]
    return absent[np.searchsorted(absent, starts)] - starts <= limit


def _remarks(times: Times, scattered: bool) -> list[Note]:
    if not scattered:
        return []
    text = (
        f"Missing values are scattered, so times span gaps of up to {times.longest_gap:,}. "
        f"{spell('longest_gap', 0)} cuts at each one, as exdex does, and biases the "
        "estimate upwards."
    )
    return [Note(text)]


def _on_idle(series: Sample, times: Times) -> list[Note]:
    if times.idle <= series.n / 5:
        return []
    text = (
        f"Stretches without an exceedance ({times.idle:,} values) do not enter the "
        "likelihood, which biases the estimate upwards. A less extreme threshold leaves fewer."
    )
    return [Note(text, PmleiWarning if times.idle > _MOST_LOST * series.n else None)]


def _on_cuts(times: Times, n_long: int) -> list[Note]:
    """Without censored times, a cut takes a time between clusters and never one within."""
    cuts = times.between.size - times.n_whole
    if cuts <= _MOST_LOST * (cuts + n_long):
        return []
    text = (
        f"The seasons or gaps cut {cuts:,} of the {cuts + n_long:,} times between clusters, which "
        "biases the estimate downwards. intervals and runs allow for that."
    )
    return [Note(text, PmleiWarning)]
