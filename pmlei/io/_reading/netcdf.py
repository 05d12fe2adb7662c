"""NetCDF, through xarray."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pmlei.base import InputError, import_extra, spell
from pmlei.base._display import listed
from pmlei.io._reading.limits import check_array
from pmlei.io._reading.npy import typed_column
from pmlei.io._reading.numerals import numeric_codes
from pmlei.io._reading.table import Column, Table, choose

NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@contextmanager
def open_variable(file: str, name: str | None) -> Iterator[Any]:
    """The named variable, or else the only one that can be the data. Its values stay on disk."""
    with _open(Path(file).resolve()) as dataset:
        names = [str(each) for each in dataset.data_vars]
        if name is not None:
            yield dataset[names[choose(name, names, "variable")]]
            return
        bounds = {each.attrs.get("bounds") for each in dataset.coords.values()}
        found = [
            each
            for each in names
            if dataset[each].dtype.kind in "fiu" and dataset[each].ndim and each not in bounds
        ]
        found = [each for each in found if _dated_dimensions(dataset[each])] or found
        if not found:
            raise InputError(f"{file} holds no variable of numbers")
        if len(found) > 1:
            raise InputError(f"{file} holds {listed(found)}. Choose one with {spell('column')}")
        yield dataset[found[0]]


def time_dimension(variable: Any, name: str | None) -> str:
    dimensions = [str(each) for each in variable.dims]
    if name is not None:
        return dimensions[choose(name, dimensions, "dimension")]
    found = _dated_dimensions(variable) or dimensions
    if len(found) != 1:
        raise InputError(
            f"time may run along any of {listed(found)}. Choose one with {spell('dim')}"
        )
    return found[0]


def dates_along(variable: Any, dimension: str) -> Any:
    """A pandas index, or None if the dimension has no dates of the standard calendar."""
    return variable.indexes[dimension] if variable[dimension].dtype.kind == "M" else None


def labels_along(variable: Any, dimension: str, name: str) -> Any:
    names = [str(key) for key, each in variable.coords.items() if each.dims == (dimension,)]
    return variable[names[choose(name, names, "coordinate along time")]].to_numpy()


def masked(variable: Any, na_values: tuple[str, ...]) -> Any:
    """`variable` with NaN for those codes, and its values still on disk."""
    import xarray

    coded = variable.drop_encoding().assign_attrs(
        missing_value=numeric_codes(variable.dtype, na_values)
    )
    with warnings.catch_warnings():
        # xarray remarks on having several codes.
        warnings.simplefilter("ignore")
        return xarray.decode_cf(coded.to_dataset(), decode_times=False, decode_timedelta=False)[
            variable.name
        ]


def read_netcdf_series(file: str, name: str | None) -> Table:
    """A variable that is one series, beside its dates and the other coordinates along it."""
    with open_variable(file, name) as stored:
        variable = stored.squeeze(drop=True)
        if variable.ndim != 1:
            raise InputError(
                f"{stored.name!r} is not one series: its dimensions are {dict(stored.sizes)}. For "
                f"a grid, use {spell('read_grid')}"
            )
        check_array(variable.size)
        columns: list[Column] = [
            typed_column(str(each.name), each.to_numpy())
            for each in (variable, *variable.coords.values())
            if each.ndim == 1 and each.dtype.kind != "m"
        ]
    return Table(columns=columns, lines=range(1, variable.size + 1), unit="step")


def _dated_dimensions(variable: Any) -> list[str]:
    return [
        str(each)
        for each in variable.dims
        if variable[each].dtype.kind == "M" or str(each).lower() == "time"
    ]


def _open(path: Path) -> Any:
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
                return xarray.open_dataset(path, **options)
            except (ValueError, ImportError, OverflowError):
                # Calendars such as 360_day have no gaps to find, so their steps serve as they are.
                return xarray.open_dataset(path, decode_times=False, **options)
    except (OSError, ValueError, TypeError, LookupError) as error:
        raise InputError(f"{path.name} cannot be read as NetCDF: {error}") from error
