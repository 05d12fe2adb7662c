"""The one way in which loops are compiled, and kept between runs."""

import functools
import gc
import hashlib
import pickle
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code between runs."""
    # No kernel is passed to another as a value, which is all that the C wrapper serves.
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    try:
        # This is what `cache=True` does, with numba's own class.
        compiled._cache = _Cache(function)
    except (RuntimeError, OSError):
        # numba has tried NUMBA_CACHE_DIR, the package's folder and the user's cache folder.
        _warn_of_no_cache()
    return cast(Function, compiled)


def collect_rarely() -> None:
    """For pmlei's own processes, never the user's.

    numba makes a great many objects that live to the end. Searching them for garbage again and
    again takes a third of a short run.
    """
    gc.freeze()
    gc.set_threshold(200_000)


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, in which what cannot be read is compiled again and need not be saved."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            _warn_of_no_cache()


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """The files of one kernel. Unpickling a damaged one may raise any exception.

    Damaged machine code would run, so it carries a checksum. It also says what it was compiled
    from: numba writes the index first, which after a failed write points to an older kernel.
    """

    def save(self, key: Any, data: Any) -> None:
        content = self._dump(((self._version, self._source_stamp, key), data))
        super().save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        try:
            checksum, content = super().load(key)
            if hashlib.sha256(content).digest() != checksum:
                return None
            origin, data = pickle.loads(content)
        except Exception:
            return None
        return data if origin == (self._version, self._source_stamp, key) else None

    def _load_index(self) -> dict[Any, str]:
        try:
            index = super()._load_index()
            names = {self._data_name(number + 1) for number in range(len(index))}
            return dict(index) if set(index.values()) == names else {}
        except Exception:
            return {}


@functools.cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "pmlei cannot save its compiled code, so each run compiles again; "
        "set NUMBA_CACHE_DIR to a writable folder with free space",
        stacklevel=1,
    )
