"""The options that say which series to read, for every command that takes a file.

A command declares one parameter of type `Source`, under `@with_option_groups`, and passes it to
`loading.load_series`.
"""

from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, Option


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
    transform: Annotated[
        str | None, option("NAME", "negate, log-returns, neg-log-returns (losses) or abs.")
    ] = None
    tail: Annotated[str, option("upper|lower", "Which extremes to study. Default: upper.")] = (
        "upper"
    )
    missing: Annotated[
        str | None,
        option("gap|drop|raise", "A missing value keeps its place (default), goes, or is refused."),
    ] = None
    group_by: Annotated[
        str | None, option("COLUMN", "Labels of independent stretches, such as years.")
    ] = None
