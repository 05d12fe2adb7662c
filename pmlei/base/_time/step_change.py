"""Notice a record whose time step changes. θ depends on the step, so no one value then holds."""

from typing import NamedTuple

import numpy as np

from pmlei._kernels.arrays import Floats

# A run of this many intervals has a step of its own if most of them are nearly the same.
_WINDOW, _MOST, _NEARLY = 20, 0.7, 0.12
_OTHER_STEP = 1.3
_SMALLEST_SHARE = 0.02


class StepChange(NamedTuple):
    before: float
    after: float
    first: int
    """The first interval with the new step."""


def find_step_change(intervals: Floats) -> StepChange | None:
    """The first change between two steps that each take a fair share of the time or of the rows."""
    windows = intervals[: intervals.size // _WINDOW * _WINDOW].reshape(-1, _WINDOW)
    if len(windows) < 2 or intervals.min() * _OTHER_STEP > intervals.max():
        return None
    steps = np.sort(windows, axis=1)[:, _WINDOW // 2]
    regular = np.flatnonzero((steps > 0) & (_near(windows, steps[:, None]).mean(axis=1) >= _MOST))
    if not regular.size:
        return None
    steps = steps[regular]
    ordered = np.sort(steps)
    lows, highs = (
        np.searchsorted(ordered, steps * factor) for factor in (1 / _OTHER_STEP, _OTHER_STEP)
    )
    time = np.append(0, np.cumsum(ordered))
    share = np.maximum((time[highs] - time[lows]) / time[-1], (highs - lows) / steps.size)
    regular, steps = regular[share >= _SMALLEST_SHARE], steps[share >= _SMALLEST_SHARE]
    changes = np.flatnonzero(np.abs(np.diff(np.log(steps))) > np.log(_OTHER_STEP))
    if not changes.size:
        return None
    before, after = steps[changes[0] : changes[0] + 2]
    start, stop = _WINDOW * regular[changes[0]], _WINDOW * (regular[changes[0] + 1] + 1)
    lead = np.cumsum(1 * _near(intervals[start:stop], before) - _near(intervals[start:stop], after))
    return StepChange(float(before), float(after), int(start + lead.argmax() + 1))


def _near(intervals: Floats, step: Floats) -> Floats:
    return np.asarray(np.abs(intervals - step) <= _NEARLY * step)
