"""The command itself: which of its three jobs to do."""

from typing import Annotated, Any

from typer import Option

from pmlei._cli.estimate.comparing import compare_methods
from pmlei._cli.estimate.grouping import with_option_groups
from pmlei._cli.estimate.loading import load_series
from pmlei._cli.estimate.methods import ALL, Tuning
from pmlei._cli.estimate.outputs import Outputs
from pmlei._cli.estimate.reporting import report_fit
from pmlei._cli.estimate.running import fit_one, for_the_command, given_options
from pmlei._cli.estimate.source import Source, option
from pmlei._cli.estimate.tabulating import estimate_columns
from pmlei._cli.output import new_app
from pmlei._errors import InputError
from pmlei._series.series import Series

app = new_app("Estimate the extremal index of a series in a file.")


@app.command()
@with_option_groups
def estimate(
    *,
    source: Source,
    all_columns: Annotated[
        bool, Option("--all-columns", help="Estimate every column, or every cell of a grid.")
    ] = False,
    dim: Annotated[str | None, option("NAME", "The time dimension of a NetCDF grid.")] = None,
    tuning: Tuning,
    outputs: Outputs,
) -> None:
    """Estimate the extremal index, as in: pmlei estimate flow.csv --months 6,7,8 --plot flow.png"""
    given = given_options(tuning)
    outputs.check(source.file)
    if all_columns and tuning.method == ALL:
        raise InputError("--all-columns takes one method, not --method all")
    if dim is not None and not all_columns:
        raise InputError("--dim goes with --all-columns")
    try:
        if all_columns:
            estimate_columns(source, dim, tuning.method, given, outputs)
        elif tuning.method == ALL:
            compare_methods(load_series(source), given, outputs)
        else:
            _estimate_one(load_series(source), tuning.method, given, outputs)
    except InputError as error:
        raise InputError(for_the_command(str(error))) from None


def _estimate_one(series: Series, method: str, given: dict[str, Any], outputs: Outputs) -> None:
    fit = fit_one(method, series, given, outputs.interval)
    if outputs.plot is not None:
        from pmlei._cli.estimate.plotting import plot_fit

        plot_fit(fit, series, given, outputs)
    report_fit(fit, series, outputs)
