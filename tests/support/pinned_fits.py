"""Fits of many small and awkward series, pinned so that no tuning rule or warning moves unseen.

The formulas have literal tests of their own. After a deliberate change, read what the test
reports, and record again: python -m tests.support.pinned_fits
"""

import gzip
import json
import re
from functools import cache
from itertools import accumulate, product
from pathlib import Path

import numpy as np

import pmlei
from pmlei.base import json_ready, notes_only

FILE = Path(__file__).with_name("pinned_fits.json.gz")
LENGTHS = (4, 6, 13, 40, 45, 90, 200, 330, 700, 1500, 4000)


def awkward_series(seed):
    """Values, groups, a block size and a quantile. RandomState's stream never changes."""
    rng = np.random.RandomState(seed)
    n = LENGTHS[seed % len(LENGTHS)]
    decay, echo = rng.choice([0, 0.3, 0.6, 0.9, 0.98]), rng.choice([0, 0, 0, 3, 25])
    shocks = -1 / np.log(rng.random_sample(n + echo))
    shocks = np.maximum(shocks[echo:], shocks[:n])
    x = np.log(list(accumulate(shocks, lambda last, shock: max(decay * last, shock))))
    ties = rng.choice(["none", "none", "none", "fine", "coarse", "capped", "zeros"])
    if ties in ("fine", "coarse"):
        x = np.round(x * (4 if ties == "fine" else 0.7))
    elif ties == "capped":
        x = np.minimum(x, np.sort(x)[int(rng.uniform(0.4, 0.99) * n)])
    elif ties == "zeros":
        x = np.maximum(x, np.sort(x)[int(0.85 * n)])
    layout, period = rng.choice(["whole", "whole", "lost", "winters", "groups"]), n // 6 + 2
    if layout == "lost":
        x[rng.random_sample(n) < rng.choice([0.02, 0.1, 0.3])] = np.nan
    elif layout == "winters":
        x[np.arange(n) % rng.randint(period // 4 + 2, period + 2) >= period // 4 + 1] = np.nan
    rate = rng.choice([0.01, 0.05, 0.3])
    groups = np.cumsum(rng.random_sample(n) < rate) if layout == "groups" else None
    return x, groups, rng.randint(2, int(n**0.6) + 2), rng.choice([0.5, 0.8, 0.9, 0.97])


def at_size(function, **options):
    return lambda x, size, _: function(x, size, **options)


def at_quantile(function, **options):
    return lambda x, _, quantile: function(x, quantile=quantile, **options)


def untuned(function, **options):
    return lambda x, *_: function(x, **options)


def along_sizes(x, size, _):
    return pmlei.block_path(x, [size, size + 1, 2 * size], variance="stable")


FEW = {"n_resamples": 6}
KINDS = ("sliding", "disjoint")
CALLS = {
    "estimate": untuned(pmlei.estimate),
    "estimate at a size": at_size(pmlei.estimate),
    "estimate at a horizon": lambda x, size, _: pmlei.estimate(x, horizon=size),
    "pml by default": untuned(pmlei.pml),
    "block_path": along_sizes,
    "robert": at_size(pmlei.robert, **FEW),
    "rsf at a level": at_size(pmlei.rsf, tau=0.4),
    "intervals": at_quantile(pmlei.intervals, **FEW),
    "iwls": at_quantile(pmlei.iwls, **FEW),
    "suveges": at_quantile(pmlei.suveges),
    "kgaps": at_quantile(pmlei.kgaps, k=2, information="profile"),
    "dgaps": at_quantile(pmlei.dgaps, d=2, information="expected"),
    "runs": at_quantile(pmlei.runs, run_length=2),
    "decluster": at_quantile(pmlei.decluster),
    "extremogram": at_quantile(pmlei.extremogram, **FEW),
    "choose_threshold": untuned(
        pmlei.choose_threshold, quantiles=[0.8, 0.9], k=[1, 2, 4], min_exceedances=10
    ),
    "information_matrix_test": lambda x, _, quantile: pmlei.information_matrix_test(
        x, [quantile], k=[1, 3]
    ),
    "choose_threshold by default": untuned(pmlei.choose_threshold),
    "cfg, uncorrected": at_size(pmlei.cfg, reduce_bias=False, clip=False),
    "madogram, unclipped": at_size(pmlei.madogram, variant="northrop", clip=False),
    "northrop, left out": at_size(pmlei.pml, variant="northrop", bias="leave-out"),
    "northrop, with the variance of bb": at_size(
        pmlei.pml, variant="northrop", variance="exdex-bb"
    ),
    "threshold_path": untuned(pmlei.threshold_path, method="runs"),
}
for kind, function in product(KINDS, (pmlei.rsf, pmlei.cfg, pmlei.madogram, pmlei.cluster_sizes)):
    CALLS[f"{function.__name__}, {kind}"] = at_size(function, blocks=kind)
for kind in KINDS:
    CALLS[f"root, {kind}"] = at_size(pmlei.root, blocks=kind, variant="northrop")
    CALLS[f"pml, {kind}"] = at_size(pmlei.pml, blocks=kind)
    CALLS[f"northrop, {kind}"] = at_size(
        pmlei.pml, blocks=kind, variant="northrop", variance="exdex", align="end"
    )


def numbers_in(value):
    if isinstance(value, dict | list):
        parts = [value[key] for key in sorted(value)] if isinstance(value, dict) else value[:12]
        return [number for part in parts for number in numbers_in(part)]
    return [] if isinstance(value, str) else [value and float(f"{value:.9g}")]


def outline(note):
    """Its class and its figures, so that the wording is free to change."""
    kind = getattr(note, "warning", type(note))
    return " ".join([kind.__name__ if kind else "note", *re.findall(r"\d+", str(note))])


@cache
def cases():
    return [awkward_series(seed) for seed in range(16 * len(LENGTHS))]


def fits_of(name):
    """For each series, the numbers of the result and the outlines of its notes, or its error."""
    for x, groups, size, quantile in cases():
        try:
            with notes_only():
                result = CALLS[name](pmlei.Sample(x, groups=groups), size, quantile)
                record = result.to_dict() if hasattr(result, "to_dict") else None
                record = json_ready(record or result.to_frame().to_dict("list"))
        except pmlei.InputError as error:
            yield [], [outline(error)]
        else:
            yield numbers_in(record), [outline(note) for note in result.notes]


@cache
def recorded():
    return json.loads(gzip.decompress(FILE.read_bytes()))


if __name__ == "__main__":
    text = json.dumps({name: list(fits_of(name)) for name in CALLS}, separators=(",", ":"))
    FILE.write_bytes(gzip.compress(text.encode(), mtime=0))
