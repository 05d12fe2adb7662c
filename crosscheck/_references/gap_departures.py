"""Where exdex 1.2.4 is known to part from a `kgaps` or `dgaps` fit, and what it gives there."""

import math
from typing import NamedTuple

import numpy as np

from crosscheck._report.rows import Departure
from pmlei._estimators.thresholds.gaps_likelihood import GapsLikelihood, LikelihoodRatio
from pmlei.results import GapsEstimate
from pmlei.results._uncertainty import Wald

_NO_TIMES = "no time between exceedances enters the likelihood: exdex takes θ as 0, and pmlei as 1"
_TWO_PEAKS = "the D-gaps likelihood has two peaks, and exdex's search may settle on either"
_NO_RUN = "with a run parameter of 0, exdex takes the estimate of 1 as certain"
_AT_ZERO = "where the estimate is 0, exdex gives no D-gaps standard error"
_NEEDS_OBSERVED = "exdex gives nothing that needs information where the observed is not positive"
_TWO_ENDS = (
    "exdex's expected information counts two censored times however many stretches there are; "
    "pmlei counts two for each"
)
_LOG_OF_ZERO = "where the estimate is 0, pmlei gives no log interval, and exdex a lower limit of 0"
_NO_ROOT = "where the estimate is 0, exdex's search for the upper likelihood limit stops at 0"
_OWN_RATES = (
    "with several stretches, exdex's test gives each its own exceedance rate, though its estimate "
    "pools them; pmlei pools them in both"
)
_NO_TEST = (
    "the times are too few or all alike: pmlei gives no test, and exdex a ratio of near zeros"
)


class Fit(NamedTuple):
    estimate: GapsEstimate
    n_stretches: int

    @property
    def likelihood(self) -> GapsLikelihood:
        uncertainty = self.estimate._uncertainty
        assert isinstance(uncertainty, LikelihoodRatio)
        return uncertainty.likelihood


def of_estimate(fit: Fit) -> tuple[Departure, ...]:
    """These upset every number that rests on the estimate."""
    if fit.estimate.n_gaps == 0:
        return (Departure(None, _NO_TIMES),)
    return (Departure(None, _TWO_PEAKS, "reference failed"),) if _has_two_peaks(fit) else ()


def of_standard_error(fit: Fit, information: str) -> tuple[Departure, ...]:
    estimate, found = fit.estimate, []
    is_expected, is_dgaps = information == "expected", estimate.method == "dgaps"
    if estimate.run_parameter == 0 and is_expected == is_dgaps:
        found.append(Departure(0.0, _NO_RUN))
    if is_dgaps and estimate.theta == 0:
        found.append(Departure(math.nan, _AT_ZERO))
    elif is_dgaps and math.isnan(estimate.se_observed):
        found.append(Departure(math.nan, _NEEDS_OBSERVED))
    if is_expected and estimate.censored and fit.n_stretches > 1 and estimate.se_expected > 0:
        found.append(Departure(_se_with_two_ends(fit), _TWO_ENDS))
    return (*found, *of_estimate(fit))


def of_limit(fit: Fit, level: float, method: str, side: int) -> tuple[Departure, ...]:
    """The lower limit for `side` 0, and the upper for 1."""
    estimate = fit.estimate
    if estimate.method == "kgaps" and estimate.run_parameter == 0 and estimate.n_gaps:
        return (Departure(1.0, _NO_RUN),)
    if method == "likelihood":
        stuck = (Departure(0.0, _NO_ROOT, "reference failed"),) if estimate.theta == 0 else ()
        return (*stuck, *of_estimate(fit))
    if method == "log" and estimate.theta == 0 and estimate.se > 0:
        return (Departure(0.0, _LOG_OF_ZERO),)

    def limit(se: float) -> float:
        return estimate._clip(Wald(estimate.theta, se).limits(level, method)[side])

    return tuple(
        each if each.in_r is None else each._replace(in_r=limit(each.in_r))
        for each in of_standard_error(fit, estimate.information)
    )


def of_test(fit: Fit, statistic: float) -> tuple[Departure, ...]:
    found = []
    if fit.estimate.method == "dgaps" and math.isnan(fit.estimate.se_observed):
        found.append(Departure(math.nan, _NEEDS_OBSERVED))
    if math.isnan(statistic) and fit.estimate.theta > 0:
        found.append(Departure(None, _NO_TEST))
    if fit.n_stretches > 1:
        found.append(Departure(None, _OWN_RATES))
    return (*of_estimate(fit), *found)


def _has_two_peaks(fit: Fit) -> bool:
    if fit.likelihood.d == 0:
        return False
    rises = np.diff([fit.likelihood.at(theta) for theta in np.linspace(0.005, 1, 200)]) > 0
    return bool((~rises[:-1] & rises[1:]).any())


def _se_with_two_ends(fit: Fit) -> float:
    likelihood, estimate = fit.likelihood, fit.estimate
    # Long times count once in n_gaps, and twice in the power unless they are censored.
    n_whole = 2 * likelihood.short + likelihood.power - estimate.n_gaps
    return float(likelihood.expected_information(estimate.theta, n_whole, 2) ** -0.5)
