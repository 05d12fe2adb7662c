"""Call R in this process.

R starts at the first call. Only `rpy2.rinterface` is used: it is alike in rpy2 3.5 and 3.6, and
it takes no notice of the conversion rules that the user's own rpy2 code may have switched on.
"""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from crosscheck._r.installation import find_r, why_no_r
from crosscheck._r.startup import starting_r
from pmlei.base import Bools, Floats, InputError

T = TypeVar("T")
_FORMULAS = str(Path(__file__).with_name("formulas.R"))

# R is not thread-safe, so no R object is made, used or kept outside this lock.
_LOCK = threading.RLock()


class UnavailableError(Exception):
    """R, rpy2 or an R package is absent or does not load."""


class RError(Exception):
    """R stopped with an error."""


@dataclass(frozen=True)
class RCall:
    """A call of `function`, "name" or "package::name". An argument may be another call."""

    function: str
    data: Any
    named: Mapping[str, Any] = field(default_factory=dict)
    file: str | None = None
    """An R script that defines the function."""


class Reply(NamedTuple):
    """Every number in R's result."""

    names: list[str]
    """Empty if none of the numbers has a name."""
    values: Floats
    is_na: Bools
    """Tells NA, R's "no value", from the NaN of failed arithmetic."""
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, numbers: Mapping[str, float], cautions: tuple[str, ...]) -> "Reply":
        """For numbers that are worked out from another reply."""
        values = np.array(list(numbers.values()), float)
        return cls(list(numbers), values, np.zeros(values.size, bool), cautions)

    def with_copies(self, originals: Mapping[str, str]) -> "Reply":
        """With some of the numbers again, each under a second name."""
        order = [*range(len(self.names)), *map(self.names.index, originals.values())]
        names = [*self.names, *originals]
        return self._replace(names=names, values=self.values[order], is_na=self.is_na[order])

    def by_name(self) -> dict[str, float | None]:
        """A number with no name of its own is known by its position, from 1."""
        found: dict[str, float | None] = {}
        for position, number in enumerate(self.numbers(), 1):
            name = self.names[position - 1] if self.names else ""
            found[name if name and name not in found else str(position)] = number
        return found

    def numbers(self) -> list[float | None]:
        """None stands for NA."""
        return [None if na else v for v, na in zip(self.values.tolist(), self.is_na, strict=True)]


def run(call: RCall, *, keep: Sequence[str] = (), seed: int | None = None) -> Reply:
    """Make the call. `keep` picks parts of a list, and `seed` lasts for this call alone."""
    names, values, is_na, failure, cautions = _in_r(
        lambda r: r.helper("run", call, list(keep) or None, seed)
    )
    _raise_any(RError, failure)
    return Reply(names, values, is_na > 0, tuple(cautions))


def formulas(function: str, data: Any, named: Mapping[str, Any]) -> dict[str, float]:
    """Call a function of formulas.R. NaN stands for any missing value."""
    found = run(RCall(function, data, named, _FORMULAS)).by_name()
    return {name: math.nan if value is None else value for name, value in found.items()}


def parameters_of(function: str, file: str | None) -> list[str]:
    names, failure = _in_r(lambda r: r.helper("parameters_of", function.split("::", 1), file))
    _raise_any(RError, failure)
    return list(names)


def versions(package: str = "base") -> dict[str, str]:
    """The versions of R, rpy2 and the package, which this loads. It is never installed."""
    version, failure = _in_r(lambda r: r.helper("version_of", package))
    _raise_any(UnavailableError, [f"{package} does not load: {text}" for text in failure])
    if version == [""]:
        raise UnavailableError(f"the R package {package} is not installed")
    if package == "base":
        return {"R": version[0], "rpy2": _in_r(lambda r: r.rpy2_version)}
    return versions() | {package: version[0]}


def is_available(package: str) -> bool:
    try:
        versions(package)
    except UnavailableError:
        return False
    return True


def _raise_any(kind: type[Exception], failure: list[str]) -> None:
    if failure:
        raise kind(" ".join(failure[0].split()))


def _in_r(work: Callable[["_Session"], T]) -> T:
    with _LOCK:
        session = _start()
        if isinstance(session, str):
            raise UnavailableError(session)
        with session.rpy2_lock:
            return work(session)


@cache
def _start() -> "_Session | str":
    """The session, or why there is none. A failed start must not be tried twice."""
    if find_r() is None:
        return why_no_r()
    try:
        with starting_r():
            return _Session()
    except Exception as error:  # A mismatched rpy2 fails with one of cffi's own classes.
        if isinstance(error, ModuleNotFoundError) and error.name == "rpy2":
            return "rpy2 is not installed"
        return f"rpy2 cannot start R: {' '.join(str(error).split())}"


class _Session:
    def __init__(self) -> None:
        from rpy2 import rinterface
        from rpy2.rinterface_lib import openrlib

        rinterface.initr()
        self.ri, self.rpy2_lock = rinterface, openrlib.rlock
        self.rpy2_version = metadata.version("rpy2")
        base = rinterface.baseenv
        self.helpers = base["new.env"](parent=base)
        script = self._to_r(str(Path(__file__).with_suffix(".R")))
        base["sys.source"](script, envir=self.helpers)
        self.helpers["keep_script"](self._to_r(_FORMULAS))

    def helper(self, name: str, *arguments: Any) -> list[Any]:
        """Call a function of bridge.R, and copy the list that it returns out of R's memory."""
        # Not by `memoryview()`: in rpy2 3.5.17 each call drops a reference to None that it does
        # not own, and Python 3.11 aborts when none is left.
        return [
            list(part)
            if part.typeof == self.ri.RTYPES.STRSXP
            else np.array(part if len(part) else (), float)
            for part in self.helpers[name](*map(self._to_r, arguments))
        ]

    def _to_r(self, value: Any) -> Any:
        if value is None:
            return self.ri.NULL
        if isinstance(value, RCall):
            arguments = [self._to_r(item) for item in (value.data, *value.named.values())]
            return self.helpers["pending"](
                self._to_r(value.function.split("::", 1)),
                self._to_r(value.file),
                self.ri.ListSexpVector(arguments),
                self._to_r(["", *value.named]),
            )
        if isinstance(value, Mapping):
            items = self.ri.ListSexpVector([self._to_r(item) for item in value.values()])
            return self.ri.baseenv["names<-"](items, self._to_r(list(value)))
        array = np.atleast_1d(value)
        if array.dtype.kind == "U":
            return self.ri.StrSexpVector(array.tolist())
        if array.dtype.kind == "b":
            return self.ri.BoolSexpVector(array.tolist())
        if array.dtype.kind not in "fiu":
            raise InputError(f"R can be given numbers, text, True, False and None, not {value!r}")
        # Whole numbers go as doubles too, as in R's own b = 20. As an integer, -2**31 would be NA.
        flat = np.array(array.ravel(order="F"), float)
        vector = self.ri.FloatSexpVector.from_memoryview(flat.data)
        return self.helpers["numbers"](vector, self.ri.IntSexpVector(array.shape))
