"""Remarks that travel with a result, and the warnings among them."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self

from pmlei.base._errors import PmleiWarning

_OWN_PACKAGES = frozenset({"pmlei", "theory", "crosscheck"})
_silenced = ContextVar("silenced", default=False)


class Note(str):
    """A remark that travels with a result. One with a `warning` class is also warned of."""

    warning: type[PmleiWarning] | None

    def __new__(cls, text: str, warning: type[PmleiWarning] | None = None) -> Self:
        note = super().__new__(cls, text)
        note.warning = warning
        return note


def warn_of(notes: Iterable[Note]) -> None:
    """Give the warnings among `notes`, attributed to the line of the user's own code."""
    if _silenced.get():
        return
    for note in notes:
        if note.warning is not None:
            warnings.warn(str(note), note.warning, stacklevel=_depth_of_caller())


@contextmanager
def notes_only() -> Iterator[None]:
    """Leave warnings on the results, for callers that report them in their own way.

    Unlike `warnings.catch_warnings`, this affects the calling thread alone.
    """
    token = _silenced.set(True)
    try:
        yield
    finally:
        _silenced.reset(token)


def _depth_of_caller() -> int:
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_PACKAGES:
        frame, depth = frame.f_back, depth + 1
    return depth
