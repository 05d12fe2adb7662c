"""NumPy's .npy files. Nothing in one is ever unpickled."""

import io
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from pmlei.base import InputError
from pmlei.base._numbers import as_floats
from pmlei.io._reading.limits import check_array
from pmlei.io._reading.table import Column, Table

NPY_MARK = b"\x93NUMPY"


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


def typed_column(name: str, values: Any) -> Column:
    """Floats keep their type, so that a code such as -99.9 can be matched in single precision."""
    if values.ndim == 1 and not np.ma.isMaskedArray(values) and values.dtype.kind in "fM":
        return Column(name, values)
    if values.ndim == 1 and values.dtype.kind in "USOb":
        cells = values.astype(str) if values.dtype.kind == "S" else values
        return Column(name, ["" if cell is None else str(cell).strip() for cell in cells.tolist()])
    return Column(name, as_floats(values, f"column {name!r}" if name else "the data"))
