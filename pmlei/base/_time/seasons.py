"""Whether the extremes keep to one part of the year or of the day."""

from typing import Any

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei.base._durations import DAY
from pmlei.base._layout import Layout
from pmlei.base._time.stamps import Stamps

EXTREME = 0.9
# A random sample of this size judges a longer series as well as the whole would.
_SAMPLE = 20_000
# And one of this size finds the quantiles well enough.
_SAMPLE_FOR_QUANTILES = 1_000
_EVIDENCE = 7.0
_PARTS_OF_A_CYCLE = 24


def spread_sample(n: int, size: int = _SAMPLE) -> Ints:
    """All places, or about `size` of them. Not every k-th, which could keep step with a cycle."""
    if n <= 2 * size:
        return np.arange(n)
    stride = n // size
    offsets = np.random.default_rng(0).integers(stride, size=n // stride)
    return stride * np.arange(offsets.size) + offsets


class Seasons:
    """The phases of the places of a series, which all series with the same dates share."""

    def __init__(self, size: int, rows: Ints | None, stamps: Stamps, layout: Layout) -> None:
        self.rows, clock = rows, layout.clock
        dated = size if rows is None else int(np.count_nonzero(rows >= 0))
        # Absent rows may take most of the places.
        self._places = spread_sample(size, _SAMPLE * size // dated)
        self._few = spread_sample(self._places.size, _SAMPLE_FOR_QUANTILES * size // dated)
        days = (
            _days(self._places, rows, stamps) if layout.days is None else layout.days[self._places]
        )
        days -= days.min()
        self._cycles = {
            name: _Cycle(days / length)
            for name, length in (("year", stamps.days_per_year), ("day", 1.0))
            if days.max() >= 1.9 * length and (clock is None or clock.step < 0.9 * length * DAY)
        }

    def found_in(self, values: Floats) -> list[str]:
        """The names of the cycles that the extremes of `values` follow."""
        if not self._cycles:
            return []
        values = values if values.size == self._places.size else values[self._places]
        absent = np.flatnonzero(np.isnan(values))
        few = np.sort(values[self._few] if 2 * absent.size < values.size else values)
        if not (count := few.searchsorted(np.nan)):
            return []
        low, high = few[int((1 - EXTREME) * count)], few[int(EXTREME * (count - 1))]
        extreme = np.flatnonzero(values > high)
        return [
            name
            for name, cycle in self._cycles.items()
            if cycle.holds(extreme, absent, values, low)
        ]


class _Cycle:
    def __init__(self, cycles: Floats) -> None:
        self._count = cycles.max()
        whole = cycles.astype(np.int64)
        once = np.exp(2j * np.pi * (cycles - whole))
        parts = (cycles * _PARTS_OF_A_CYCLE).astype(np.int64)
        self._harmonics = [
            [_Sums(turn, labels) for labels in (whole, parts)] for turn in (once, once * once)
        ]

    def holds(self, extreme: Ints, absent: Ints, values: Floats, low: float) -> bool:
        """Whether the extremes gather at one phase, or two opposite ones, cycle after cycle."""
        for by_cycle, by_part in self._harmonics:
            total = by_cycle.total(extreme, absent)
            if abs(total) < 0.3 * extreme.size or not extreme.size:
                continue
            agreement = by_cycle.agreement(extreme, absent)
            if agreement <= _EVIDENCE:
                # A few cycles may agree by chance. But volatility draws both tails to one phase.
                opposite = by_cycle.total(np.flatnonzero(values <= low), absent)
                if (opposite / total).real >= 0 or agreement <= 0.8 * self._count:
                    continue
            if by_part.agreement(extreme, absent) > _EVIDENCE:
                return True
        return False


class _Sums:
    """Sums of a phase, as a unit complex number, over chosen places and runs of a label.

    They are centred, to allow for phases that are seldom or never observed.
    """

    def __init__(self, turn: Any, labels: Ints) -> None:
        self._turn, self._whole = turn, turn.sum()
        self._run = np.cumsum(np.diff(labels, prepend=labels[0]) != 0)
        self._in_runs = self._by_run(slice(None))

    def total(self, chosen: Ints, absent: Ints) -> complex:
        observed = self._whole - self._turn[absent].sum() if absent.size else self._whole
        return complex(self._turn[chosen].sum() - self._share(chosen, absent) * observed)

    def agreement(self, chosen: Ints, absent: Ints) -> float:
        """Rayleigh's statistic over the runs: exponential by chance, and at most their number."""
        observed = self._in_runs - self._by_run(absent) if absent.size else self._in_runs
        sums = self._by_run(chosen) - self._share(chosen, absent) * observed
        return float(abs(sums.sum()) ** 2 / np.vdot(sums, sums).real)

    def _share(self, chosen: Ints, absent: Ints) -> float:
        return float(chosen.size / (self._turn.size - absent.size))

    def _by_run(self, places: Any) -> Any:
        run, turn, count = self._run[places], self._turn[places], self._run[-1] + 1
        return np.bincount(run, turn.real, count) + 1j * np.bincount(run, turn.imag, count)


def _days(places: Ints, rows: Ints | None, stamps: Stamps) -> Floats:
    """The time of each place. One without a row lies between its neighbours."""
    if rows is None or rows.min() >= 0:
        return stamps.wall[places if rows is None else rows[places]] / stamps.day
    dated = np.flatnonzero(rows >= 0)
    return np.asarray(np.interp(places, dated, stamps.wall[rows[dated]] / stamps.day))
