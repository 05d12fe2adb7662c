"""exdex's K-gaps and D-gaps fits, intervals and tests, and its `iwls`, beside ours."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

import pmlei
from crosscheck._r.bridge import RCall, Reply, formulas, run
from crosscheck._references import causes
from crosscheck._references.base import SIDES, Arguments, Reference, method_of, only, without
from crosscheck._references.gap_differences import MAGNIFIED, OPTIMISER, GapRules
from crosscheck._report.rows import EXACT, ROUNDING, Difference, Expected
from crosscheck._series import TunedSeries, as_columns, stretch_lengths
from pmlei.results import GapsEstimate

Known = Mapping[str, float]

_INTERVAL = {
    "level": 0.95,
    "interval_type": "norm",
    "conf_scale": "theta",
    "constrain": True,
    "se_type": "observed",
}
_INFORMATION = {"observed": "observed", "expected": "exdex"}
_FACTS = ("theta", "se", "n_times", "n_short", "n_peaks")
"""Those numbers of formulas.R that decide where exdex differs."""


@dataclass(frozen=True)
class _Model:
    """With several stretches, a fit and a test have rows for exdex's choice and for our default."""

    name: str
    parameter: str
    """R's name for the run parameter. Ours is the same in lower case."""

    def fit_in_r(self, series: TunedSeries, arguments: Arguments) -> Reply:
        reply = run(self._call(series, arguments), keep=["theta", "se", "se_exp", "max_loglik"])
        return reply.with_copies({"se_exp_each": "se_exp"} if _has_stretches(series) else {})

    def fit_formulas(self, series: TunedSeries, arguments: Arguments) -> dict[str, float]:
        return self._formulas(series, arguments, "se_exp", "se_exp_each", "max_loglik")

    def fit(self, series: TunedSeries, arguments: Arguments) -> dict[str, float]:
        fit = self._fit(series, arguments)
        found = {"theta": fit.theta, "se": fit.se_observed, "se_exp": fit.se_expected}
        if _has_stretches(series):
            found["se_exp"] = self._fit(series, arguments, information="exdex").se
            found["se_exp_each"] = fit.se_expected
        return found | {"max_loglik": fit.log_likelihood}

    def expect_fit(
        self, series: TunedSeries, arguments: Arguments, known: Known
    ) -> dict[str, Expected]:
        rules = self._rules(known, arguments[self.parameter])
        errors = ["se", "se_exp"] + ["se_exp_each"] * _has_stretches(series)
        return {
            "theta": rules.estimate("theta"),
            **{name: rules.standard_error(name) for name in errors},
            "max_loglik": rules.estimate("max_loglik"),
        }

    def confint_in_r(self, series: TunedSeries, arguments: Arguments) -> Reply:
        fit = self._call(series, without(arguments, *_INTERVAL))
        reply = run(RCall("stats::confint", fit, only(arguments, *_INTERVAL)), keep=["cis"])
        return reply._replace(names=list(SIDES))

    def confint_formulas(self, series: TunedSeries, arguments: Arguments) -> dict[str, float]:
        return self._formulas(series, {**arguments, "method": method_of(arguments)}, *SIDES)

    def confint(self, series: TunedSeries, arguments: Arguments) -> dict[str, float]:
        information = _INFORMATION[arguments["se_type"]]
        fit = self._fit(series, arguments, information=information, clip=arguments["constrain"])
        limits = fit.confidence_interval(arguments["level"], method=method_of(arguments))
        return dict(zip(SIDES, limits, strict=True))

    def expect_confint(
        self, _: TunedSeries, arguments: Arguments, known: Known
    ) -> dict[str, Expected]:
        rules = self._rules(known, arguments[self.parameter])
        return {name: rules.limit(side, arguments) for side, name in enumerate(SIDES)}

    def test_in_r(self, series: TunedSeries, arguments: Arguments) -> Reply:
        parts = ["imt", "p", "theta"]
        reply = run(self._call(series, arguments, "_imt"), keep=parts)
        # R's own names are rounded percentages, which can coincide.
        cells = [cell for cell, _, _ in self._cells(arguments)]
        reply = reply._replace(names=[f"{part}.{cell}" for part, cell in product(parts, cells)])
        pooled = product(("imt", "p"), cells) if _has_stretches(series) else ()
        return reply.with_copies(
            {f"{part}_pooled.{cell}": f"{part}.{cell}" for part, cell in pooled}
        )

    def test_formulas(self, series: TunedSeries, arguments: Arguments) -> dict[str, float]:
        return {
            f"{name}.{cell}": value
            for cell, u, limit in self._cells(arguments)
            for name, value in self._formulas(
                series, {**arguments, "u": u, self.parameter: limit}, *_test_parts(series)
            ).items()
        }

    def test(self, series: TunedSeries, arguments: Arguments) -> dict[str, float]:
        options: dict[str, Any] = self._options(series, arguments)
        options["thresholds"] = np.atleast_1d(arguments["u"])
        test = pmlei.information_matrix_test(series.values, **options)
        grids = {"theta": test.theta, "imt": test.statistic, "p": test.p_value}
        if _has_stretches(series):
            grids |= {"imt_pooled": test.statistic, "p_pooled": test.p_value}
            test = pmlei.information_matrix_test(series.values, **options, rates="stretch")
            grids |= {"imt": test.statistic, "p": test.p_value}
        return {
            f"{part}.{cell}": value
            for part, grid in grids.items()
            for (cell, _, _), value in zip(
                self._cells(arguments), grid.T.ravel().tolist(), strict=True
            )
        }

    def expect_test(
        self, series: TunedSeries, arguments: Arguments, known: Known
    ) -> dict[str, Expected]:
        found: dict[str, Expected] = {}
        parts = _test_parts(series)
        for cell, _, limit in self._cells(arguments):
            rules = self._rules(
                {name: known[f"{name}.{cell}"] for name in (*_FACTS, *parts)}, limit
            )
            found |= {f"{part}.{cell}": rules.test(part, _has_stretches(series)) for part in parts}
            found[f"theta.{cell}"] = rules.estimate("theta")
        return found

    def _cells(self, arguments: Arguments) -> Iterator[tuple[str, float, float]]:
        """The name, threshold and run parameter of each point of a test, down R's columns."""
        for limit in np.atleast_1d(arguments[self.parameter]).tolist():
            for number, u in enumerate(np.atleast_1d(arguments["u"]).tolist(), 1):
                yield f"u{number}.{self.parameter}{limit:g}", u, limit

    def _options(self, series: TunedSeries, arguments: Arguments) -> dict[str, Any]:
        return {
            self.parameter.lower(): arguments[self.parameter],
            "censored": arguments["inc_cens"],
            # exdex cuts the series at every missing value.
            "longest_gap": 0,
            "groups": series.groups,
        }

    def _fit(self, series: TunedSeries, arguments: Arguments, **more: Any) -> GapsEstimate:
        estimator = pmlei.kgaps if self.name == "kgaps" else pmlei.dgaps
        options = self._options(series, arguments) | more
        return estimator(series.values, threshold=arguments["u"], **options)

    def _call(self, series: TunedSeries, arguments: Arguments, suffix: str = "") -> RCall:
        return RCall(f"exdex::{self.name}{suffix}", as_columns(series), arguments)

    def _formulas(
        self, series: TunedSeries, arguments: Arguments, *wanted: str
    ) -> dict[str, float]:
        named = without(arguments, self.parameter, "interval_type", "conf_scale")
        named |= {"limit": arguments[self.parameter], "is_dgaps": self.name == "dgaps"}
        return only(formulas("gap_formulas", as_columns(series), named), *_FACTS, *wanted)

    def _rules(self, known: Known, limit: float) -> GapRules:
        return GapRules(known, self.name == "dgaps", limit)


