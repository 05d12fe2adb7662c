"""exdex's K-gaps and D-gaps fits, intervals and tests, and its `iwls`, beside ours."""

import math
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import pmlei
from crosscheck._r.bridge import RCall, Reply, run
from crosscheck._references import gap_departures as known
from crosscheck._references.base import SIDES, Arguments, Reference, method_of, only, without
from crosscheck._report.rows import EXACT, ROUNDING, Departure, Ours, Tolerance
from crosscheck._sample import Sample, as_columns, stretch_lengths

_OPTIMISER = Tolerance(1e-6, "exdex finds the D-gaps estimate with a numerical optimiser")
_MAGNIFIED = Tolerance(1e-4, "the D-gaps test magnifies the error of exdex's optimiser")
_ROOT = Tolerance(2**-13, "exdex finds likelihood limits by uniroot, to its default tolerance")
_NO_LINE = Departure(math.nan, "exdex's iwls fails where no line fits the gaps", "reference failed")
_UNSETTLED = Departure(0.0, "exdex's iwls can report convergence where it has not settled")
_INTERVAL = {
    "level": 0.95,
    "interval_type": "norm",
    "conf_scale": "theta",
    "constrain": True,
    "se_type": "observed",
}


class _Model(NamedTuple):
    name: str
    parameter: str
    """R's name for the run parameter. Ours is the same in lower case."""
    tolerance: Tolerance
    test_tolerance: Tolerance

    def options(self, sample: Sample, arguments: Arguments) -> dict[str, Any]:
        return {
            self.parameter.lower(): arguments[self.parameter],
            "censored": arguments["inc_cens"],
            # exdex cuts the series at every missing value.
            "longest_gap": 0,
            "groups": sample.groups,
        }

    def fit(self, sample: Sample, arguments: Arguments, **more: Any) -> known.Fit:
        options = self.options(sample, arguments) | more
        estimator = pmlei.kgaps if self.name == "kgaps" else pmlei.dgaps
        estimate = estimator(sample.values, threshold=arguments["u"], **options)
        return known.Fit(estimate, stretch_lengths(sample).size)

    def cell(self, threshold_number: int, limit: float) -> str:
        return f"u{threshold_number + 1}.{self.parameter}{limit:g}"

    def call(self, sample: Sample, arguments: Arguments, suffix: str = "") -> RCall:
        return RCall(f"exdex::{self.name}{suffix}", as_columns(sample), arguments)


def _fit_in_r(model: _Model, sample: Sample, arguments: Arguments) -> Reply:
    return run(model.call(sample, arguments), keep=["theta", "se", "se_exp", "max_loglik"])


def _fit(model: _Model, sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    fit = model.fit(sample, arguments)
    estimate, allowed = fit.estimate, model.tolerance
    return {
        "theta": Ours(estimate.theta, allowed, known.of_estimate(fit)),
        "se": Ours(estimate.se_observed, allowed, known.of_standard_error(fit, "observed")),
        "se_exp": Ours(estimate.se_expected, allowed, known.of_standard_error(fit, "expected")),
        "max_loglik": Ours(estimate.log_likelihood, allowed, known.of_estimate(fit)),
    }


def _confint_in_r(model: _Model, sample: Sample, arguments: Arguments) -> Reply:
    fit = model.call(sample, without(arguments, *_INTERVAL))
    reply = run(RCall("stats::confint", fit, only(arguments, *_INTERVAL)), keep=["cis"])
    return reply._replace(names=list(SIDES))


def _confint(model: _Model, sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    fit = model.fit(
        sample, arguments, information=arguments["se_type"], clip=arguments["constrain"]
    )
    level, method = arguments["level"], method_of(arguments)
    limits = fit.estimate.confidence_interval(level, method=method)
    allowed = _ROOT if method == "likelihood" else model.tolerance
    return {
        name: Ours(limits[side], allowed, known.of_limit(fit, level, method, side))
        for side, name in enumerate(SIDES)
    }


def _test_in_r(model: _Model, sample: Sample, arguments: Arguments) -> Reply:
    parts, limits = ["imt", "p", "theta"], np.atleast_1d(arguments[model.parameter])
    reply = run(model.call(sample, arguments, "_imt"), keep=parts)
    # R's own names are rounded percentages, which can coincide. Its order is down the columns.
    grid = product(parts, limits, range(np.size(arguments["u"])))
    return reply._replace(names=[f"{part}.{model.cell(i, limit)}" for part, limit, i in grid])


def _test(model: _Model, sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    test = pmlei.information_matrix_test(
        sample.values, thresholds=np.atleast_1d(arguments["u"]), **model.options(sample, arguments)
    )
    n_stretches, found = stretch_lengths(sample).size, {}
    cells = product(range(len(test.values)), test.run_parameters)
    for (i, limit), estimate, statistic, p_value in zip(
        cells,
        test.fits,
        test.statistic.ravel().tolist(),
        test.p_value.ravel().tolist(),
        strict=True,
    ):
        fit, cell = known.Fit(estimate, n_stretches), model.cell(i, limit)
        departures = known.of_test(fit, statistic)
        found[f"imt.{cell}"] = Ours(statistic, model.test_tolerance, departures)
        found[f"p.{cell}"] = Ours(p_value, model.test_tolerance, departures)
        found[f"theta.{cell}"] = Ours(estimate.theta, model.tolerance, known.of_estimate(fit))
    return found


def _iwls_in_r(sample: Sample, arguments: Arguments) -> Reply:
    return run(RCall("exdex::iwls", sample.values, arguments), keep=["theta", "conv"])


def _iwls(sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    fit = pmlei.iwls(sample.values, threshold=arguments["u"], max_iterations=arguments["maxit"])
    return {
        "theta": Ours(fit.theta, ROUNDING, (_NO_LINE,)),
        "conv": Ours(float(not fit.converged), EXACT, (_NO_LINE, _UNSETTLED)),
    }


def _seconds(sample: Sample, _: Arguments) -> float:
    """Fitted to timings of exdex 1.2.4, which pads every stretch to the length of the longest."""
    lengths = stretch_lengths(sample)
    return 1e-7 * lengths.size * float(lengths.max(initial=0))


def _references(model: _Model) -> tuple[Reference, Reference, Reference]:
    defaults = {model.parameter: 1, "inc_cens": True}
    fit, confint, test = (
        Reference(
            name=f"exdex::{name}",
            theirs=partial(theirs, model),
            ours=partial(ours, model),
            tuning=["u"],
            defaults=defaults | more,
            tolerance=tolerance,
            takes_gaps=True,
            takes_groups=True,
            seconds=_seconds,
        )
        for name, theirs, ours, tolerance, more in (
            (model.name, _fit_in_r, _fit, model.tolerance, {}),
            (f"confint.{model.name}", _confint_in_r, _confint, model.tolerance, _INTERVAL),
            (f"{model.name}_imt", _test_in_r, _test, model.test_tolerance, {}),
        )
    )
    return fit, confint, test


KGAPS, CONFINT_KGAPS, KGAPS_IMT = _references(_Model("kgaps", "k", ROUNDING, ROUNDING))
DGAPS, CONFINT_DGAPS, DGAPS_IMT = _references(_Model("dgaps", "D", _OPTIMISER, _MAGNIFIED))
IWLS = Reference(
    name="exdex::iwls", theirs=_iwls_in_r, ours=_iwls, tuning=["u"], defaults={"maxit": 100}
)
