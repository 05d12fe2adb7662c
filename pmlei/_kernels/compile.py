"""The one way in which loops are compiled."""

import gc
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code between runs."""
    try:
        compiled = numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        # numba has tried NUMBA_CACHE_DIR, the package's folder and the user's cache folder.
        warnings.warn(
            "pmlei found no writable folder for compiled code, so each run compiles again; "
            "set NUMBA_CACHE_DIR to one",
            stacklevel=1,
        )
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return cast(Function, compiled)


def collect_rarely() -> None:
    """For pmlei's own processes, never the user's.

    numba makes a great many objects that live to the end. Searching them for garbage again and
    again takes a third of a short run.
    """
    gc.freeze()
    gc.set_threshold(200_000)
