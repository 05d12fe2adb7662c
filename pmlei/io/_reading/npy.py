"""NumPy's .npy files. Nothing in one is ever unpickled."""

import io
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from pmlei.base import InputError
from pmlei.io._reading.limits import check_array
from pmlei.io._reading.table import Table, typed_column


def read_npy(source: Path | io.BytesIO) -> Table:
    try:
        mapped: Any = "r" if isinstance(source, Path) else None
        array = np.load(source, mmap_mode=mapped, allow_pickle=False)
    except (ValueError, OSError, EOFError, MemoryError, SyntaxError, TokenError) as error:
        if "object" in str(error).lower():
            raise InputError(
                "the .npy file holds Python objects, which are not safe to load: save it as "
                "floats, with np.save(file, x.astype(float))"
            ) from error
        raise InputError(f"the .npy file is damaged: {error}") from error
    check_array(array.size)
    if array.size == 0:
        raise InputError("the array is empty")
    if array.ndim not in ((1,) if array.dtype.names else (1, 2)):
        raise InputError(f"the array must be one series or a table, got shape {array.shape}")
    if array.dtype.names:
        columns = [typed_column(name, array[name]) for name in array.dtype.names]
    else:
        # A single row is a series all the same.
        table = array.reshape(-1, 1) if array.size == array.shape[-1] else array
        columns = [typed_column("", each) for each in np.asarray(table).T]
    return Table(columns=columns, lines=range(1, len(columns[0].cells) + 1))
