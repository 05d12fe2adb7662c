"""The calls that are made on the battery: the standard ones, and a wider grid of arguments."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from crosscheck._references.base import Arguments, Case, Reference
from crosscheck._references.blocks import BIASES, CHOOSE_B, CONFINT_SPM, SPM
from crosscheck._references.clusters import CLUSTERS, EXI
from crosscheck._references.gaps import (
    CONFINT_DGAPS,
    CONFINT_KGAPS,
    DGAPS,
    DGAPS_IMT,
    IWLS,
    KGAPS,
    KGAPS_IMT,
)
from crosscheck._references.levels import fpot_case
from crosscheck._references.simulators import simulator_cases
from crosscheck._references.standard import FAMILIES
from crosscheck._series import TunedSeries, threshold_at

# exdex is slow on a longer series, which therefore gets the standard calls alone.
_LONGEST_FOR_GRID = 1000

_LIKELIHOOD = {"interval_type": "lik"}
_LEAVE_OUT = {"bias_adjust": "N", "constrain": False, "varN": False, **_LIKELIHOOD}
# By series, the calls that reach the rarest of the listed differences.
_RARE: dict[str, list[tuple[Reference, Arguments]]] = {
    "saturated": [
        (SPM, {"b": 6, "constrain": False}),
        (CONFINT_SPM, {"b": 6, "level": 0.5}),
        (CONFINT_SPM, {"b": 6, **_LEAVE_OUT}),
        (CHOOSE_B, {"b": [4, 5], "level": 0.99, **_LEAVE_OUT}),
        (CONFINT_DGAPS, {"u": 1.3354, "D": 5, "level": 0.9, **_LIKELIHOOD}),
    ],
    "ties": [
        (SPM, {"b": 15, "varN": False}),
        (CONFINT_SPM, {"b": 15, "varN": False, **_LIKELIHOOD}),
    ],
    "remainder-1": [
        (
            CONFINT_SPM,
            {
                "b": 12,
                "bias_adjust": "BB1",
                "varN": False,
                "which_dj": "first",
                "maxima": "disjoint",
                "level": 0.99,
                **_LIKELIHOOD,
            },
        ),
        (DGAPS, {"u": 1.1313, "D": 4}),
        (DGAPS_IMT, {"u": 1.1313, "D": 4}),
    ],
    "remainder-4": [(DGAPS, {"u": 1.27258, "D": 3})],
    "small-6": [(CONFINT_KGAPS, {"u": 1.8772, "k": 3})],
    "small-13": [(CONFINT_KGAPS, {"u": 0.7164, "inc_cens": False, **_LIKELIHOOD})],
    "small-20": [(DGAPS_IMT, {"u": [0.8173985, 0.85172], "D": [2, 3], "inc_cens": False})],
    "small-31": [
        (CONFINT_KGAPS, {"k": 0}),
        (CONFINT_DGAPS, {"D": 0, "se_type": "expected"}),
    ],
    "gaps-small": [
        (CONFINT_DGAPS, {"u": 3.0378}),
        (CONFINT_KGAPS, {"u": 24.302, "k": 1.5, "inc_cens": False, "conf_scale": "log"}),
    ],
}


def battery_cases(all_series: Iterable[TunedSeries]) -> list[Case]:
    cases = []
    for series in all_series:
        cases += [case for family in FAMILIES for case in family(series)]
        if series.values.size <= _LONGEST_FOR_GRID:
            cases += [*_more_blocks(series), *_more_thresholds(series)]
        cases += [reference.on(series, **more) for reference, more in _RARE.get(series.name, ())]
        if series.name == "arch":
            cases += [case for family in FAMILIES for case in family(_with_infinities(series))]
        if series.name == "small-13":
            cases.append(KGAPS.on(_with_one_long_time(series), inc_cens=False))
        if series.name == "ties":
            cases += [fpot_case(replace(series, threshold=5.0)), *_hard_tails()]
    distinct = {case.key: case for case in cases if case.reference.takes(case.series)}
    return [*distinct.values(), *simulator_cases()]


def _with_infinities(series: TunedSeries) -> TunedSeries:
    """It is no part of `battery()`, since a user's estimator need not take such values."""
    values = series.values.copy()
    values[[10, 11, 200]], values[[12, 90]] = np.inf, -np.inf
    return replace(series, name=f"{series.name} with infinities", values=values)


def _with_one_long_time(series: TunedSeries) -> TunedSeries:
    values = np.minimum(series.values, series.threshold)
    values[[0, 2, -1]], values[1] = series.threshold + 1, np.nan
    return replace(series, name=f"{series.name} with one long time", values=values)


def _hard_tails() -> Iterator[Case]:
    """Quantiles of generalised Pareto laws, from nearly uniform to very heavy, in odd units."""
    for shape, unit in ((-0.92, 1), (-0.7, 1e6), (0.0163, 1), (0.3, 1e-9), (3, 1)):
        exact = unit * np.expm1(-shape * np.log(np.arange(0.5, 120) / 120)) / shape
        values = np.array([float(f"{value:.5g}") for value in exact])
        series = TunedSeries(name=f"shape {shape}", values=values, block_size=0, threshold=0.0)
        yield fpot_case(series, cmax=False)
        yield fpot_case(series, cmax=False, mper=1000)


def _more_blocks(series: TunedSeries) -> Iterator[Case]:
    for bias, constrain, which_dj in product(BIASES, (True, False), ("last", "first")):
        yield SPM.on(series, bias_adjust=bias, constrain=constrain, which_dj=which_dj)
    for bias in BIASES:
        yield SPM.on(series, bias_adjust=bias, varN=False)
    yield CONFINT_SPM.on(series, conf_scale="log", varN=False, bias_adjust="BB1", level=0.99)
    yield CONFINT_SPM.on(series, maxima="disjoint", interval_type="lik", bias_adjust="N")
    sizes = sorted({max(2, series.block_size - 1), series.block_size})
    yield CHOOSE_B.on(series, b=sizes, interval_type="lik", bias_adjust="BB1", constrain=False)
    yield CHOOSE_B.on(series, conf_scale="log", bias_adjust="none", varN=False, level=0.9)


def _more_thresholds(series: TunedSeries) -> Iterator[Case]:
    for limit, inc_cens in product((0, 1, 2, 3), (True, False)):
        yield KGAPS.on(series, k=limit, inc_cens=inc_cens)
        yield DGAPS.on(series, D=limit, inc_cens=inc_cens)
    yield CONFINT_KGAPS.on(series, conf_scale="log", se_type="expected", level=0.99)
    lower, lowest = (threshold_at(series.values, level, "lower") for level in (0.45, 0.2))
    both = [lower, series.threshold]
    yield KGAPS_IMT.on(series, u=both, k=[1, 3], inc_cens=False)
    yield DGAPS_IMT.on(series, u=both, D=[1, 3], inc_cens=False)
    yield IWLS.on(series, maxit=2)
    for r in range(4):
        yield EXI.on(series, r=r)
    yield EXI.on(series, u=both, r=0)
    yield fpot_case(replace(series, threshold=lower))
    yield fpot_case(replace(series, threshold=lower), cmax=False, mper=2)
    yield CLUSTERS.on(series)
    yield CLUSTERS.on(series, u=both, r=3, ulow=lowest, rlow=1)
