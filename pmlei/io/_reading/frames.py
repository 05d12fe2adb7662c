"""Parquet, Arrow and Stata files, which hold data frames."""

import io
import struct
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pmlei.base import InputError
from pmlei.io._reading import limits
from pmlei.io._reading.table import Column, Table

_BATCH_CELLS = 1 << 20


def read_frame(content: bytes, kind: str) -> Table:
    reader = {"Parquet": _parquet, "Arrow": _arrow, "Stata": _stata}[kind]
    try:
        frame = reader(content)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, struct.error) as error:
        raise InputError(f"the {kind} file cannot be read: {error}") from error
    if not frame.size:
        raise InputError("the file holds no rows of data")
    # pandas saves its index beside the columns. Bare row numbers are no data.
    levels = (frame.index.get_level_values(i) for i in range(frame.index.nlevels))
    index = [level for level in levels if level.name is not None or level.dtype.kind != "i"]
    columns = [_column(each) for each in (*index, *(each for _, each in frame.items()))]
    return Table(columns=columns, lines=range(1, len(frame) + 1))


def _parquet(content: bytes) -> Any:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(content))
    limits.check_cells(file.metadata.num_rows, file.metadata.num_columns)
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    limits.check_bytes(sum(group.total_byte_size for group in groups))
    rows = max(1000, _BATCH_CELLS // 16 // max(1, file.metadata.num_columns))
    return _gathered(file.iter_batches(rows, use_threads=False), file.schema_arrow)


def _arrow(content: bytes) -> Any:
    from pyarrow import dataset, feather

    buffer, serial = pa.py_buffer(content), pa.ipc.IpcReadOptions(use_threads=False)
    if content.startswith(b"FEA1"):
        table = feather.read_table(pa.BufferReader(buffer), use_threads=False)
        return _gathered(table.to_batches(), table.schema)
    if not content.startswith(b"ARROW1"):
        stream = pa.ipc.open_stream(buffer, options=serial)
        return _gathered(stream, stream.schema)
    file = pa.ipc.open_file(buffer, options=serial)
    # This counts the rows without decompressing them.
    rows = dataset.IpcFileFormat().make_fragment(buffer).count_rows()
    limits.check_cells(rows, len(file.schema))
    return _gathered(map(file.get_batch, range(file.num_record_batches)), file.schema)


def _gathered(batches: Iterable[Any], schema: Any) -> Any:
    kept, rows, size = [], 0, 0
    for batch in batches:
        rows, size = rows + batch.num_rows, size + batch.get_total_buffer_size()
        limits.check_cells(rows, len(schema))
        limits.check_bytes(size)
        kept.append(batch)
    return pa.Table.from_batches(kept, schema).to_pandas(
        date_as_object=False, use_threads=False, split_blocks=True, types_mapper=_kept_in_arrow
    )


def _kept_in_arrow(kind: Any) -> Any:
    """The types for which pandas would make a Python object of each cell."""
    tests = (pa.types.is_decimal, pa.types.is_time, pa.types.is_nested, pa.types.is_binary)
    return pd.ArrowDtype(kind) if any(test(kind) for test in tests) else None


def _stata(content: bytes) -> Any:
    def reader() -> Any:
        # Value labels would turn a measured quantity with a code for "refused" into text.
        return pd.read_stata(io.BytesIO(content), convert_categoricals=False, iterator=True)

    with warnings.catch_warnings():
        # It warns when it falls back to Latin-1 for labels.
        warnings.simplefilter("ignore")
        with reader() as file:
            width = len(file.variable_labels())
            # pandas has read the number of rows by now, but has no public name for it.
            limits.check_cells(getattr(file, "_nobs", 0), width)
            frame = file.read()
    limits.check_cells(*frame.shape)
    return frame


def _column(values: Any) -> Column:
    """From a pandas Series or Index."""
    name, dtype = "" if values.name is None else str(values.name).strip(), values.dtype
    if isinstance(dtype, pd.PeriodDtype):
        return Column(name, pd.PeriodIndex(values).to_timestamp())
    if isinstance(dtype, pd.CategoricalDtype) and dtype.categories.dtype.kind in "fiuM":
        return _column(pd.Series(np.asarray(values), name=name))
    if dtype.kind == "M":
        return Column(name, pd.DatetimeIndex(values))
    if dtype.kind == "f" or (dtype.kind in "iu" and not (abs(values) > 2**53).any()):
        precision = np.float32 if dtype.kind == "f" and dtype.itemsize == 4 else float
        return Column(name, values.to_numpy(precision, na_value=np.nan))
    try:
        cells = pa.array(values.astype(str) if dtype.kind == "m" else values)
        if pa.types.is_decimal(cells.type):
            return Column(name, np.asarray(cells.cast(pa.string()).cast(pa.float64())))
        texts = pc.utf8_trim_whitespace(cells.cast(pa.string())).fill_null("")
    except pa.ArrowException:
        # Lists and the like are no series, but need not keep the other columns from being read.
        texts = pa.repeat(f"<{dtype}>"[:20], len(values))
    return Column(name, texts if isinstance(texts, pa.ChunkedArray) else pa.chunked_array([texts]))
