"""Simulated series, and the estimators fitted to them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

import pmlei
from pmlei.base import (
    ArgumentError,
    Floats,
    InputError,
    Note,
    Progress,
    Sample,
    TiesWarning,
    as_sample,
    notes_only,
    seeded,
)
from theory._estimators import PML, Estimator

KINDS = ("disjoint", "sliding")
# Short blocks are slow to rank, and more than this many add no useful precision.
_ENOUGH_BLOCKS = 8192
_MAXIMA_FOR_TIES = 32


@dataclass(frozen=True)
class Simulator:
    name: str
    draw: Callable[..., Any]
    tail: str = "upper"
    _tied: list[float] = field(default_factory=list, compare=False)
    """For each series so far, the share of tied pairs among the maxima of its long blocks."""

    @classmethod
    def of(cls, model: Any, tail: str = "upper", argument: str = "model") -> Self:
        if isinstance(model, type):
            raise ArgumentError.of(
                argument, f"must be an instance, as in {model.__name__}(...), not the class"
            )
        usage = f"{argument}(n, rng) or one of pmlei.models"
        draw, _ = seeded(argument, getattr(model, "simulate", model), usage, range(1, 2))
        return cls(getattr(model, "__name__", None) or repr(model), draw, tail)

    def measure(
        self,
        statistic: Callable[[Sample], Any],
        n: int,
        replicates: int,
        rng: np.random.Generator,
        progress: Progress,
    ) -> Floats:
        """`statistic` of each of several series of length `n`."""
        rows = []
        with notes_only():
            for done in range(replicates):
                series = self._series(n, rng)
                rows.append(statistic(series))
                self._tied.append(_share_of_ties(series.values))
                progress(done + 1, replicates)
        table = np.array(rows, float)
        if (table == table[0]).all():
            raise InputError("the model returned the same series each time: it must draw from rng")
        return table

    def ties(self, tolerated: float) -> tuple[Note, ...]:
        """A warning if ties raise θ̂ by over that share. No block size removes that, or shows it."""
        # Gumbel maxima on a grid of step h tie with chance h/4, and θ̂ is too high by h/2.
        if (bias := 2 * float(np.mean(self._tied))) <= tolerated:
            return ()
        text = (
            f"The model's large values tie, as rounded or whole numbers do. That raises θ̂ by about "
            f"{bias:.0%} at every block size, and such a series may have no extremal index. "
            "Simulate it without rounding."
        )
        return (Note(text, TiesWarning),)

    def _series(self, n: int, rng: np.random.Generator) -> Sample:
        series = as_sample(self.draw(rng, n), missing="raise")
        if series.n != n:
            raise InputError(f"the model was asked for {n} values, and returned {series.n}")
        if self.tail == "upper":
            return series
        return as_sample(-series.values if self.tail == "lower" else np.abs(series.values))


def _share_of_ties(x: Floats) -> float:
    """Every other block is left out, so that no cluster ties with itself."""
    count = 2 * min(_MAXIMA_FOR_TIES, x.size // 2)
    maxima = x[: x.size // count * count].reshape(count, -1)[::2].max(axis=1)
    equal = np.unique(maxima, return_counts=True)[1]
    return float(equal @ (equal - 1)) / max(maxima.size * (maxima.size - 1), 1)


def part_of(progress: Progress, before: int, total: int) -> Progress:
    """The progress of one of several runs."""
    return lambda done, _: progress(before + done, total)


def fit(series: Sample, b: int, blocks: str = "sliding", estimator: Estimator = PML) -> Any:
    order = {"p": float(1 / estimator.power)} if estimator.name == "root" else {}
    found = getattr(pmlei, estimator.name)(series, b, blocks=blocks, **order)
    if math.isinf(found.raw_theta):
        raise InputError("every block of the model's series has the same maximum: it has ties")
    return found


def enough_of(series: Sample, b: int) -> Sample:
    """The end of the series, which is the furthest from a start that was not stationary."""
    size = _ENOUGH_BLOCKS * b
    return series if series.n <= size else as_sample(series.values[-size:])


def thetas(series: Sample, sizes: Sequence[int]) -> list[float]:
    """Estimates of θ_b. Their bias from the finite number of blocks is removed."""
    return [fit(enough_of(series, b), b).unclipped_theta for b in sizes]
