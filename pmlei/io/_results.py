"""Tables of results as files."""

import os
from pathlib import Path
from typing import Any

from pmlei.base import InputError
from pmlei.io._csv import write_csv
from pmlei.io._netcdf import check_netcdf_writer, write_netcdf


def table_format(path: str | os.PathLike[str]) -> str:
    """The format of table that the name asks for, once it is known that it can be written."""
    kind = Path(path).suffix.lower()
    if kind not in (".csv", ".nc"):
        raise InputError(f"cannot tell the format of {path}: end it in .csv or .nc")
    if kind == ".nc":
        check_netcdf_writer()
    return kind


def write_table(results: Any, path: str | os.PathLike[str]) -> None:
    """Save a DataFrame or an xarray Dataset as .csv or .nc, whole or not at all.

    An index with a name is saved too. In CSV, text that a spreadsheet would run as a formula gets
    a leading apostrophe.
    """
    if table_format(path) == ".nc":
        write_netcdf(results, Path(path))
        return
    frame = results.to_dataframe() if hasattr(results, "data_vars") else results
    numbered = not any(frame.index.names) and frame.index.dtype.kind == "i"
    write_csv(frame if numbered else frame.reset_index(), path)
