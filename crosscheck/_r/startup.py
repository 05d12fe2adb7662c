"""Keep the start of R from disturbing this process, and R's profile from disturbing rpy2."""

import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any
from unittest import mock

_SEARCH_PATH = "LD_LIBRARY_PATH"
_MARK = "crosscheck_cuts_here"


@contextmanager
def starting_r() -> Iterator[None]:
    # rpy2 warns of a start from any thread but the main one.
    with _output_to_stderr(), _greetings_cut(), warnings.catch_warnings(action="ignore"):
        search_path = os.environ.get(_SEARCH_PATH)
        try:
            yield
        finally:
            # rpy2 puts the system's libraries first. A Python started later, such as a study's
            # worker, would then load the system's libpython in place of its own.
            os.environ.pop(_SEARCH_PATH, None)
            if search_path is not None:
                os.environ[_SEARCH_PATH] = search_path


@contextmanager
def _greetings_cut() -> Iterator[None]:
    """rpy2 reads R's environment from what Rscript prints, and chokes on a profile's greeting.

    The profiles may say where the packages are, so they must run. --no-init-file will not do: it
    empties R_PROFILE_USER, which rpy2 would then copy to the embedded R.
    """
    check_output = subprocess.check_output

    def quietly(command: Any, *arguments: Any, **options: Any) -> Any:
        is_list = isinstance(command, tuple | list)
        if not (is_list and Path(command[0]).stem == "Rscript" and "-e" in command[-2:-1]):
            return check_output(command, *arguments, **options)
        mark = f"cat('{_MARK}')"
        printed = check_output(
            [*command[:-1], f"{mark};{command[-1]};{mark}"], *arguments, **options
        )
        return printed.split(_MARK if isinstance(printed, str) else _MARK.encode())[1]

    with mock.patch.object(subprocess, "check_output", quietly):
        yield


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """A profile prints straight to the file descriptor, where JSON may be expected."""
    with ExitStack() as stack:
        # A process without a console has no such descriptors.
        with suppress(OSError, AttributeError):
            sys.stdout.flush()
            saved = os.dup(1)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, 1)
            os.dup2(2, 1)
        with redirect_stdout(sys.stderr):
            yield
