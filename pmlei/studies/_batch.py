"""Simulate and fit a batch of replicates. Every engine runs this and nothing else."""

from itertools import chain

import numpy as np

from pmlei.base import ArgumentError, notes_only
from pmlei.base._spelling import spelling
from pmlei.studies._design import Design
from pmlei.studies._outcome import Outcome, outcome_of
from pmlei.studies._sums import Failure, Failures, Sums, count_failure

_FAILED = Outcome(*[np.nan] * len(Outcome._fields))


def run_batch(design: Design, number: int) -> Sums:
    return run_replicates(design, *design.batch(number))


def run_replicates(design: Design, model: int, replicates: range) -> Sums:
    failures: Failures = {}
    # Messages are part of the result, so they read the same under the command as in a worker.
    with notes_only(), spelling(None):
        outcomes = chain.from_iterable(_fit_all(design, model, r, failures) for r in replicates)
        values = np.fromiter(chain.from_iterable(outcomes), float)
    shape = len(replicates), len(design.calls), len(_FAILED)
    return Sums.of(values.reshape(shape), design.scenarios[model].theta, failures)


def _fit_all(design: Design, model: int, replicate: int, failures: Failures) -> list[Outcome]:
    def record(index: int, error: Exception, prefix: str = "") -> None:
        failure = Failure(1, replicate, f"{prefix}{error}")
        count_failure(failures, (index, type(error).__name__), failure)

    outcomes = [_FAILED] * len(design.calls)
    try:
        series = design.scenarios[model].simulate(design.n, design.seed, replicate)
    except Exception as error:
        for index in design.call_order:
            record(index, error, "the model failed: ")
        return outcomes
    for index in design.call_order:
        call, fit = design.calls[index], None
        try:
            fit = call.fit(series)
            outcomes[index] = outcome_of(fit, call.interval, design.level)
        except Exception as error:
            if isinstance(error, ArgumentError) and call.method and fit is None:
                # Options of pmlei's own estimator that do not suit this model fail on every series.
                raise ArgumentError(f"{call.name}: {error}", argument=error.argument) from error
            record(index, error)
    return outcomes
