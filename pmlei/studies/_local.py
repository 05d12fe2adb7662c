"""Worker processes on this machine.

They are fresh interpreters, not those of `multiprocessing`, which would either fork a process
that has threads or run the user's script again. Each ends when its input closes, so none
outlives a study that was killed.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any, Self

from pmlei._kernels.compile import collect_rarely
from pmlei.base import InputError
from pmlei.studies._shipping import run_packed
from pmlei.studies._tally import Tally

_ATTEMPTS = 3
_IN_WORKER = "PMLEI_STUDY_WORKER"
# Ctrl-C is the study's to handle. The path comes first, since pmlei itself may lie on it.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"sys.path[:] = sys.argv[1:]; del sys.argv[1:]; from {__name__} import serve; serve()"
)


def available_cores() -> int:
    """The cores that this process may use. A study within a worker gets one."""
    if _IN_WORKER in os.environ:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalEngine:
    """A thread for each process, which hands it batches and replaces it if it dies."""

    def __init__(self, packed: bytes, workers: int) -> None:
        self._packed, self._workers = packed, workers
        self._threads = ThreadPoolExecutor(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._closed = threading.Lock(), False

    def slots(self) -> int:
        return self._workers

    def submit(self, number: int) -> Future[Tally]:
        return self._threads.submit(self._run, number)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            _reap(process)

    def _run(self, number: int) -> Tally:
        thread = threading.get_ident()
        for _ in range(_ATTEMPTS):
            try:
                process = self._processes.get(thread) or self._start(thread)
                assert process.stdin
                assert process.stdout
                _send(process.stdin, number)
                answer: Tally | InputError = pickle.load(process.stdout)
            except (BrokenPipeError, EOFError, pickle.UnpicklingError):
                with self._lock:
                    status = _reap(self._processes.pop(thread))
                continue
            if isinstance(answer, InputError):
                raise answer
            return answer
        raise InputError(
            f"a worker died {_ATTEMPTS} times on one batch (exit status {status}): a model or "
            "estimator crashes or runs out of memory"
        )

    def _start(self, thread: int) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise RuntimeError("the study has stopped")
            process = self._processes[thread] = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {_IN_WORKER: "1"},
            )
        assert process.stdin
        _send(process.stdin, self._packed)
        return process


def serve() -> None:
    """The life of a worker. The pipes move aside, out of reach of the user's functions."""
    source, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, orders), daemon=True).start()
    packed = orders.get()
    collect_rarely()
    while True:
        try:
            _send(answers, run_packed(packed, orders.get()))
        except InputError as error:
            _send(answers, error)


def _listen(source: IO[bytes], orders: queue.SimpleQueue[Any]) -> None:
    try:
        while True:
            orders.put(pickle.load(source))
    finally:
        os._exit(0)


def _send(stream: IO[bytes], message: Any) -> None:
    pickle.dump(message, stream)
    stream.flush()


def _reap(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    with suppress(BrokenPipeError), process:
        pass
    return process.wait()
