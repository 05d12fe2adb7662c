"""evd's `fpot`, beside `return_levels`.

fpot's optimiser stays where it starts if the excesses are tiny or huge. So R gets the data in a
`unit` that is a power of ten, and tight settings. pmlei gets the data as they are, and its results
are put in that unit.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

import pmlei
from crosscheck._r.bridge import RCall, Reply, formulas, run
from crosscheck._references import causes
from crosscheck._references.base import Arguments, Case, Reference, only, without
from crosscheck._report.rows import EXACT, ROUNDING, Difference, Expected, Tolerance
from crosscheck._series import TunedSeries

_OPTIMISER = Tolerance(1e-4, "evd maximises the likelihood numerically")
_HESSIAN = Tolerance(1e-2, "evd finds the information by finite differences")
# evd takes a shape within 2e-5 of 0 for 0, so a smaller step would find no slope at its start.
_CONTROL = {"reltol": 1e-15, "maxit": 1000, "ndeps": [1e-4, 1e-4]}
_SAME_DEVIANCE = 1e-8
_FEWEST_CLUSTERS = 5
# How pmlei says that it has no fit, or no level.
_REFUSALS = ("too few clusters", "no generalised Pareto law fits", "there is no level for")
_YEARS = 20


def fpot_case(series: TunedSeries, **arguments: Any) -> Case:
    """With `mper`, a fit of that return level. The series then counts as 20 years by default."""
    excesses = series.values[series.values > series.threshold] - series.threshold
    typical = float(np.median(excesses)) if excesses.size else 1.0
    unit = float(f"1e{round(math.log10(typical))}") if math.isfinite(typical) else 1.0
    if abs(series.threshold) > 1e3 * unit:
        # Far from 0, dividing by a power of ten would round the excesses.
        unit = 2.0 ** round(math.log2(unit))
    year = {"npp": series.values.size / _YEARS} if "mper" in arguments else {}
    return FPOT.on(series, **year | arguments, unit=unit)


def _in_unit(series: TunedSeries, arguments: Arguments) -> tuple[Any, dict[str, Any]]:
    unit = arguments["unit"]
    return series.values / unit, without(arguments, "unit") | {
        "threshold": arguments["threshold"] / unit
    }


def _fpot_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    x, named = _in_unit(series, arguments)
    parts = ["estimate", "std.err", "deviance", "nhigh", "nat", "pat", "extind"]
    plain = without(named, "mper") | {"control": _CONTROL}
    if "mper" not in arguments:
        return run(RCall("evd::fpot", x, plain), keep=parts)
    # From its own start, that of an exponential tail, evd seldom reaches the level of a heavy one.
    first = run(RCall("evd::fpot", x, plain | {"std.err": False}), keep=["estimate", "nhigh"])
    scale, shape, count = first.values
    log_r = math.log(named["mper"] * named["npp"] * count / x.size)
    excess = scale * math.expm1(min(shape * log_r, 700)) / shape if shape else scale * log_r
    start = {"rlevel": named["threshold"] + excess, "shape": shape}
    control = _CONTROL | {"ndeps": [1e-4 * max(excess, 1), 1e-4]}
    return run(RCall("evd::fpot", x, named | {"start": start, "control": control}), keep=parts[:3])


def _quantities(arguments: Arguments) -> dict[str, Tolerance]:
    if "mper" in arguments:
        return {"estimate.rlevel": _OPTIMISER, "std.err.rlevel": _HESSIAN}
    return {
        **dict.fromkeys(("estimate.scale", "estimate.shape", "deviance"), _OPTIMISER),
        **dict.fromkeys(("std.err.scale", "std.err.shape"), _HESSIAN),
        **dict.fromkeys(("nhigh", "nat"), EXACT),
        **dict.fromkeys(["pat"] + ["extind"] * arguments["cmax"], ROUNDING),
    }


def _fpot(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    unit = arguments["unit"]
    try:
        fit = pmlei.return_levels(
            series.values,
            # evd's period is the mean time between the clusters that exceed the level.
            -1 / math.expm1(-1 / arguments.get("mper", 1)),
            per_year=arguments.get("npp", series.values.size),
            threshold=arguments["threshold"],
            run_length=arguments["r"] if arguments["cmax"] else 0,
            interval="normal",
            # evd counts a missing value as one that does not exceed the threshold.
            missing="below",
        )
    except pmlei.InputError as error:
        if not any(words in str(error) for words in _REFUSALS):
            raise
        return dict.fromkeys(_quantities(arguments), math.nan)
    found = {
        "estimate.rlevel": float(fit.return_levels[0]) / unit,
        "std.err.rlevel": float(fit.se_given_rate[0]) / unit,
        "estimate.scale": fit.scale / unit,
        "estimate.shape": fit.shape,
        "std.err.scale": fit.scale_se / unit,
        "std.err.shape": fit.shape_se,
        "deviance": -2 * (fit.log_likelihood + fit.n_clusters * math.log(unit)),
        "nhigh": fit.n_clusters,
        "nat": fit.n_exceedances,
        "pat": fit.rate,
        "extind": fit.theta,
    }
    return only(found, *_quantities(arguments))


def _expect(
    _: TunedSeries, arguments: Arguments, known: Mapping[str, float]
) -> dict[str, Expected]:
    quantities = _quantities(arguments)
    refusal = causes.FEW_CLUSTERS if known["nhigh"] < _FEWEST_CLUSTERS else None
    if refusal := refusal or (causes.NO_MAXIMUM if math.isnan(known["deviance"]) else None):
        return dict.fromkeys(quantities, Expected(ROUNDING, math.nan, (Difference(refusal, None),)))
    if known.get("log_r", 1) <= 0:
        return dict.fromkeys(quantities, Expected(ROUNDING, math.nan))
    # A lower deviance than the formula's is excused only where the likelihood has no bound.
    shortfall = known.get("reference.deviance", math.nan) - known["deviance"]
    strayed = shortfall > _SAME_DEVIANCE or known.get("reference.estimate.shape", 0) <= -1
    rounded_down = int(known["nhigh"] * (known["nat"] / known["nhigh"]))
    of_search = (Difference(causes.STRAYED, None),) * strayed
    of_errors = (Difference(causes.NEAR_THE_END, None),) * (known["to_end_point"] < 0.01)
    of_counts = {"nat": rounded_down, "pat": known["pat"] * rounded_down / known["nat"]}

    def differences(name: str) -> tuple[Difference, ...]:
        if name in of_counts:
            return (Difference(causes.ROUNDED_DOWN, of_counts[name]),)
        if name in ("nhigh", "extind"):
            return ()
        return of_errors * name.startswith("std.err") + of_search

    return {
        name: Expected(tolerance, known[name], differences(name))
        for name, tolerance in quantities.items()
    }


FPOT = Reference(
    name="evd::fpot",
    theirs=_fpot_in_r,
    formulas=lambda series, arguments: formulas("tail_formulas", *_in_unit(series, arguments)),
    ours=_fpot,
    expect=_expect,
    errors=causes.FPOT_ERRORS,
    tuning=["threshold"],
    defaults={"cmax": True, "r": 1},
    takes_gaps=True,
    takes_infinities=False,
)
