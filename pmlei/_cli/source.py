"""The options that say which series to read, for every command that takes a file.

A command declares one parameter of type `Source`, under `@with_option_groups`.
"""

from dataclasses import dataclass, fields
from functools import partial
from typing import Annotated, Any

from typer import Argument

import pmlei
from pmlei._cli.app import option
from pmlei.base import ArgumentError, InputError, Sample, notes_only, spell
from pmlei.base._transforms import TRANSFORMS
from pmlei.io._reading.formats import is_netcdf

_data = partial(option, group="The data")
_dates = partial(option, group="Dates")
_format = partial(option, group="File format (detected if left out)")
_OF_THE_SAMPLE = ("tail", "missing", "months", "transform")
_OF_A_GRID = ("column", "group_by", "na_values", "dates")


@dataclass(frozen=True, kw_only=True)
class Source:
    file: Annotated[
        str | None,
        Argument(
            help="The data file, or - for standard input.", metavar="FILE", show_default=False
        ),
    ] = None
    example: Annotated[
        bool, _data("", "Use the daily losses on crude oil that come with pmlei.", "--example")
    ] = False
    column: Annotated[
        str | None, _data("NAME", "The column, by name or by position from 1.", "--column", "-c")
    ] = None
    transform: Annotated[str | None, _data("NAME", f"One of {', '.join(TRANSFORMS)}.")] = None
    tail: Annotated[str, _data("upper|lower", "The extremes to study. Default: upper.")] = "upper"
    missing: Annotated[
        str | None,
        _data(
            "gap|drop|raise|below",
            "Keep missing values as gaps (default), drop them, refuse them, or take them as below "
            "the threshold.",
        ),
    ] = None
    na_values: Annotated[
        list[str] | None,
        _data("CODE", "A code for missing values, such as -9999. Repeatable.", "--na-value"),
    ] = None
    group_by: Annotated[
        str | None, _data("COLUMN", "A column that labels independent stretches, such as years.")
    ] = None
    months: Annotated[
        str | None, _data("LIST", "Keep a season, such as 6,7,8 or 11-3, as a group each year.")
    ] = None
    date_column: Annotated[
        list[str] | None,
        _dates("NAME", "The column of dates. Repeat it for dates in several columns."),
    ] = None
    no_dates: Annotated[
        bool, _dates("", "Ignore dates, and take the rows as consecutive.", "--no-dates")
    ] = False
    day_first: Annotated[
        bool | None, _dates("", "The order in 01/02/2024.", "--day-first/--month-first")
    ] = None
    date_format: Annotated[
        str | None, _dates("FORMAT", "The format, as for strptime: %d/%m/%Y.")
    ] = None
    timezone: Annotated[str | None, _dates("NAME", "The time zone, such as Europe/Paris.")] = None
    delimiter: Annotated[
        str | None, _format("CHARACTER", "The column separator; also tab, space or none.")
    ] = None
    decimal: Annotated[str | None, _format(".|,", "The decimal mark.")] = None
    encoding: Annotated[str | None, _format("NAME", "The text encoding, such as cp1250.")] = None
    skip: Annotated[int | None, _format("N", "The number of lines above the header.")] = None
    sheet: Annotated[
        str | None,
        _format("NAME", "The worksheet, the R object or the file in a zip.", "--sheet", "--object"),
    ] = None

    def sample(self) -> Sample:
        """The one series that the options name."""
        with notes_only():
            return Sample(self._read(pmlei.read), **self.sample_options())

    def table(self, dim: str | None = None) -> Any:
        """Every series of the file: a DataFrame, or the DataArray of a NetCDF grid."""
        if self.file is not None and not self.example and is_netcdf(self.file):
            given = self._reading_options()
            for name in given.keys() - _OF_A_GRID:
                raise ArgumentError.of(name, "does not apply to a NetCDF grid")
            return pmlei.io.read_grid(self.file, dim=dim, **given)
        if dim is not None:
            raise ArgumentError.of("dim", "is for NetCDF files")
        if self.column is not None:
            raise InputError("give --column or --all-columns, not both")
        with notes_only():
            table = self._read(pmlei.read_table)
        return table.to_frame().rename_axis(columns="series") if self.example else table

    def sample_options(self) -> dict[str, Any]:
        """The arguments of `Sample`, which `estimate_many` takes too."""
        if self.no_dates and self.months is not None:
            raise ArgumentError.of("months", "needs dates, but --no-dates was given")
        default = {"transform": "neg-log-returns"} if self.example else {}
        return default | {
            name: value for name, value in self._given().items() if name in _OF_THE_SAMPLE
        }

    def _read(self, reader: Any) -> Any:
        given = self._reading_options()
        if self.example:
            for name in ["a file"] * (self.file is not None) + list(map(spell, given)):
                raise InputError(f"--example brings its own data, so does not go with {name}")
            return pmlei.io.read_example()
        if self.file is None:
            raise InputError("name a file, or - for standard input, or try --example")
        return reader(self.file, **given)

    def _reading_options(self) -> dict[str, Any]:
        others = (*_OF_THE_SAMPLE, "file", "example", "no_dates")
        given = {name: value for name, value in self._given().items() if name not in others}
        if self.date_column is not None and len(self.date_column) == 1:
            given["date_column"] = self.date_column[0]
        return given | ({"dates": False} if self.no_dates else {})

    def _given(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value is not None}
