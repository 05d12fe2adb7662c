"""Open a file, and hand it to the reader for what it holds, whatever its name says."""

import bz2
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pmlei.base import InputError
from pmlei.io._reading import limits
from pmlei.io._reading.netcdf import NETCDF_MARKS
from pmlei.io._reading.npy import NPY_MARK, read_npy
from pmlei.io._reading.r_data import R_MARKS, read_r_data
from pmlei.io._reading.table import Dialect, Table
from pmlei.io._reading.text import read_text
from pmlei.io._reading.workbook import WORKBOOK_MARKS, read_workbook

_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"\xfd7zXZ": lzma} | {
    b"BZh%d1AY" % level: bz2 for level in range(1, 10)
}
_PIECE = 1 << 22


def read_file(file: str, dialect: Dialect) -> Table:
    """The table in `file`, which is a path on this machine, or "-" for standard input."""
    if _first_bytes(file).startswith(NPY_MARK):
        return read_npy(Path(file))
    content = _unpacked(_content(file))
    if content.startswith(NPY_MARK):
        return read_npy(io.BytesIO(content))
    if content.startswith(NETCDF_MARKS):
        raise InputError("NetCDF is read from a plain file, not a pipe or a compressed file")
    if content.startswith(R_MARKS):
        return read_r_data(content, dialect)
    if content.startswith(WORKBOOK_MARKS):
        return read_workbook(content, dialect)
    if dialect.sheet is not None:
        raise InputError.of("sheet", "is for workbooks and .rda files, and this is text")
    return read_text(content, dialect)


def is_netcdf(file: str) -> bool:
    return _first_bytes(file).startswith(NETCDF_MARKS)


def _first_bytes(file: str) -> bytes:
    """Nothing for a pipe, which can be read only once."""
    with _reading(file):
        if file == "-" or not Path(file).is_file():
            return b""
        with Path(file).open("rb") as stream:
            return stream.read(8)


def _content(file: str) -> bytes:
    with _reading(file):
        if file == "-":
            return _read_to_limit(sys.stdin.buffer)
        limits.check_bytes(Path(file).stat().st_size)
        with Path(file).open("rb") as stream:
            return _read_to_limit(stream)


def _unpacked(content: bytes) -> bytes:
    for mark, packer in _PACKERS.items():
        if content.startswith(mark):
            try:
                with packer.open(io.BytesIO(content)) as stream:
                    return _read_to_limit(stream)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"the compressed file is damaged: {error}") from error
    return content


def _read_to_limit(stream: Any) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(_PIECE):
        content.write(piece)
        limits.check_bytes(content.tell())
    return content.getvalue()


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = ". Download it first: pmlei reads local files only" if "://" in file else ""
        raise InputError(f"cannot read {file}: {error.strerror or error}{hint}") from error
