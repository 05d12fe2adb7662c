"""Read a series, a table or a grid from a file."""

from pathlib import Path
from typing import Any

from pmlei.base import InputError, Note, check_flag
from pmlei.base._display import listed
from pmlei.base._origin import GROUP_LEVEL, ORIGIN_KEY, Origin
from pmlei.io._contents import Codes, File, Key, as_codes, as_key, check_file, open_contents
from pmlei.io._reading import netcdf, roles
from pmlei.io._reading.numerals import read_numbers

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
    date_column: Key | None = None,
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
        A text table, workbook, R data, .npy or NetCDF file, or "-" for standard input.
    column : str or int, optional
        The data, by name or by position from 1. Needed if several columns hold numbers.
    group_by : str or int, optional
        A column that labels independent stretches, such as years. The labels become the first
        level of the index, named "group", which every estimator takes for its `groups`.
    na_values : number, str or a list of them, optional
        Codes for missing values, such as -9999.
    dates : bool
        False ignores the dates, and takes the rows as consecutive.
    date_column : str or int, optional
        The dates, if they are not found.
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
        The worksheet, or the object of an R file.

    Returns
    -------
    pandas.Series
        In the file's order, with its dates as the index and NaN where a value is missing. What
        was assumed in reading comes back in the notes of each fit.
    """
    import pandas as pd

    contents = open_contents(
        file,
        column,
        group_by=group_by,
        na_values=na_values,
        dates=dates,
        date_column=date_column,
        day_first=day_first,
        date_format=date_format,
        timezone=timezone,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        skip=skip,
        sheet=sheet,
    )
    table, dialect, free = contents.table, contents.dialect, contents.free
    data = contents.chosen or roles.only_data_column(table, dialect, free)
    name = data.name or (None if set(free) <= {data} else f"column {table.label(data)}")
    values = read_numbers(table, data, dialect)
    return contents.labelled(pd.Series(values, contents.index, name=name))


def read_table(file: File, **options: Any) -> Any:
    """Read every series of a file, for `estimate_many`.

    Parameters
    ----------
    file, **options
        As for `read`, without `column`.

    Returns
    -------
    pandas.DataFrame
        A column for each series. Columns of text and of row numbers are left out, with a note.
    """
    import pandas as pd

    contents = open_contents(file, None, **options)
    table, dialect, free = contents.table, contents.dialect, contents.free
    columns = [contents.chosen] if contents.chosen else roles.data_columns(table, dialect, free)
    values = {i: read_numbers(table, column, dialect) for i, column in enumerate(columns)}
    frame = pd.DataFrame(values, contents.index)
    frame.columns = pd.Index(table.labels(columns), name="series")
    unused = table.labels(set(free) - set(columns))
    notes = [Note(f"Left out as text or row numbers: {listed(unused)}.")] if unused else []
    return contents.labelled(frame, *notes)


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
        A coordinate along time that labels independent stretches. It is copied to "group".

    Returns
    -------
    xarray.DataArray
        Its values stay on disk until they are needed. Its time dimension is named "time".
    """
    file = check_file(file)
    with netcdf.open_variable(file, as_key("column", column)) as grid:
        time = netcdf.time_dimension(grid, as_key("dim", dim))
        if grid.ndim == 1 or grid.size == 0:
            raise InputError(f"{grid.name!r} is not a grid of series: read it as one series")
    if group_by is not None:
        labels = netcdf.labels_along(grid, time, str(group_by))
        grid = grid.assign_coords({GROUP_LEVEL: (time, labels)})
    if not check_flag("dates", dates):
        grid = grid.drop_vars(time, errors="ignore")
    if time != "time":
        clashes = {"time": f"{time}_time"} if "time" in (*grid.dims, *grid.coords) else {}
        grid = grid.rename(clashes).rename({time: "time"})
    if codes := as_codes(na_values):
        grid = netcdf.masked(grid, codes)
    return grid.assign_attrs({ORIGIN_KEY: Origin(file)})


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
