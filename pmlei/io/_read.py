"""Read a series, a table or a grid from a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pmlei.base import InputError, Note, warn_of
from pmlei.base._display import listed
from pmlei.base._origin import GROUP_LEVEL, ORIGIN_KEY, Origin
from pmlei.io._data_file import open_data_file
from pmlei.io._reading import netcdf
from pmlei.io._reading.columns import data_columns, only_data_column, read_values
from pmlei.io._reading.formats import is_netcdf
from pmlei.io._reading.options import Codes, File, Key, check_file, check_key, check_options

_EXAMPLE = Path(__file__).parents[1] / "data" / "wti.csv"
_CREDIT = Note(
    "The example holds daily prices of West Texas Intermediate crude oil, from the U.S. Energy "
    "Information Administration (FRED series DCOILWTICO)."
)


def read(
    file: File,
    column: Key | None = None,
    *,
    group_by: Key | None = None,
    na_values: Codes = None,
    dates: bool = True,
    date_column: Key | Sequence[Key] | None = None,
    day_first: bool | None = None,
    date_format: str | None = None,
    timezone: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int | None = None,
    sheet: Key | None = None,
) -> Any:
    """Read one series from a file, finding its format, header and dates.

    Parameters
    ----------
    file : path
        A text table, a workbook, or a Parquet, Arrow, Stata, R, .npy or NetCDF file. All but
        NetCDF may be compressed or in a zip archive. "-" is standard input.
    column : str or int, optional
        The data, by name or by position from 1. Needed if several columns hold numbers.
    group_by : str or int, optional
        A column that labels independent stretches, such as years. The labels become the first
        level of the index, named "group", which every estimator takes for its `groups`.
    na_values : number, str or a list of them, optional
        Codes for missing values, such as -9999.
    dates : bool
        False ignores the dates, and takes the rows as consecutive.
    date_column : str, int or a list of them, optional
        The dates, if they are not found. Several columns are a date and its time of day, or the
        year, month, day, hour, minute and second, as far as they go. A time zone may come last.
    day_first : bool, optional
        Whether 01/02/2024 is in February, if no date shows it.
    date_format : str, optional
        As for `strptime`, such as "%d/%m/%Y".
    timezone : str, optional
        The zone of local times, such as "Europe/Paris".
    delimiter : str, optional
        One character, or "tab", "space" or "none".
    decimal : {".", ","}, optional
    encoding : str, optional
    skip : int, optional
        The number of lines above the header.
    sheet : str or int, optional
        The worksheet, the object of an R file, or the file in a zip archive.

    Returns
    -------
    pandas.Series
        In the file's order, with its dates as the index and NaN where a value is missing. It
        is float32 if the file stores single precision. What was assumed in reading comes back in
        the notes of each fit. A column of true and false is boolean, and a file of dates alone
        gives those dates: both are events, for the threshold estimators.

    Raises
    ------
    InputError
        If the file is ambiguous or cannot be read. Its `argument` is the option to look at.
    """
    options = check_options(**locals())
    with open_data_file(check_file(file), options) as found:
        table = found.table
        if found.only_dates:
            return found.with_origin(pd.Series(found.index))
        data = found.chosen or only_data_column(table, options, found.others)
        name = data.name or (None if set(found.others) <= {data} else f"column {table.label(data)}")
        values = read_values(table, data, options)
        return found.with_origin(pd.Series(values, found.index, name=name, copy=False))


def read_table(
    file: File,
    *,
    group_by: Key | None = None,
    na_values: Codes = None,
    dates: bool = True,
    date_column: Key | Sequence[Key] | None = None,
    day_first: bool | None = None,
    date_format: str | None = None,
    timezone: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int | None = None,
    sheet: Key | None = None,
) -> Any:
    """Read every series of a file, for `estimate_many`.

    Parameters
    ----------
    file, group_by, na_values, dates, date_column, day_first, date_format, timezone
        As for `read`.
    delimiter, decimal, encoding, skip, sheet
        As for `read`.

    Returns
    -------
    pandas.DataFrame
        A column for each series. Columns of text and of row numbers are left out, with a note.
    """
    options = check_options(**locals())
    with open_data_file(check_file(file), options) as found:
        table = found.table
        columns = [found.chosen] if found.chosen else data_columns(table, options, found.others)
        values = {i: read_values(table, column, options) for i, column in enumerate(columns)}
        frame = pd.DataFrame(values, found.index)
    frame.columns = pd.Index(table.labels(columns), name="series")
    unused = table.labels(set(found.others) - set(columns))
    notes = [Note(f"Left out as text or row numbers: {listed(unused)}.")] if unused else []
    return found.with_origin(frame, *notes)


def read_grid(
    file: File,
    column: Key | None = None,
    *,
    dim: Key | None = None,
    group_by: Key | None = None,
    na_values: Codes = None,
    dates: bool = True,
) -> Any:
    """Open a NetCDF variable that has a series in each cell, for `estimate_many`.

    Parameters
    ----------
    file, column, na_values, dates
        As for `read`. The `column` is the variable.
    dim : str or int, optional
        The time dimension, if its name or its dates do not show it.
    group_by : str or int, optional
        A variable along time that labels independent stretches. It is copied to "group".

    Returns
    -------
    xarray.DataArray
        Its values stay on disk until they are needed. Its time dimension is named "time".
    """
    file, dim = check_file(file), None if dim is None else check_key("dim", dim)
    options = check_options(column=column, group_by=group_by, na_values=na_values, dates=dates)
    if not is_netcdf(file):
        problem = "is not NetCDF" if Path(file).exists() else "does not exist"
        raise InputError(f"{file} {problem}, so holds no grid", argument="file")
    with netcdf.open_variable(file, options) as grid:
        time = netcdf.time_dimension(grid, dim)
        if grid.ndim == 1 or grid.size == 0:
            raise InputError(
                f"{grid.name!r} is not a grid of series: read it as one series", argument="column"
            )
    origin = Origin(file)
    origin.notes = netcdf.undecoded_time_notes(grid, time) if dates else ()
    warn_of(origin.notes)
    if options.group_by is not None:
        labels = netcdf.labels_along(grid, time, options.group_by)
        grid = grid.assign_coords({GROUP_LEVEL: (time, labels)})
    if not dates:
        grid = grid.drop_vars(time, errors="ignore")
    if time != "time":
        clashes = {"time": f"{time}_time"} if "time" in (*grid.dims, *grid.coords) else {}
        grid = grid.rename(clashes).rename({time: "time"})
    if options.na_values:
        grid = netcdf.masked(grid, options.na_values)
    # h5netcdf can save only a plain str, which will do unless there are notes to carry.
    return grid.assign_attrs({ORIGIN_KEY: origin if origin.notes else file})


def read_example() -> Any:
    """The daily prices of crude oil that come with pmlei, as `read` gives them.

    Examples
    --------
    >>> import pmlei
    >>> pmlei.Sample(pmlei.io.read_example(), transform="neg-log-returns").n
    8320
    """
    prices = read(_EXAMPLE)
    prices.attrs[ORIGIN_KEY].notes += (_CREDIT,)
    return prices
