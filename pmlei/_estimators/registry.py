"""The estimators by name, for callers that let the user choose one."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from pmlei._estimators.auto.estimate import estimate
from pmlei._estimators.blocks.pml import pml
from pmlei._estimators.blocks.robert import robert
from pmlei._estimators.blocks.rsf import rsf
from pmlei._estimators.thresholds.gaps import dgaps, kgaps, suveges
from pmlei._estimators.thresholds.intervals import intervals
from pmlei._estimators.thresholds.iwls import iwls
from pmlei._estimators.thresholds.runs import runs
from pmlei._results.estimate import Estimate


class Method(NamedTuple):
    name: str
    function: Callable[..., Estimate]
    tuning: Literal["block_size", "threshold"]
    """Whether it needs `block_size=`, or one of `threshold=` and `quantile=`."""


METHODS = {
    method.name: method
    for method in (
        Method("pml", pml, "block_size"),
        Method("rsf", rsf, "block_size"),
        Method("robert", robert, "block_size"),
        Method("intervals", intervals, "threshold"),
        Method("suveges", suveges, "threshold"),
        Method("iwls", iwls, "threshold"),
        Method("runs", runs, "threshold"),
        Method("kgaps", kgaps, "threshold"),
        Method("dgaps", dgaps, "threshold"),
    )
}

FUNCTIONS: dict[str, Callable[..., Estimate]] = {"estimate": estimate} | {
    name: method.function for name, method in METHODS.items()
}
"""Every estimator: the one that tunes itself, then those that need tuning."""
