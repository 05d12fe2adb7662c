"""The options that say which series to read, for every command that takes a file.

A command declares one parameter of type `Source`, under `@with_option_groups`, and passes it to
`loading.load_series`.
"""

from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, Option

from pmlei._series.transforms import TRANSFORMS


def option(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, help=text, metavar=metavar, show_default=False)


@dataclass(frozen=True, kw_only=True)
class Source:
    file: Annotated[
        str | None,
        Argument(
            help="A text table, workbook, .rds, .rda, .npy or NetCDF file; - for standard input.",
            metavar="FILE",
            show_default=False,
        ),
    ] = None
    example: Annotated[
        bool, Option("--example", help="Use the daily losses on crude oil that come with pmlei.")
    ] = False
    column: Annotated[
        str | None, option("NAME", "The data, by name or by position from 1.", "--column", "-c")
    ] = None
    transform: Annotated[str | None, option("NAME", f"One of {', '.join(TRANSFORMS)}.")] = None
    tail: Annotated[str, option("upper|lower", "The extremes to study. Default: upper.")] = "upper"
    missing: Annotated[
        str | None,
        option("gap|drop|raise", "A missing value keeps its place (default), goes, or is refused."),
    ] = None
    na_value: Annotated[
        list[str] | None, option("CODE", "A code for missing values, such as -9999. Repeatable.")
    ] = None
    group_by: Annotated[
        str | None, option("COLUMN", "Labels of independent stretches, such as years.")
    ] = None
    months: Annotated[
        str | None, option("LIST", "Keep a season, such as 6,7,8 or 11-3, as a group each year.")
    ] = None
    date_column: Annotated[str | None, option("NAME", "The dates, if they are not found.")] = None
    no_dates: Annotated[
        bool, Option("--no-dates", help="Ignore dates: take the rows as consecutive, in order.")
    ] = False
    day_first: Annotated[
        bool | None, option("", "How to read 01/02/2024.", "--day-first/--month-first")
    ] = None
    date_format: Annotated[str | None, option("FORMAT", "As for strptime: %d/%m/%Y.")] = None
    timezone: Annotated[str | None, option("NAME", "Of local times, as Europe/Paris.")] = None
    delimiter: Annotated[
        str | None, option("CHARACTER", "What parts the cells; also tab, space or none.")
    ] = None
    decimal: Annotated[str | None, option(".|,", "The decimal mark.")] = None
    encoding: Annotated[str | None, option("NAME", "Of a text file, such as cp1250.")] = None
    skip: Annotated[int | None, option("N", "The number of lines above the header.")] = None
    sheet: Annotated[
        str | None, option("NAME", "The worksheet, or the R object.", "--sheet", "--object")
    ] = None
