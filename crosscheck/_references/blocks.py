"""exdex's `spm`, its `confint` and `choose_b`, beside `pml` and `block_path`."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import pmlei
from crosscheck._r.bridge import RCall, Reply, formulas, run
from crosscheck._references import causes
from crosscheck._references.base import SIDES, Arguments, Reference, method_of, only, without
from crosscheck._references.block_differences import BlockRules
from crosscheck._report.rows import Expected
from crosscheck._series import TunedSeries
from pmlei.base import Floats, as_sample
from pmlei.results import PMLEstimate

_VARIANTS = {"N2015": "northrop", "BB2018": "bb", "BB2018b": "bb-shifted"}
_BLOCKS = {"sl": "sliding", "dj": "disjoint"}
_SHORT = {blocks: short for short, blocks in _BLOCKS.items()}
BIASES = {"BB3": "full", "BB1": "rank", "N": "leave-out", "none": "none"}
_ALIGN = {"first": "start", "last": "end"}

_FIT = {"bias_adjust": "BB3", "constrain": True, "varN": True}
_INTERVAL = {"level": 0.95, "interval_type": "norm", "conf_scale": "theta"}
_ONLY_CONFINT = (*_INTERVAL, "maxima")


def _options(arguments: Arguments, variant: str, blocks: str) -> dict[str, Any]:
    return {
        "variant": _VARIANTS[variant],
        "blocks": blocks,
        "bias": BIASES[arguments["bias_adjust"]],
        "variance": "exdex" if arguments["varN"] else "exdex-bb",
        "align": _ALIGN[arguments.get("which_dj", "last")],
        "clip": arguments["constrain"],
    }


def _limits(fit: pmlei.Estimate, arguments: Arguments) -> dict[str, float]:
    limits = fit.confidence_interval(arguments["level"], method=method_of(arguments))
    return dict(zip(SIDES, limits, strict=True))


def _finite(series: TunedSeries) -> Floats:
    """`spm` refuses infinite values, and uses ranks alone. So it then gets the ranks."""
    if not series.has_infinities:
        return series.values
    return np.unique(series.values, return_inverse=True)[1].astype(float)


def _formulas(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    named = {"which_dj": "last"} | only(arguments, "b", "which_dj", "level", *_FIT)
    if "level" in arguments:
        named["method"] = method_of(arguments)
    found = formulas("block_formulas", series.values, named)
    wanted = _SHORT.get(arguments.get("maxima", ""), "")
    return {name: value for name, value in found.items() if name.startswith(wanted)}


def _spm_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    parts = product(("theta", "se", "uncon_theta", "raw_theta"), _BLOCKS)
    return run(RCall("exdex::spm", _finite(series), arguments), keep=list(map("_".join, parts)))


def _spm(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    found: dict[str, float] = {}
    sample = as_sample(series.values)
    for (short, blocks), variant in product(_BLOCKS.items(), _VARIANTS):
        fit = pmlei.pml(sample, arguments["b"], **_options(arguments, variant, blocks))
        found |= _of_spm(
            arguments, short, variant, fit.theta, fit.se, fit.unclipped_theta, fit.raw_theta
        )
    return found


def _expect_spm(
    _: TunedSeries, arguments: Arguments, known: Mapping[str, float]
) -> dict[str, Expected]:
    found: dict[str, Expected] = {}
    for short, variant in product(_BLOCKS, _VARIANTS):
        rules = BlockRules(known, f"{short}.{variant}", arguments)
        theta, centre, raw = map(rules.estimate, (rules.theta, rules.centre, rules.raw))
        found |= _of_spm(arguments, short, variant, theta, rules.standard_error(), centre, raw)
    return found


def _of_spm(arguments: Arguments, short: str, variant: str, *items: Any) -> dict[str, Any]:
    """Under R's names, and without those that repeat another."""
    parts = {
        "theta": True,
        "se": True,
        "uncon_theta": arguments["constrain"],
        "raw_theta": variant != "BB2018b",
    }
    return {
        f"{part}_{short}.{variant}": item
        for part, item in zip(parts, items, strict=True)
        if parts[part]
    }


