"""Paths from a user's sampler: checked, and long enough."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pmlei.base import Floats, InputError, seeded
from theory._arguments import real_array
from theory._chains.paths import BATCH, Chain, Paths, signed_power
from theory._errors import broken_identity

_PILOT_PATHS, _PILOT_STEPS, _MOST_STEPS = 2048, 512, 2**14
_MOST_TABLES = 128
_CHECKED_SIZES = 12
_SHORT_PATH = 8
_USAGE = "sampler(n_paths, n_steps, rng), sampler(n_paths, rng) or sampler(rng)"

Table = Callable[[np.random.Generator, int, int], Floats]


def sampled_chain(sampler: Any, tail_index: float) -> Chain:
    call, n_sizes = seeded("sampler", sampler, _USAGE, range(3))

    def table(rng: np.random.Generator, n_paths: int, n_steps: int) -> Floats:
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
        return signed_power(np.maximum(found, 0), tail_index)

    def batches(rng: np.random.Generator, lost: float) -> Iterator[Paths]:
        pilot = table(rng, _PILOT_PATHS, _PILOT_STEPS)
        _check(pilot)
        if n_sizes == 2:
            steps, rest = _horizon(pilot, table, rng, lost)
            steps = _outlasting_rare_paths(steps, table, rng, lost)
        else:
            steps, rest = pilot.shape[1], _cut_off(pilot)
        while True:
            found = table(rng, max(BATCH // steps, 64), steps)
            late = _mass(found)[steps // 2 :].sum() if n_sizes == 2 else 0.0
            yield Paths(
                found.ravel(), np.arange(0, found.size + 1, found.shape[1]), max(rest, late)
            )

    return batches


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
    mass: Floats = np.minimum(table, 1).mean(axis=0)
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


def _horizon(
    pilot: Floats, table: Table, rng: np.random.Generator, lost: float
) -> tuple[int, float]:
    """A length whose second half holds less than `lost`, and a bound on what lies beyond it."""
    while (late := _mass(pilot)[pilot.shape[1] // 2 :].sum()) > lost:
        steps = pilot.shape[1]
        if steps >= _MOST_STEPS:
            earlier = _mass(pilot)[steps // 4 : steps // 2].sum()
            if late > 0.7 * earlier:
                raise InputError(f"the tail chain has not died out after {steps:,} steps")
            return steps, 2 * late * earlier / (earlier - late)
        pilot = table(rng, max(_PILOT_PATHS * _PILOT_STEPS // steps, 256), 2 * steps)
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


def _check(pilot: Floats) -> None:
    """Two consequences of stationarity, each tested at six standard errors."""
    margin = 6 / np.sqrt(len(pilot))
    # Capping keeps the means and their errors finite, and can only lower them.
    capped = np.minimum(pilot, 20)
    excess = capped.mean(axis=0) - margin * capped.std(axis=0)
    if excess.max() > 1 + 1e-9:
        step = int(excess.argmax())
        raise InputError(
            f'the law breaks the identity "E Wₜ ≤ 1": at t = {step + 1} the mean is at least '
            f"{capped[:, step].mean():.4g}. Is tail_index right?"
        )
    # The j-th largest of 1, W₁, W₂, ..., capped at 1, has second differences with mean θ π(j).
    ordered = np.sort(np.minimum(pilot, 1))[:, ::-1][:, : _CHECKED_SIZES + 1]
    ordered = np.pad(ordered, ((0, 0), (1, 2)), constant_values=((0, 0), (1, 0)))
    masses = np.diff(ordered[:, : _CHECKED_SIZES + 2], 2)
    highest = masses.mean(axis=0) + margin * masses.std(axis=0)
    if highest.min() < -1e-9:
        size = int(highest.argmin())
        found = (
            f"θ π({size + 1}) is {masses[:, size].mean():.3g}. No stationary series has this tail "
            "chain; paths start at t = 1, without Θ₀ = 1"
        )
        raise broken_identity("π₂ is not negative", 1, found)
