"""Paths from a user's sampler: checked, and long enough."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pmlei.base import ArgumentError, Floats, InputError, seeded
from theory._arguments import real_array
from theory._chains.paths import BATCH, Chain, Paths, signed_power
from theory._chains.stationarity import check_chain

_PILOT_PATHS, _PILOT_STEPS, _MOST_STEPS = 2048, 512, 2**14
# Fewer paths are followed to the horizon, in search of echoes that come after a silence.
_LONG_PATHS = 128
_MOST_TABLES = 128
_MOST_CHECKED = 2**21
_SHORT_PATH = 8
_USAGE = "sampler(n_paths, n_steps, rng), sampler(n_paths, rng) or sampler(rng)"

Table = Callable[[np.random.Generator, int, int], Floats]


def sampled_chain(sampler: Any, tail_index: float, horizon: int | None) -> Chain:
    call, n_sizes = seeded("sampler", sampler, _USAGE, range(3))
    if horizon is not None and n_sizes != 2:
        raise ArgumentError.of("horizon", "is only for a sampler(n_paths, n_steps, rng)")

    def table(rng: np.random.Generator, n_paths: int, n_steps: int) -> Floats:
        """Θ^κ, with the sign of Θ: a path that is below 0 has not died out."""
        if n_sizes == 0:
            found = _padded([call(rng) for _ in range(n_paths)])
        else:
            found = real_array("sampler", call(rng, *(n_paths, n_steps)[:n_sizes]))
        wanted = (n_paths, n_steps) if n_sizes == 2 else (n_paths, *found.shape[1:2])
        if found.ndim != 2 or found.shape != wanted or not found.size:
            raise InputError(
                f"sampler must return one row for each of the {n_paths} paths and one column for "
                f"each step, got shape {found.shape}"
            )
        return signed_power(found, tail_index)

    def batches(rng: np.random.Generator, lost: float) -> Iterator[Paths]:
        pilot, searched = table(rng, _PILOT_PATHS, _PILOT_STEPS), 0
        if n_sizes == 2:
            searched, needed = _search(table, rng.spawn(1)[0], lost, horizon)
            longest = max(_MOST_STEPS, 2 * searched if horizon else 0)
            try:
                lacking = check_chain(np.maximum(pilot, 0), _PILOT_STEPS // 2)
            except InputError:
                if not _PILOT_STEPS // 2 < needed <= longest // 2:
                    raise
                # The pilot may have cut a sound chain between its echoes.
                rows = min(max(_MOST_CHECKED // needed, _LONG_PATHS), _PILOT_PATHS)
                lacking = check_chain(np.maximum(table(rng, rows, 2 * needed), 0), needed // 2)
            if needed > _PILOT_STEPS // 2:
                pilot = table(rng, _LONG_PATHS, min(2 * needed, longest))
            steps, rest = _length(pilot, table, rng, lost, longest)
            steps = _outlasting_rare_paths(steps, table, rng, lost)
        else:
            steps, rest = pilot.shape[1], _cut_off(pilot)
            lacking = check_chain(np.maximum(pilot, 0), steps)
        while True:
            found = table(rng, max(BATCH // steps, 64), steps)
            late = _mass(found[:, steps // 2 :]).sum() if n_sizes == 2 else 0.0
            counted = found > 0
            starts = np.append(0, counted.sum(axis=1).cumsum())
            yield Paths(found[counted], starts, max(rest, late, lacking), horizon=searched)

    return batches


def _search(
    table: Table, rng: np.random.Generator, lost: float, horizon: int | None
) -> tuple[int, int]:
    """How many steps were searched, and how many of them hold more than `lost`."""
    steps = horizon or _MOST_STEPS
    try:
        rows = min(_PILOT_PATHS, max(_LONG_PATHS * _MOST_STEPS // steps, 32))
        with np.errstate(all="ignore"):
            mass = _mass(table(rng, rows, steps))
    except (ValueError, IndexError):
        if horizon:
            raise
        # The sampler cannot go so far. The result says how far it went.
        return _PILOT_STEPS, 0
    return max(steps, _PILOT_STEPS), int((np.cumsum(mass[::-1]) > lost).sum())


def _padded(rows: list[Any]) -> Floats:
    try:
        lengths = np.array([len(row) for row in rows])
    except TypeError as error:
        raise InputError("sampler(rng) must return one path, as a sequence of numbers") from error
    values = real_array("sampler", np.concatenate(rows))
    if values.ndim != 1:
        raise InputError("sampler(rng) must return one path, not a table of them")
    table = np.zeros((len(rows), max(lengths.max(), 1)))
    table[np.arange(table.shape[1]) < lengths[:, None]] = values
    return table


def _mass(table: Floats) -> Floats:
    mass: Floats = np.minimum(np.abs(table), 1).mean(axis=0)
    return mass


def _cut_off(pilot: Floats) -> float:
    """What a sampler that sets its own length may have left out. Short paths are taken as whole."""
    steps = pilot.shape[1]
    rest = float(steps * _mass(pilot)[-1]) if steps >= _SHORT_PATH else 0.0
    if rest > 0.01:
        raise InputError(
            f"the paths have not died out after their {steps} steps: make them longer, or end "
            "them with a 0 if nothing follows"
        )
    return rest


def _length(
    pilot: Floats, table: Table, rng: np.random.Generator, lost: float, longest: int
) -> tuple[int, float]:
    """A length whose second half holds less than `lost`, and a bound on what lies beyond it."""
    while (late := _mass(pilot)[pilot.shape[1] // 2 :].sum()) > lost:
        steps = pilot.shape[1]
        if steps >= longest:
            earlier = _mass(pilot)[steps // 4 : steps // 2].sum()
            if late > 0.7 * earlier:
                raise InputError(
                    f"the tail chain has not died out after {steps:,} steps. If it does later, "
                    "raise horizon"
                )
            return steps, 2 * late * earlier / (earlier - late)
        pilot = table(rng, max(_PILOT_PATHS * _PILOT_STEPS // steps, 256), min(2 * steps, longest))
    rests = np.cumsum(_mass(pilot)[::-1])
    return 2 * max(int((rests > lost).sum()), 1), 0.0


def _outlasting_rare_paths(steps: int, table: Table, rng: np.random.Generator, lost: float) -> int:
    """Double the length while paths too rare for the pilot are still alive at its end.

    Such a path may go on for long, so that no part of it within the length measures the rest.
    """
    n_paths = BATCH // steps
    while steps < _MOST_STEPS:
        rows = max(BATCH // steps, 64)
        tables = min(max(n_paths // rows, 1), _MOST_TABLES)
        ends = [_mass(table(rng, rows, steps)[:, -1:]) for _ in range(tables)]
        if np.mean(ends) <= lost / 10:
            break
        steps *= 2
    return steps
