"""Run a study's batches on an engine, and add them up in one fixed order."""

import os
import time
from collections import deque
from collections.abc import Generator
from contextlib import closing
from typing import Any

from pmlei.base import InputError, Progress, check_whole, reporting
from pmlei.studies._batch import run_batch
from pmlei.studies._checkpoint import Checkpoint, State
from pmlei.studies._dask import DaskEngine
from pmlei.studies._design import Design
from pmlei.studies._local import LocalEngine, available_cores
from pmlei.studies._shipping import pack
from pmlei.studies._tally import Tally

_SECONDS_BETWEEN_SAVES = 2
_BATCHES_AHEAD = 4


def run_design(
    design: Design,
    *,
    workers: int | None,
    scheduler: Any,
    checkpoint: str | os.PathLike[str] | None,
    progress: bool | Progress,
) -> tuple[Tally, ...]:
    if workers is not None and scheduler is not None:
        raise InputError("give workers or scheduler, not both: a cluster has its own workers")
    workers = available_cores() if workers is None else check_whole("workers", workers, 1)
    store = None if checkpoint is None else Checkpoint(checkpoint, design)
    saved = state = store.resume() if store else State.start(design)
    saved_at, total = time.monotonic(), design.series_before(design.n_batches)
    batches = _compute(design, range(state.done, design.n_batches), workers, scheduler)
    try:
        with closing(batches), reporting("Series", progress) as tell:
            for batch in batches:
                state = state.then(design.batch(state.done)[0], batch)
                if store and time.monotonic() - saved_at >= _SECONDS_BETWEEN_SAVES:
                    store.save(state)
                    saved, saved_at = state, time.monotonic()
                tell(design.series_before(state.done), total)
    finally:
        if store and state is not saved:
            store.save(state)
    return state.tallies


def _compute(
    design: Design, numbers: range, workers: int, scheduler: Any
) -> Generator[Tally, None, None]:
    """The batches in order. Only a few are under way at a time, which bounds the memory."""
    if not numbers or (scheduler is None and workers == 1):
        yield from (run_batch(design, number) for number in numbers)
        return
    packed = pack(design)
    engine = LocalEngine(packed, workers) if scheduler is None else DaskEngine(packed, scheduler)
    with engine:
        under_way: deque[Any] = deque()
        for number in numbers:
            under_way.append(engine.submit(number))
            while len(under_way) >= _BATCHES_AHEAD * engine.slots():
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
