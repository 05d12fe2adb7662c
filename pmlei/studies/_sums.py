"""Sums over replicates, of a size that does not depend on their number."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from pmlei.base import Floats
from pmlei.studies._outcome import Outcome


class Features(NamedTuple):
    """What is summed. Every statistic is a smooth function of the means of these."""

    fitted: Any
    error: Any
    error2: Any
    unbounded: Any
    unclipped_error: Any
    unclipped_error2: Any
    has_variance: Any
    variance: Any
    variance2: Any
    interval_sought: Any
    has_interval: Any
    covered: Any
    width: Any
    warned: Any


N_FEATURES = len(Features._fields)


class Failure(NamedTuple):
    """The failures of one call with one kind of exception, and the first of them."""

    fits: int
    replicate: int
    message: str


Failures = dict[tuple[int, str], Failure]


@dataclass(frozen=True)
class Sums:
    """For one model, and each call."""

    products: Floats
    """The sums of f fᵀ, with f the features. `fitted` is 1, so the first row sums f itself."""
    failures: Failures

    @classmethod
    def empty(cls, n_calls: int) -> Self:
        return cls(np.zeros((n_calls, N_FEATURES, N_FEATURES)), {})

    @classmethod
    def of(cls, outcomes: Floats, theta: float, failures: Failures) -> Self:
        """From outcomes indexed by replicate, call and field."""
        features = _features(Outcome(*np.moveaxis(outcomes, -1, 0)), theta)
        products = cls.empty(outcomes.shape[1]).products
        # One replicate at a time: a matrix product may add in another order on another day.
        for f in features:
            products += f[:, :, None] * f[:, None, :]
        return cls(products, failures)

    @property
    def replicates(self) -> int:
        """How many series they rest on. Each gave the first call a fit or a failure."""
        failed = sum(failure.fits for (call, _), failure in self.failures.items() if call == 0)
        return int(self.products[0, 0, 0]) + failed

    def plus(self, later: "Sums") -> "Sums":
        failures = dict(self.failures)
        for key, failure in later.failures.items():
            count_failure(failures, key, failure)
        return Sums(self.products + later.products, failures)


def count_failure(failures: Failures, key: tuple[int, str], new: Failure) -> None:
    first = failures.get(key)
    failures[key] = new if first is None else first._replace(fits=first.fits + new.fits)


def _features(outcome: Any, theta: float) -> Floats:
    error, unbounded = outcome.theta - theta, np.isinf(outcome.unclipped)
    unclipped_error = np.where(unbounded, 0.0, outcome.unclipped - theta)
    width = outcome.high - outcome.low
    features = Features(
        fitted=~np.isnan(error),
        error=error,
        error2=error**2,
        unbounded=unbounded,
        unclipped_error=unclipped_error,
        unclipped_error2=unclipped_error**2,
        has_variance=~np.isnan(outcome.variance),
        variance=outcome.variance,
        variance2=outcome.variance**2,
        interval_sought=outcome.interval_sought,
        has_interval=~np.isnan(width),
        covered=(outcome.low <= theta) & (theta <= outcome.high),
        width=width,
        warned=outcome.warned,
    )
    stacked = np.stack(features, axis=-1)
    return np.where(np.isnan(stacked), 0.0, stacked)
