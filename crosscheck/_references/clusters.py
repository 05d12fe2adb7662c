"""evd's `exi` and `clusters`, beside `runs`, `intervals` and `decluster`."""

import math
import zlib
from typing import Any

import numpy as np

import pmlei
from crosscheck._r.bridge import RCall, Reply, run
from crosscheck._references.base import Arguments, Reference
from crosscheck._report.rows import EXACT
from crosscheck._series import TunedSeries
from pmlei.base import Floats, Ints


def _recycled(threshold: Any, series: TunedSeries) -> Any:
    """R repeats a short vector of thresholds along the series."""
    return threshold if np.ndim(threshold) == 0 else np.resize(threshold, series.values.size)


def _options(series: TunedSeries, arguments: Arguments) -> dict[str, Any]:
    return {
        "threshold": _recycled(arguments["u"], series),
        "run_length": arguments["r"],
        "lower_threshold": _recycled(arguments.get("ulow"), series),
        "lower_run_length": arguments.get("rlow", 1),
    }


def _for_evd(series: TunedSeries) -> Floats:
    """evd's default `ulow` is -Inf, so that value itself would end a cluster."""
    return np.maximum(series.values, np.finfo(float).min)


def _exi_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    return run(RCall("evd::exi", _for_evd(series), arguments))._replace(names=["theta"])


def _exi(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    x, options = series.values, _options(series, arguments)
    if arguments["r"]:
        return {"theta": pmlei.runs(x, **options).theta}
    # In evd a time between exceedances spans any gap.
    fit = pmlei.intervals(x, threshold=options["threshold"], longest_gap=x.size)
    return {"theta": fit.theta}


def _digest(labels: Ints, positions: Ints, values: Floats) -> dict[str, float]:
    """A few numbers that any change to the clusters would alter. Labels and positions from 1."""
    sizes = np.bincount(labels)[1:]
    return {
        "clusters": sizes.size,
        "exceedances": labels.size,
        "largest size": sizes.max(initial=0),
        "sum of values": math.fsum(values),
        "CRC-32 of members": zlib.crc32(np.array([labels, positions], "<i8").tobytes()),
    }


def _clusters_in_r(series: TunedSeries, arguments: Arguments) -> Reply:
    reply = run(RCall("evd::clusters", _for_evd(series), arguments))
    # A name such as cluster3.25 gives a value's cluster and its position. A cluster also holds
    # the values that lie between its exceedances.
    members = [name.removeprefix("cluster").split(".") for name in reply.names]
    labels, positions = np.array(members, float).astype(np.int64).reshape(-1, 2).T
    exceeds = reply.values > np.resize(arguments["u"], series.values.size)[positions - 1]
    digest = _digest(labels[exceeds], positions[exceeds], reply.values[exceeds])
    return Reply.of(digest, reply.warnings)


def _clusters(series: TunedSeries, arguments: Arguments) -> dict[str, float]:
    found = pmlei.decluster(series.values, **_options(series, arguments))
    digest = _digest(found.labels + 1, found.positions + 1, found.values)
    return {name: float(value) for name, value in digest.items()}


EXI = Reference(
    name="evd::exi", theirs=_exi_in_r, ours=_exi, tuning=["u"], defaults={"r": 1}, takes_gaps=True
)
CLUSTERS = Reference(
    name="evd::clusters",
    theirs=_clusters_in_r,
    ours=_clusters,
    tuning=["u"],
    defaults={"r": 1},
    tolerance=EXACT,
    takes_gaps=True,
)