def _confint_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    fit = RCall("exdex::spm", _finite(series), without(arguments, *_ONLY_CONFINT))
    call = RCall("stats::confint", fit, only(arguments, *_ONLY_CONFINT, "constrain"))
    names = [f"{side}.{variant}" for side in SIDES for variant in _VARIANTS]
    return run(call, keep=["cis"])._replace(names=names)


def _confint(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    found: dict[str, float] = {}
    sample = as_sample(series.values)
    for variant in _VARIANTS:
        fit = pmlei.pml(sample, arguments["b"], **_options(arguments, variant, arguments["maxima"]))
        found |= {f"{side}.{variant}": limit for side, limit in _limits(fit, arguments).items()}
    return found


def _expect_confint(
    _: TunedSeries, arguments: Arguments, known: Mapping[str, float]
) -> dict[str, Expected]:
    found = {}
    for variant in _VARIANTS:
        rules = BlockRules(known, f"{_SHORT[arguments['maxima']]}.{variant}", arguments)
        for side, name in enumerate(SIDES):
            found[f"{name}.{variant}"] = rules.limit(side, arguments["level"])
    return found


def _sizes(arguments: Arguments) -> list[int]:
    return [int(b) for b in np.atleast_1d(arguments["b"])]


def _choose_b_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    parts = product(("theta", "lower", "upper"), _BLOCKS)
    call = RCall("exdex::choose_b", _finite(series), arguments)
    return run(call, keep=list(map("_".join, parts)))


def _choose_b_formulas(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    return {
        f"{b}.{name}": value
        for b in _sizes(arguments)
        for name, value in _formulas(series, {**arguments, "b": b}).items()
    }


def _choose_b(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    found: dict[str, float] = {}
    sample = as_sample(series.values)
    for (short, blocks), variant in product(_BLOCKS.items(), _VARIANTS):
        options = _options(arguments, variant, blocks)
        for fit in pmlei.block_path(sample, _sizes(arguments), **options).fits:
            assert isinstance(fit, PMLEstimate)
            for name, value in {"theta": fit.theta, **_limits(fit, arguments)}.items():
                found[f"{name}_{short}.{fit.block_size}.{variant}"] = value
    return found


def _expect_choose_b(
    _: TunedSeries, arguments: Arguments, known: Mapping[str, float]
) -> dict[str, Expected]:
    found = {}
    for short, variant, b in product(_BLOCKS, _VARIANTS, _sizes(arguments)):
        rules, cell = (
            BlockRules(known, f"{b}.{short}.{variant}", arguments),
            f"{short}.{b}.{variant}",
        )
        found[f"theta_{cell}"] = rules.estimate(rules.theta)
        for side, name in enumerate(SIDES):
            found[f"{name}_{cell}"] = rules.limit(side, level_in_r=0.95)
    return found


def _seconds(series: TunedSeries, arguments: Arguments) -> float:
    """Fitted to timings of exdex 1.2.4, which works through every partition into k blocks."""
    n, b = series.values.size, np.atleast_1d(arguments["b"])
    k, partitions = np.floor(n / b), n % b + 1
    return float(np.sum(2e-9 * n**2 + partitions * (2.5e-9 * k * n + 5e-10 * k**3)))


_reference = partial(
    Reference, tuning=["b"], formulas=_formulas, errors=causes.ERRORS, seconds=_seconds
)
SPM = _reference(
    name="exdex::spm",
    theirs=_spm_in_r,
    ours=_spm,
    expect=_expect_spm,
    defaults=_FIT | {"which_dj": "last"},
)
CONFINT_SPM = _reference(
    name="exdex::confint.spm",
    theirs=_confint_in_r,
    ours=_confint,
    expect=_expect_confint,
    defaults={**SPM.defaults, "maxima": "sliding", **_INTERVAL},
)
CHOOSE_B = _reference(
    name="exdex::choose_b",
    theirs=_choose_b_in_r,
    formulas=_choose_b_formulas,
    ours=_choose_b,
    expect=_expect_choose_b,
    defaults=_FIT | _INTERVAL,
)