def _has_stretches(series: TunedSeries) -> bool:
    return stretch_lengths(series).size > 1


def _test_parts(series: TunedSeries) -> list[str]:
    return ["imt", "p"] + ["imt_pooled", "p_pooled"] * _has_stretches(series)


def _iwls_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    return run(RCall("exdex::iwls", series.values, arguments), keep=["theta", "conv"])


def _iwls(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    fit = pmlei.iwls(series.values, threshold=arguments["u"], max_iterations=arguments["maxit"])
    return {"theta": fit.theta, "conv": float(not fit.converged)}


def _expect_iwls(_: TunedSeries, __: Arguments, known: Known) -> dict[str, Expected]:
    no_line = (Difference(causes.NO_LINE, math.nan),) * bool(known["no_line"])
    # Rounding can tilt a level line either way, which gives R 1 or 0.
    tilted = (Difference(causes.NO_LINE, 0.0),) * bool(known["no_line"])
    return {
        "theta": Expected(ROUNDING, known["theta"], no_line + tilted),
        "conv": Expected(EXACT, known["conv"], (*no_line, Difference(causes.UNSETTLED, 0.0))),
    }


def _seconds(series: TunedSeries, _: Arguments) -> float:
    """Fitted to timings of exdex 1.2.4, which pads every stretch to the length of the longest."""
    lengths = stretch_lengths(series)
    return 1e-7 * lengths.size * float(lengths.max(initial=0))


def _references(model: _Model) -> tuple[Reference, Reference, Reference]:
    name, defaults = model.name, {model.parameter: 1, "inc_cens": True}
    common: dict[str, Any] = {
        "tuning": ["u"],
        "takes_gaps": True,
        "takes_groups": True,
        "seconds": _seconds,
    }
    of_fit, of_test = (OPTIMISER, MAGNIFIED) if name == "dgaps" else (ROUNDING, ROUNDING)
    return (
        Reference(
            name=f"exdex::{name}",
            theirs=model.fit_in_r,
            formulas=model.fit_formulas,
            ours=model.fit,
            expect=model.expect_fit,
            defaults=defaults,
            tolerance=of_fit,
            **common,
        ),
        Reference(
            name=f"exdex::confint.{name}",
            theirs=model.confint_in_r,
            formulas=model.confint_formulas,
            ours=model.confint,
            expect=model.expect_confint,
            defaults=defaults | _INTERVAL,
            tolerance=of_fit,
            **common,
        ),
        Reference(
            name=f"exdex::{name}_imt",
            theirs=model.test_in_r,
            formulas=model.test_formulas,
            ours=model.test,
            expect=model.expect_test,
            defaults=defaults,
            tolerance=of_test,
            **common,
        ),
    )


KGAPS, CONFINT_KGAPS, KGAPS_IMT = _references(_Model("kgaps", "k"))
DGAPS, CONFINT_DGAPS, DGAPS_IMT = _references(_Model("dgaps", "D"))
IWLS = Reference(
    name="exdex::iwls",
    theirs=_iwls_in_r,
    formulas=lambda series, arguments: formulas("iwls_formulas", series.values, arguments),
    ours=_iwls,
    expect=_expect_iwls,
    errors=dict.fromkeys(("0 (non-NA) cases", "where TRUE/FALSE needed"), causes.NO_LINE.text),
    tuning=["u"],
    defaults={"maxit": 100},
)
