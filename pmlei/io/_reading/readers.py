"""Hand a file to the reader for what it holds, whatever its name says."""

import io
from dataclasses import replace
from pathlib import Path

from pmlei.base import InputError, Note, spell
from pmlei.io._reading.formats import Content, format_of, load
from pmlei.io._reading.frames import read_frame
from pmlei.io._reading.netcdf import read_netcdf_series
from pmlei.io._reading.npy import read_npy
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.r_data import read_r_data
from pmlei.io._reading.table import Table
from pmlei.io._reading.text import read_text
from pmlei.io._reading.workbook import read_workbook

# The options that only some formats have.
_FORMATS_WITH = {
    "delimiter": ("text",),
    "encoding": ("text",),
    "skip": ("text", "workbook"),
    "sheet": ("workbook", "R"),
}


def read_file(file: str, options: ReadOptions) -> Table:
    """The table in `file`. That of a NetCDF file has the chosen variable first."""
    kind, notes = format_of(file), []
    if kind == "NetCDF":
        table = read_netcdf_series(file, options)
    elif kind == "npy":
        table = read_npy(Path(file))
    else:
        content = load(file, options.sheet)
        if content.choices > 1:
            options = replace(options, sheet=None)
            notes.append(Note(f"The file in the archive is {content.member!r}."))
        elif options.sheet == content.member:
            options = replace(options, sheet=None)
        kind, table = content.format, _read_content(content, options)
    for name, kinds in _FORMATS_WITH.items():
        if kind not in kinds and getattr(options, name) is not None:
            notes.append(Note(f"{spell(name)} does not apply to {kind} files, and was ignored."))
    return replace(table, notes=(*notes, *table.notes))


def _read_content(content: Content, options: ReadOptions) -> Table:
    match content.format:
        case "text" if options.sheet is not None:
            raise InputError.of(
                "sheet", "is for workbooks, .rda files and archives, but this is text"
            )
        case "text":
            return read_text(content.data, options)
        case "workbook":
            return read_workbook(content.data, options)
        case "R":
            return read_r_data(content.data, options)
        case "npy":
            return read_npy(io.BytesIO(content.data))
        case "Parquet" | "Arrow" | "Stata":
            return read_frame(content.data, content.format)
        case "NetCDF":
            raise InputError("NetCDF is read from a plain file, not a pipe or a compressed file")
    raise InputError("the file is compressed twice: unpack it first")
