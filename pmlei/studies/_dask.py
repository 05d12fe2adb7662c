"""Batches on a Dask cluster, which computes again whatever a lost worker held."""

import sys
from concurrent.futures import CancelledError
from typing import Any, Self

from pmlei.base import InputError, import_extra
from pmlei.studies._pickling import run_pickled


class DaskEngine:
    def __init__(self, pickled: bytes, scheduler: Any) -> None:
        self._distributed = import_extra("distributed", "dask")
        self._owns_client = isinstance(scheduler, str)
        self._client = self._connect(scheduler) if self._owns_client else scheduler
        if not isinstance(self._client, self._distributed.Client):
            raise InputError(f"scheduler must be a Dask Client or an address, got {scheduler!r}")
        if self._client.status != "running":
            raise InputError(f"the Dask client is {self._client.status}")
        if not self._client.nthreads():
            print("The cluster has no workers yet; the study waits for them.", file=sys.stderr)
        # A task, not scattered data, which would be lost with the worker that held it.
        self._pickled = self._client.submit(bytes, pickled, pure=False)
        self._futures: dict[int, Any] = {}

    def slots(self) -> int:
        """Asked anew each time, since a cluster can grow."""
        return max(1, sum(self._client.nthreads().values()))

    def submit(self, number: int) -> None:
        self._futures[number] = self._client.submit(run_pickled, self._pickled, number, pure=False)

    def result(self, number: int) -> Any:
        return self._futures.pop(number).result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        # What a closed client raises differs between versions of Dask, so its status is asked.
        is_running = self._client.status == "running"
        if self._owns_client:
            self._client.close()
        elif is_running:
            # This cancels the batches that depend on it too.
            self._pickled.cancel()
        if isinstance(error, self._distributed.KilledWorker):
            raise InputError(
                "Dask workers died again and again on one batch: a model or estimator crashes or "
                "runs out of memory"
            ) from error
        if isinstance(error, CancelledError | OSError if is_running else Exception):
            raise InputError(
                f"the Dask scheduler was lost or cancelled the study: {error}"
            ) from error

    def _connect(self, address: str) -> Any:
        try:
            return self._distributed.Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
