"""NetCDF, through xarray."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pmlei.base import InputError, Note, SuspectDataWarning, import_extra, spell
from pmlei.base._display import listed
from pmlei.io._reading.choosing import choose
from pmlei.io._reading.limits import check_array
from pmlei.io._reading.numbers import numeric_codes
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table, typed_column


@contextmanager
def open_variable(file: str, options: ReadOptions) -> Iterator[Any]:
    """The named variable, or else the only one that can be the data. Its values stay on disk."""
    with _open(Path(file).resolve(), options.dates) as dataset:
        names = [str(each) for each in dataset.data_vars]
        # A variable beside the data, such as the year of each step, may label its groups.
        labels = [each for each in names if each == options.group_by != options.column]
        dataset = dataset.set_coords(labels)
        if options.column is not None:
            yield dataset[names[choose(options.column, names, "variable", "column")]]
            return
        bounds = {*labels, *(each.attrs.get("bounds") for each in dataset.coords.values())}
        found = [
            each
            for each in names
            if dataset[each].dtype.kind in "fiu" and dataset[each].ndim and each not in bounds
        ]
        found = [each for each in found if _dated_dimensions(dataset[each])] or found
        if not found:
            raise InputError(f"{file} holds no variable of numbers")
        if len(found) > 1:
            raise InputError(
                f"{file} holds {listed(found)}. Choose one with {spell('column')}",
                argument="column",
            )
        yield dataset[found[0]]


def time_dimension(variable: Any, name: str | None) -> str:
    dimensions = [str(each) for each in variable.dims]
    if name is not None:
        return dimensions[choose(name, dimensions, "dimension", "dim")]
    found = _dated_dimensions(variable) or dimensions
    if len(found) != 1:
        raise InputError(
            f"time may run along any of {listed(found)}. Choose one with {spell('dim')}",
            argument="dim",
        )
    return found[0]


def undecoded_time_notes(variable: Any, dimension: str) -> tuple[Note, ...]:
    """For units such as "months since 1960", which have no fixed length."""
    if " since " not in (units := str(variable[dimension].attrs.get("units"))):
        return ()
    text = f"Times in {units!r} cannot be read as dates, so the steps were taken as consecutive."
    return (Note(text, SuspectDataWarning),)


def labels_along(variable: Any, dimension: str, name: str) -> Any:
    names = [str(key) for key, each in variable.coords.items() if each.dims == (dimension,)]
    return variable[names[choose(name, names, "coordinate along time", "group_by")]].to_numpy()


def masked(variable: Any, na_values: tuple[str, ...]) -> Any:
    """`variable` with NaN for those codes, and its values still on disk."""
    import xarray

    coded = variable.assign_attrs(missing_value=numeric_codes(variable.dtype, na_values))
    # `drop_encoding` would load the values, in older releases of xarray.
    coded.encoding = {}
    with warnings.catch_warnings():
        # xarray remarks on having several codes.
        warnings.simplefilter("ignore")
        decoded = xarray.decode_cf(coded.to_dataset(), decode_times=False, decode_timedelta=False)
    # xarray cannot save a variable that remembers several codes.
    decoded[variable.name].encoding = {}
    return decoded[variable.name]


def read_netcdf_series(file: str, options: ReadOptions) -> Table:
    """A variable that is one series, beside its dates and the other coordinates along it."""
    with open_variable(file, options) as stored:
        variable = stored.squeeze(drop=True)
        if variable.ndim != 1:
            raise InputError(
                f"{stored.name!r} is not one series: its dimensions are {dict(stored.sizes)}. For "
                f"a grid, use {spell('read_grid')}",
                argument="column",
            )
        check_array(variable.size)
        columns = [
            _column(each)
            for each in (variable, *variable.coords.values())
            if each.ndim == 1 and each.dtype.kind != "m"
        ]
    notes = undecoded_time_notes(variable, variable.dims[0]) if options.dates else ()
    return Table(columns=columns, lines=range(1, variable.size + 1), unit="step", notes=notes)


def _column(variable: Any) -> Column:
    import xarray

    name, values = str(variable.name), variable.to_numpy()
    if values.size and hasattr(values[0], "calendar"):
        return Column(name, xarray.CFTimeIndex(values))
    return typed_column(name, values)


def _dated_dimensions(variable: Any) -> list[str]:
    return [
        str(each)
        for each in variable.dims
        if " since " in str((variable[each].attrs | variable[each].encoding).get("units"))
        or str(each).lower() == "time"
    ]


def _open(path: Path, dates: bool) -> Any:
    xarray = import_extra("xarray", "dask")
    with path.open("rb") as stream:
        engine = "scipy" if stream.read(3) == b"CDF" else "h5netcdf"
    for module in ("h5netcdf", "h5py") if engine == "h5netcdf" else ():
        import_extra(module, "dask")
    options = {"engine": engine, "decode_timedelta": False}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                return xarray.open_dataset(path, decode_times=dates, **options)
            except (ValueError, ImportError, OverflowError):
                undated = xarray.open_dataset(path, decode_times=False, **options)
    except (OSError, ValueError, TypeError, LookupError) as error:
        raise InputError(f"{path.name} cannot be read as NetCDF: {error}") from error
    # Only cftime can tell whether the dates are unreadable, or are those of another calendar.
    undated.close()  # xarray opens it again when its values are needed.
    import_extra("cftime", "dask")
    return undated
