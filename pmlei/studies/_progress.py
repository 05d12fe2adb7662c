"""Progress on standard error: a bar where one can be drawn, and plain lines in a job's log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[int, int], object]

_SECONDS_BETWEEN_LINES = 20


@contextmanager
def reporter(progress: bool | Report, done: int, total: int) -> Iterator[Report]:
    """Yield `report(done, total)`, in series."""
    if callable(progress) or not progress:
        yield progress or (lambda done, total: None)
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        yield _log_lines()
        return
    with Progress(console=console, redirect_stdout=False, transient=True) as bar:
        task = bar.add_task(f"{total:,} series", total=total, completed=done)
        yield lambda done, total: bar.update(task, completed=done)


def _log_lines() -> Report:
    latest = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal latest
        if time.monotonic() - latest >= _SECONDS_BETWEEN_LINES:
            latest = time.monotonic()
            print(f"{done:,} of {total:,} series ({done / total:.0%})", file=sys.stderr, flush=True)

    return report
