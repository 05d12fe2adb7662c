"""Northrop's estimate at one block size: as it is, or as the extremal index at a horizon."""

import copy
import math
from dataclasses import replace
from functools import partial

from pmlei._estimators.blocks.blocking import (
    FEW_BLOCKS,
    Blocking,
    feasible_block_size,
    gives_enough_blocks,
    largest_block_size,
)
from pmlei._estimators.blocks.pml import pml
from pmlei._estimators.blocks.pseudo import raw_theta
from pmlei._estimators.blocks.stable import disjoint_factor, relative_variance
from pmlei.base import InputError, Sample, notes_only, spell
from pmlei.base._durations import Length
from pmlei.results._auto import AutoEstimate
from pmlei.results._uncertainty import Wald

# Fewer blocks than this say nothing about the variance.
_FEWEST_FOR_VARIANCE = 5


def at_block_size(series: Sample, block_size: Length) -> AutoEstimate:
    return replace(_fit(series, block_size), _path=partial(_path, _snapshot(series), False))


def at_horizon(series: Sample, horizon: Length) -> AutoEstimate:
    size = int(series._steps("horizon", horizon, minimum=2))
    try:
        fit = _fit_horizon(series, size)
    except InputError as error:
        if error.argument != "block_size":
            raise
        problem = str(error).removeprefix(spell("block_size")).strip()
        raise InputError.of("horizon", problem) from None
    return replace(fit, _path=partial(_path, _snapshot(series), True))


def _fit(series: Sample, block_size: Length) -> AutoEstimate:
    with notes_only():
        fit = pml(series, block_size, variant="northrop", bias="leave-out", variance="stable")
    return AutoEstimate(
        method="estimate",
        unclipped_theta=fit.unclipped_theta,
        n=series.n,
        block_sizes=(fit.block_size,),
        block_size=fit.block_size,
        _name=series.name,
        _notes=fit._notes,
        _uncertainty=fit._uncertainty,
    )


def _fit_horizon(series: Sample, size: int) -> AutoEstimate:
    """The same estimate, with a variance that allows for dependence between the blocks."""
    fit = replace(_fit(series, size), horizon=size)
    if math.isnan(fit.se):
        return fit
    blocking = Blocking.of(series, size)
    factors = [disjoint_factor(series, blocking, fit.unclipped_theta), _factor(blocking)]
    factors += [
        _factor(Blocking(series, longer))
        for longer in (2 * size, 4 * size)
        if gives_enough_blocks(series, longer, _FEWEST_FOR_VARIANCE)
    ]
    # Independent data have the factor 1/2. Persistent data show only about half of their excess,
    # since their variance comes from a few episodes, which a record may lack.
    relative = relative_variance(blocking, "sliding", 2 * max(factors) - 0.5)
    error = Wald(fit.theta, fit.theta * math.sqrt(relative), ("log", "normal"), blocking.n_blocks)
    return replace(fit, _uncertainty=error)


def _factor(blocking: Blocking) -> float:
    """θ²σ²_dj, as these blocks show it."""
    maxima, sigma2 = blocking.partition(0)
    theta = raw_theta(maxima)
    return sigma2 * theta**2 if math.isfinite(theta) else 0.0


def _snapshot(series: Sample) -> Sample:
    """A sample with values of its own, as the caller's may change before the plot is drawn."""
    snapshot, values = copy.copy(series), series.values.copy()
    values.flags.writeable = False
    vars(snapshot).update(values=values, _memo={})
    return snapshot


def _path(series: Sample, is_horizon: bool, size: int) -> list[AutoEstimate]:
    """The fits at `size`, and at its halves and doubles."""
    largest = largest_block_size(series, FEW_BLOCKS)
    wanted = (size * 2.0**power for power in range(-size.bit_length(), largest.bit_length()))
    sizes = {feasible_block_size(series, b, largest) for b in wanted if 4 <= b <= largest}
    return [(_fit_horizon if is_horizon else _fit)(series, b) for b in sorted(sizes | {size})]
