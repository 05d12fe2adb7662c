"""How the battery's series were first made. Once recorded, they are read and never drawn again."""

import zlib
from collections.abc import Iterator

import numpy as np

from crosscheck._battery.stored import wti_losses
from crosscheck._series import TunedSeries, threshold_at
from pmlei.base import Floats
from pmlei.models import AR1, ARCH, ARMAX, IID, ClaytonMarkov, Model, MovingMaxima, SquaredARCH

_HALF = ARMAX(0.5)


def new_series() -> Iterator[TunedSeries]:
    for n, b in ((6, 2), (7, 3), (9, 2), (13, 3), (20, 4), (31, 5)):
        yield _drawn(f"small-{n}", _HALF, n, b, level=0.6)
    for remainder in range(7):
        yield _drawn(f"remainder-{remainder}", _HALF, 70 + remainder, 7)
    yield _drawn("two-blocks", _HALF, 45, 20)
    yield _drawn("theta-near-0", ARMAX(0.98), 600, 60)
    yield _drawn("theta-1", IID(), 400, 20)
    yield _drawn("negative-variance", IID(), 122, 3)
    yield _drawn("armax", _HALF, 999, 25, level=0.95)
    yield _drawn("moving-maxima", MovingMaxima([2, 0, 1]), 300, 16)
    yield _drawn("arch", ARCH(0.7), 350, 18)
    yield _drawn("squared-arch", SquaredARCH(0.9), 300, 20)
    yield _drawn("clayton-markov", ClaytonMarkov(1.06), 333, 15)
    yield _drawn("alternating", AR1(-0.8), 250, 12)
    yield from _with_ties()
    yield from _with_gaps_and_seasons()
    yield _series("one-run", np.arange(40.0), 4)
    yield _series("rising", np.arange(50.0), 7)
    yield _drawn("one-exceedance", IID(), 30, 5, level=0.99)
    yield _drawn("two-exceedances", IID(), 30, 5, level=0.95)
    yield _series("no-neighbours", _draw("no-neighbours", IID(), 60) * np.tile([1, -1], 30), 6)
    for name in ("wti", "wti-holidays"):
        yield _series(name, wti_losses(name), 104, level=0.95)


def _with_ties() -> Iterator[TunedSeries]:
    for name, n, b, per_unit in (("ties-small", 10, 2, 1), ("ties", 240, 10, 4)):
        yield _series(name, np.floor(per_unit * np.log(_draw(name, _HALF, n))), b, level=0.7)
    yield _series("ties-coarse", np.rint(np.log(_draw("ties-coarse", _HALF, 203))), 8)
    yield _series("saturated", np.minimum(_draw("saturated", IID(), 80), 1.5), 20)


def _with_gaps_and_seasons() -> Iterator[TunedSeries]:
    holes = {
        "gaps-small": (14, [4, 9]),
        "gaps-scattered": (300, np.arange(5, 300, 23)),
        "gaps-long": (300, np.r_[60:110, 200:230]),
        "gaps-at-ends": (120, np.r_[0:4, 117:120]),
    }
    for name, (n, positions) in holes.items():
        values = _draw(name, _HALF, n)
        values[positions] = np.nan
        yield _series(name, values, max(2, n // 20), level=0.8 if n > 20 else 0.5)
    seasons = {"seasons-small": [6, 7], "seasons": [60] * 5, "seasons-gaps": [90, 35, 1, 70]}
    for name, lengths in seasons.items():
        values = _draw(name, _HALF, sum(lengths))
        if name == "seasons-gaps":
            values[[20, 21, 89, 150]] = np.nan
        yield _series(name, values, max(2, values.size // 20), level=0.7, seasons=lengths)


def _draw(name: str, model: Model, n: int) -> Floats:
    """Five digits keep the file small."""
    values = model.simulate(n, rng=zlib.crc32(name.encode()))
    return np.array([float(f"{value:.5g}") for value in values])


def _drawn(name: str, model: Model, n: int, block_size: int, level: float = 0.85) -> TunedSeries:
    return _series(name, _draw(name, model, n), block_size, level)


def _series(
    name: str,
    values: Floats,
    block_size: int,
    level: float = 0.85,
    seasons: list[int] | None = None,
) -> TunedSeries:
    return TunedSeries(
        name=name,
        values=values,
        groups=None if seasons is None else np.repeat(np.arange(len(seasons)), seasons),
        block_size=block_size,
        # Equal to a value, which tells > from ≥.
        threshold=threshold_at(values, level, "lower"),
    )
