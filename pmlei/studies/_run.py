"""Run a study's batches on an engine, and add them up in one fixed order."""

import os
import time
from collections import deque
from collections.abc import Generator
from contextlib import closing
from typing import Any

from pmlei.base import ArgumentError, Note, Progress, check_whole, reporting, spell
from pmlei.studies._batch import run_batch
from pmlei.studies._checkpoint import State
from pmlei.studies._dask import DaskEngine
from pmlei.studies._design import Design
from pmlei.studies._local import LocalEngine, count_workers
from pmlei.studies._pickling import pickle_design
from pmlei.studies._resume import resume
from pmlei.studies._sums import Sums

_SECONDS_BETWEEN_SAVES = 2
_BATCHES_AHEAD = 4


def run_design(
    design: Design,
    *,
    workers: int | None,
    scheduler: Any,
    checkpoint: str | os.PathLike[str] | None,
    progress: bool | Progress,
) -> tuple[tuple[Sums, ...], list[Note]]:
    """The sums for each model, and any notes on where they came from."""
    if workers is not None and scheduler is not None:
        raise ArgumentError(
            f"give {spell('workers')} or {spell('scheduler')}, not both: a cluster has its own "
            "workers",
            argument="workers",
        )
    workers = count_workers(None if workers is None else check_whole("workers", workers, 1))
    stored, notes = (None, []) if checkpoint is None else resume(checkpoint, design)
    saved = state = stored.state if stored else State.start(design.outline)

    def save() -> State:
        if stored and checkpoint is not None and state is not saved:
            stored._replace(state=state).write(checkpoint)
        return state

    saved_at, total = time.monotonic(), design.series_before(design.n_batches)
    batches = _compute(design, range(state.done, design.n_batches), workers, scheduler)
    try:
        with closing(batches), reporting("Series", progress) as report:
            for batch in batches:
                state = state.plus(design.batch(state.done)[0], batch)
                if time.monotonic() - saved_at >= _SECONDS_BETWEEN_SAVES:
                    saved, saved_at = save(), time.monotonic()
                report(design.series_before(state.done), total)
    finally:
        save()
    return state.sums, notes


def _compute(
    design: Design, numbers: range, workers: int, scheduler: Any
) -> Generator[Sums, None, None]:
    """The batches in order. Only a few are under way at a time, which bounds the memory."""
    if not numbers or (scheduler is None and workers == 1):
        yield from (run_batch(design, number) for number in numbers)
        return
    pickled = pickle_design(design)
    engine: LocalEngine | DaskEngine
    if scheduler is None:
        engine = LocalEngine(pickled, min(workers, len(numbers)))
    else:
        engine = DaskEngine(pickled, scheduler)
    with engine:
        under_way: deque[int] = deque()
        for number in numbers:
            engine.submit(number)
            under_way.append(number)
            while len(under_way) >= _BATCHES_AHEAD * engine.slots():
                yield engine.result(under_way.popleft())
        yield from map(engine.result, under_way)
