"""Progress on standard error: a bar where one can be drawn, and plain lines in a job's log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Progress = Callable[[int, int], Any]
"""Called with the amount done and the total."""

_SECONDS_BETWEEN_LINES = 20


@contextmanager
def reporting(label: str, progress: Progress | bool | None = True) -> Iterator[Progress]:
    """Yield what a `progress=` argument asks for: our display, the caller's own, or nothing."""
    if callable(progress) or not progress:
        yield progress or (lambda done, total: None)
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        yield _log_lines(label)
        return
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, redirect_stdout=False, transient=True) as bar:
        task = bar.add_task(escape(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _log_lines(label: str) -> Progress:
    latest = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal latest
        if time.monotonic() - latest >= _SECONDS_BETWEEN_LINES:
            latest = time.monotonic()
            print(f"{label}: {done:,} of {total:,}", file=sys.stderr, flush=True)

    return report
