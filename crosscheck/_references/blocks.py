"""exdex's `spm`, its `confint` and `choose_b`, beside `pml` and `block_path`."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

import pmlei
from crosscheck._r.bridge import RCall, Reply, run
from crosscheck._references.base import SIDES, Arguments, Reference, method_of, only, without
from crosscheck._references.block_departures import Numbers
from crosscheck._report.rows import Ours
from crosscheck._sample import Sample
from pmlei.results import PMLEstimate

_VARIANTS = {"N2015": "northrop", "BB2018": "bb", "BB2018b": "bb-shifted"}
_BLOCKS = {"sl": "sliding", "dj": "disjoint"}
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


def _fit(sample: Sample, arguments: Arguments, variant: str, blocks: str) -> Numbers:
    fit = pmlei.pml(sample.values, arguments["b"], **_options(arguments, variant, blocks))
    return Numbers(fit, sample.values)


def _spm_in_r(sample: Sample, arguments: Arguments) -> Reply:
    parts = product(("theta", "se", "uncon_theta", "raw_theta"), _BLOCKS)
    return run(RCall("exdex::spm", sample.values, arguments), keep=list(map("_".join, parts)))


def _spm(sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    found = {}
    for (short, blocks), variant in product(_BLOCKS.items(), _VARIANTS):
        numbers = _fit(sample, arguments, variant, blocks)
        fit = numbers.fit
        found[f"theta_{short}.{variant}"] = numbers.estimate(fit.theta)
        found[f"se_{short}.{variant}"] = numbers.standard_error()
        if arguments["constrain"]:
            found[f"uncon_theta_{short}.{variant}"] = numbers.estimate(fit.unclipped_theta)
        if variant != "BB2018b":
            found[f"raw_theta_{short}.{variant}"] = numbers.estimate(fit.raw_theta)
    return found


def _confint_in_r(sample: Sample, arguments: Arguments) -> Reply:
    fit = RCall("exdex::spm", sample.values, without(arguments, *_ONLY_CONFINT))
    call = RCall("stats::confint", fit, only(arguments, *_ONLY_CONFINT, "constrain"))
    names = [f"{side}.{variant}" for side in SIDES for variant in _VARIANTS]
    return run(call, keep=["cis"])._replace(names=names)


def _confint(sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    found = {}
    for variant in _VARIANTS:
        numbers = _fit(sample, arguments, variant, arguments["maxima"])
        for side, name in enumerate(SIDES):
            found[f"{name}.{variant}"] = numbers.limit(
                arguments["level"], method_of(arguments), side
            )
    return found


def _choose_b_in_r(sample: Sample, arguments: Arguments) -> Reply:
    parts = product(("theta", "lower", "upper"), _BLOCKS)
    return run(RCall("exdex::choose_b", sample.values, arguments), keep=list(map("_".join, parts)))


def _choose_b(sample: Sample, arguments: Arguments) -> dict[str, Ours]:
    found = {}
    level, method = arguments["level"], method_of(arguments)
    for (short, blocks), variant in product(_BLOCKS.items(), _VARIANTS):
        options = _options(arguments, variant, blocks)
        for fit in pmlei.block_path(sample.values, np.atleast_1d(arguments["b"]), **options).fits:
            assert isinstance(fit, PMLEstimate)
            numbers, cell = Numbers(fit, sample.values), f"{short}.{fit.block_size}.{variant}"
            found[f"theta_{cell}"] = numbers.estimate(fit.theta)
            for side, name in enumerate(SIDES):
                found[f"{name}_{cell}"] = numbers.limit_on_path(level, method, side)
    return found


def _seconds(sample: Sample, arguments: Arguments) -> float:
    """Fitted to timings of exdex 1.2.4, which works through every partition into k blocks."""
    n, b = sample.values.size, np.atleast_1d(arguments["b"])
    k, partitions = np.floor(n / b), n % b + 1
    return float(np.sum(2e-9 * n**2 + partitions * (2.5e-9 * k * n + 5e-10 * k**3)))


_reference = partial(Reference, tuning=["b"], seconds=_seconds)
SPM = _reference(
    name="exdex::spm", theirs=_spm_in_r, ours=_spm, defaults=_FIT | {"which_dj": "last"}
)
CONFINT_SPM = _reference(
    name="exdex::confint.spm",
    theirs=_confint_in_r,
    ours=_confint,
    defaults={**SPM.defaults, "maxima": "sliding", **_INTERVAL},
)
CHOOSE_B = _reference(
    name="exdex::choose_b", theirs=_choose_b_in_r, ours=_choose_b, defaults=_FIT | _INTERVAL
)
