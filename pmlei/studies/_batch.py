"""Simulate and fit a batch of replicates. Every engine runs this and nothing else."""

from itertools import chain

import numpy as np

from pmlei.base import ArgumentError, Sample, notes_only
from pmlei.base._spelling import spelling
from pmlei.studies._design import Design
from pmlei.studies._estimator import error_within
from pmlei.studies._outcome import Outcome, outcome_of
from pmlei.studies._scenario import Scenario
from pmlei.studies._sums import Failure, Failures, Sums, count_failure

_FAILED = Outcome(*[np.nan] * len(Outcome._fields))


def run_batch(design: Design, number: int) -> Sums:
    return run_replicates(design, *design.batch(number))


def run_replicates(design: Design, model: int, replicates: range) -> Sums:
    failures: Failures = {}
    scenario, together = design.scenarios[model], design.series_together
    outcomes = np.empty((len(replicates), len(design.calls), len(_FAILED)))
    # Messages are part of the result, so they read the same under the command as in a worker.
    with notes_only(), spelling(None):
        for start in range(0, len(replicates), together):
            rows = slice(start, start + together)
            drawn = {number: _draw(design, scenario, number) for number in replicates[rows]}
            for call in design.call_order:
                fitted = chain.from_iterable(_fit_each(design, call, drawn, failures))
                outcomes[rows, call] = np.fromiter(fitted, float).reshape(len(drawn), -1)
    return Sums.of(outcomes, scenario.theta, failures)


def _draw(design: Design, scenario: Scenario, replicate: int) -> Sample | Exception:
    try:
        return scenario.simulate(design.n, design.seed, replicate)
    except Exception as error:
        return error


def _fit_each(
    design: Design, index: int, drawn: dict[int, Sample | Exception], failures: Failures
) -> list[Outcome]:
    def failed(replicate: int, error: Exception, prefix: str = "") -> Outcome:
        failure = Failure(1, replicate, f"{prefix}{error}")
        count_failure(failures, (index, type(error).__name__), failure)
        return _FAILED

    call, outcomes = design.calls[index], []
    for replicate, series in drawn.items():
        if isinstance(series, Exception):
            outcomes.append(failed(replicate, series, "the model failed: "))
            continue
        fit = None
        try:
            fit = call.fit(series)
            outcomes.append(outcome_of(fit, call.interval, design.level))
        except Exception as error:
            if isinstance(error, ArgumentError) and call.method and fit is None:
                # Options of pmlei's own estimator that do not suit this model fail on every series.
                raise error_within(call.name, error) from error
            outcomes.append(failed(replicate, error))
    return outcomes
