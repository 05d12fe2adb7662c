"""Open a file, decompress it, and tell its format from its first bytes."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from pmlei.base import InputError, spell
from pmlei.base._display import listed
from pmlei.io._reading.choosing import choose
from pmlei.io._reading.limits import check_bytes

R_WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY",
    "xz": rb"\xfd7zXZ",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "npy": rb"\x93NUMPY",
    "NetCDF": rb"CDF[\x01\x02\x05]|\x89HDF",
    "R": rb"RD[XA][23]\n|X\n\0\0\0|A\n[23]\n(?:1\d{5}|2[6-9]\d{4}|3\d{5})\n",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "Parquet": rb"PAR1[\0-\x1f]",
    "Arrow": rb"ARROW1|FEA1|\xff\xff\xff\xff",
    "Stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
}
_DECOMPRESSORS: dict[str, Any] = {"gzip": gzip, "bzip2": bz2, "xz": lzma}
_WORKBOOK_MEMBERS = re.compile(r"\[Content_Types\]\.xml|mimetype|xl/workbook\..*")
_HIDDEN = re.compile(r"(?:.*/)?(?:__MACOSX/.*|\.[^/]*)|.*/")
_DOCUMENT = re.compile(
    r"(?:read.?me|licen[cs]e|metadat|citation).*|.*\.(?:pdf|html?|xml|json|md|docx?|png|jpe?g)",
    re.I,
)
_PIECE = 1 << 22


class Content(NamedTuple):
    data: bytes
    format: str
    """A key of the signatures, or "text"."""
    member: str | None = None
    """Its name in a zip archive."""
    choices: int = 1
    """The number of files in that archive."""


def format_of(file: str) -> str:
    """A pipe counts as text, since it can be read only once."""
    with _reading(file):
        if file == "-" or not Path(file).is_file():
            return "text"
        with Path(file).open("rb") as stream:
            return _format(stream)


def is_netcdf(file: str) -> bool:
    return format_of(file) == "NetCDF"


def load(file: str, member: str | None) -> Content:
    """`file` is a path on this machine, or "-" for standard input."""
    with _reading(file):
        if file == "-":
            return _unpack(io.BytesIO(_read_to_limit(sys.stdin.buffer)), member)
        check_bytes(Path(file).stat().st_size)
        with Path(file).open("rb") as stream:
            whole = stream if stream.seekable() else io.BytesIO(_read_to_limit(stream))
            return _unpack(whole, member)


def _format(stream: IO[bytes]) -> str:
    start = stream.read(16)
    stream.seek(0)
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, start)), "text")


def _unpack(stream: IO[bytes], wanted: str | None) -> Content:
    try:
        if _format(stream) != "zip":
            return _decompress(stream)
        with zipfile.ZipFile(stream) as archive:
            if any(map(_WORKBOOK_MEMBERS.fullmatch, archive.namelist())):
                stream.seek(0)
                return Content(_read_to_limit(stream), "workbook")
            names = [name for name in archive.namelist() if not _HIDDEN.fullmatch(name)]
            name = _member(names, wanted)
            check_bytes(archive.getinfo(name).file_size)
            with archive.open(name) as member:
                return _decompress(member)._replace(member=name, choices=len(names))
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise InputError(f"the compressed file or workbook is damaged: {error}") from error
    except RuntimeError as error:
        cause = "it has a password" if "password" in str(error) else error
        raise InputError(f"the zip archive cannot be read, as {cause}: unpack it first") from error


def _decompress(stream: IO[bytes]) -> Content:
    if decompressor := _DECOMPRESSORS.get(_format(stream)):
        stream = decompressor.open(stream)
    data = _read_to_limit(stream)
    kind = _format(io.BytesIO(data))
    return Content(data, "workbook" if kind == "zip" else kind)


def _member(names: list[str], wanted: str | None) -> str:
    """The file that is named, or else the only one that is no document."""
    if not names:
        raise InputError("the zip archive is empty")
    if len(names) == 1:
        return names[0]
    if wanted is not None:
        return names[choose(wanted, names, "file", "sheet")]
    tables = [name for name in names if not _DOCUMENT.fullmatch(PurePosixPath(name).name)]
    if len(tables) != 1:
        raise InputError(
            f"the zip archive holds {listed(tables or names)}. Choose one with {spell('sheet')}",
            argument="sheet",
        )
    return tables[0]


def _read_to_limit(stream: IO[bytes]) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(_PIECE):
        content.write(piece)
        check_bytes(content.tell())
    return content.getvalue()


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = ". Download it first: pmlei reads local files only" if "://" in file else ""
        message = f"cannot read {file}: {error.strerror or error}{hint}"
        raise InputError(message, argument="file") from error
