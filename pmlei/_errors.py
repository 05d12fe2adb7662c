"""What pmlei raises, warns of and notes."""

import importlib
import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import Self

_OWN_PACKAGES = frozenset({"pmlei", "theory", "crosscheck"})
_silenced = ContextVar("silenced", default=False)


class InputError(ValueError):
    """The data, a file or an argument cannot be used. The message names the cause."""


class ArgumentError(InputError):
    """An option is at fault, not the data, so a loop over many series should stop."""


class MissingExtraError(ImportError):
    """An optional dependency is absent. The message says how to install it."""


class PmleiWarning(UserWarning):
    """Base class of every warning that pmlei gives."""


class FewBlocksWarning(PmleiWarning):
    """There are too few blocks for the standard error and interval to be trusted."""


class FewExceedancesWarning(PmleiWarning):
    """There are too few exceedances for the standard error and interval to be trusted."""


class TiesWarning(PmleiWarning):
    """Tied values swamp the extremes, as with a saturated sensor or coarse rounding."""


class VarianceWarning(PmleiWarning):
    """The variance estimate is not positive, so there is no standard error."""


class NoPlateauWarning(PmleiWarning):
    """The estimate keeps drifting as the block size grows."""


class NonStationarityWarning(PmleiWarning):
    """The extremes are strongly seasonal or trending, which reads as clustering."""


class SuspectDataWarning(PmleiWarning):
    """The data may not mean what they seem to, as with an undeclared missing-value code."""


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


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say in one line how to get it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f'{error.name} is not installed: run pip install ".[{extra}]" in a clone of pmlei'
        ) from error
