"""Batches on this machine, in loky's processes, which neither fork nor run a script again."""

import multiprocessing
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, Self

import loky

from pmlei._kernels.compile import collect_rarely
from pmlei.base import InputError, spell
from pmlei.studies._pickling import run_pickled
from pmlei.studies._sums import Sums

_ATTEMPTS = 3
_IN_WORKER = "PMLEI_STUDY_WORKER"
# loky would otherwise replace a worker whose memory grows, and warn of a leak.
_ENVIRONMENT = {_IN_WORKER: "1", "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}
# loky starts a helper besides the workers, and only this process's own variables reach that.
_AT_START_UP = {
    # A random.py in the current folder must not pass for Python's own.
    "PYTHONSAFEPATH": "1",
    # The helper tidies up after a killed study, and need not say so.
    "PYTHONWARNINGS": "ignore:resource_tracker:UserWarning",
}
_Variables = dict[str, str | None]
_starting = threading.Lock()


def count_workers(wanted: int | None) -> int:
    """By default one for each core that this process may use, and one within a worker."""
    # Python lets no process of a `multiprocessing.Pool` start others.
    if multiprocessing.current_process().daemon:
        return 1
    return wanted or (1 if _IN_WORKER in os.environ else int(loky.cpu_count()))


class LocalEngine:
    """A pool of processes. The death of one ends them all, so the pool is then replaced."""

    def __init__(self, pickled: bytes, workers: int) -> None:
        self._pickled, self._workers = pickled, workers
        self._pool: Any = None
        self._futures: dict[int, Future[Sums]] = {}
        # Nothing is sent. The workers see it close, even if this process is killed.
        self._workers_end, self._own_end = multiprocessing.Pipe(duplex=False)

    def slots(self) -> int:
        return self._workers

    def submit(self, number: int) -> None:
        try:
            if self._pool is None:
                self._futures[number] = self._start_with(number)
            else:
                self._futures[number] = self._pool.submit(run_pickled, self._pickled, number)
        except BrokenExecutor as error:
            self._futures[number] = Future()
            self._futures[number].set_exception(error)

    def result(self, number: int) -> Sums:
        with suppress(BrokenExecutor):
            return self._futures.pop(number).result()
        sums = self._run_alone(number)
        for lost in [each for each, future in self._futures.items() if future.exception()]:
            self.submit(lost)
        return sums

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with self._workers_end, self._own_end:
            self._stop(at_once=error is not None)

    def _run_alone(self, number: int) -> Sums:
        """Try a batch again with no other under way, so that a death is known to be its fault."""
        for _ in range(_ATTEMPTS - 1):
            self._stop(at_once=True)
            self.submit(number)
            try:
                return self._futures.pop(number).result()
            except BrokenExecutor as error:
                # loky has the exit status in its message alone, as in {SIGKILL(-9)}.
                status = re.search(r"\((-?\d+)\)", str(error))
        raise InputError(
            f"a worker died {_ATTEMPTS} times on one batch (exit status "
            f"{status[1] if status else 'unknown'}): a model or estimator crashes or runs out of "
            "memory"
        )

    def _start_with(self, number: int) -> Future[Sums]:
        """loky starts its processes along with the first batch."""
        try:
            with _starting, _output_to_stderr(), _start_up_variables() as replaced:
                arguments = self._workers_end, replaced
                self._pool = loky.ProcessPoolExecutor(
                    self._workers, initializer=_set_up_worker, initargs=arguments, env=_ENVIRONMENT
                )
                with _ctrl_c_held():
                    first: Future[Sums] = self._pool.submit(run_pickled, self._pickled, number)
        except (OSError, NotImplementedError) as error:
            raise InputError(
                f"cannot start {self._workers} processes ({error}): use {spell('workers', 1)}"
            ) from error
        return first

    def _stop(self, *, at_once: bool) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(kill_workers=at_once)


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """All that a process started here prints, from its site hooks on, stays out of the results."""
    with ExitStack() as stack:
        # A stream may be absent or closed.
        for stream in (sys.stdout, sys.__stdout__):
            with suppress(AttributeError, ValueError):
                stream.flush()  # type: ignore[union-attr]
        with suppress(OSError):
            stack.callback(os.close, saved := os.dup(1))
            stack.callback(os.dup2, saved, 1)
            os.dup2(2, 1)
        yield


@contextmanager
def _start_up_variables() -> Iterator[_Variables]:
    """Set them for the processes started here, and yield the values that they replace."""
    before = {name: os.environ.get(name) for name in _AT_START_UP}
    for name, value in _AT_START_UP.items():
        os.environ[name] = ",".join(filter(None, (before[name], value)))
    try:
        yield before
    finally:
        _restore(before)


def _restore(variables: _Variables) -> None:
    for name, value in variables.items():
        os.environ.pop(name, None)
        if value is not None:
            os.environ[name] = value


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Ctrl-C is the study's to handle, so a process started here is deaf to it from the start."""
    if os.name != "posix":
        yield
        return
    # loky would start this helper later, which unblocks the signal.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _set_up_worker(study: Connection, variables: _Variables) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _restore(variables)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdout = sys.stderr
    threading.Thread(target=_exit_with, args=(study,), daemon=True).start()
    collect_rarely()


def _exit_with(study: Connection) -> None:
    try:
        study.poll(None)
    finally:
        os._exit(0)
