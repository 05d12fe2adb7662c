"""Simulate and fit a batch of replicates. Every engine runs this and nothing else."""

import numpy as np

from pmlei.base import ArgumentError, InputError, notes_only
from pmlei.studies._design import Design
from pmlei.studies._reading import Reading, read
from pmlei.studies._tally import Failure, Failures, Tally, count_failure

_FAILED = Reading(*[np.nan] * len(Reading._fields))


def run_batch(design: Design, number: int) -> Tally:
    return run_replicates(design, *design.batch(number))


def run_replicates(design: Design, model: int, replicates: range) -> Tally:
    failures: Failures = {}
    with notes_only():
        readings = np.array([_fit_all(design, model, r, failures) for r in replicates], float)
    return Tally.of(readings, design.scenarios[model].theta, failures)


def _fit_all(design: Design, model: int, replicate: int, failures: Failures) -> list[Reading]:
    def record(index: int, error: Exception, prefix: str = "") -> None:
        failure = Failure(1, replicate, f"{prefix}{error}")
        count_failure(failures, (index, type(error).__name__), failure)

    readings = [_FAILED] * len(design.calls)
    try:
        series = design.scenarios[model].simulate(design.n, design.seed, replicate)
    except Exception as error:
        for index in design.call_order:
            record(index, error, "the model failed: ")
        return readings
    for index in design.call_order:
        call = design.calls[index]
        try:
            readings[index] = read(call.fit(series), call.interval, design.level)
        except Exception as error:
            if isinstance(error, ArgumentError) and call.shares_series:
                # A bad option of pmlei's own estimator would fail on every series alike.
                raise InputError(f"{call.name}: {error}") from error
            record(index, error)
    return readings
