"""`pmlei levels`."""

import warnings
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import pmlei
from pmlei._cli.app import OUTPUT, JsonFlag, length_of, new_app, option
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say, say_json
from pmlei._cli.outputs import check_destinations, save_plot
from pmlei._cli.source import Source
from pmlei._cli.tables import fitted_frame, notes_of, say_table
from pmlei.base import ArgumentError, InputError, Note, PmleiWarning, format_notes, notes_only

_task = partial(option, group="What to estimate")
_fit = partial(option, group="The fit")
_output = partial(option, group=OUTPUT)
_PRINTED = {
    "period": "{:g}",
    **dict.fromkeys(("return_level", "low", "high", "threshold"), "{:.5g}"),
    "n_clusters": "{:,}",
    "shape": "{:.3f}",
    "theta": "{:.3f}",
}

app = new_app("Estimate return levels, such as the 100-year flood, allowing for clustering.")


@dataclass(frozen=True, kw_only=True)
class Fitting:
    periods: Annotated[
        str | None, _task("LIST", "The return periods in years. Default: 10,50,100.")
    ] = None
    method: Annotated[
        str | None,
        _fit("NAME", "Fit the cluster peaks (default), or all exceedances.", "--method", "-m"),
    ] = None
    threshold: Annotated[float | None, _fit("U", "The threshold, on the scale of the data.")] = None
    quantile: Annotated[
        float | None, _fit("P", "The threshold as a quantile. Default: 0.98, less if data are few.")
    ] = None
    run_length: Annotated[
        str | None,
        _fit("N|TIME", "The lull that ends a cluster, such as 3 or 48h. Default: from the data."),
    ] = None
    theta: Annotated[float | None, _fit("NUMBER", "An extremal index, in its place.")] = None
    per_year: Annotated[
        float | None, _fit("NUMBER", "The values in a year or season. Default: from the dates.")
    ] = None
    level: Annotated[float | None, _fit("P", "The confidence level. Default: 0.95.")] = None
    interval: Annotated[str | None, _fit("KIND", "integrated (default), profile or normal.")] = None
    sandwich: Annotated[
        str | None,
        _fit("N|TIME", "Allow for dependence as R's lite does: a block length, groups or none."),
    ] = None

    def options(self) -> dict[str, Any]:
        given = {name: value for name, value in asdict(self).items() if value is not None}
        for name in given.keys() & {"run_length", "sandwich"}:
            given[name] = length_of(given[name])
        if self.periods is not None:
            try:
                given["periods"] = [float(part) for part in self.periods.split(",")]
            except ValueError:
                problem = f"takes numbers of years, as in 10,100, got {self.periods!r}"
                raise ArgumentError.of("periods", problem) from None
        return given


@dataclass(frozen=True, kw_only=True)
class Files:
    plot: Annotated[
        Path | None, _output("FILE", "Draw the levels and their checks: .png, .pdf or .svg.")
    ] = None
    output: Annotated[
        Path | None, _output("FILE", "Write the levels: .csv or .nc.", "--output", "-o")
    ] = None
    as_json: JsonFlag = False


@app.command()
@with_option_groups
def levels(
    *,
    period_of: Annotated[
        list[float] | None, _task("Z", "Also give the return period of this level. Repeatable.")
    ] = None,
    years: Annotated[
        float | None, _task("T", "With it, the chance of that level within T years. Default: 1.")
    ] = None,
    all_columns: Annotated[
        bool, _task("", "Fit every column, or every cell of a grid.", "--all-columns")
    ] = False,
    dim: Annotated[str | None, _task("NAME", "The time dimension of a NetCDF grid.")] = None,
    fitting: Fitting,
    files: Files,
    source: Source,
) -> None:
    """Estimate return levels, as in: pmlei levels flow.csv --periods 10,100 --plot levels.png"""
    options = fitting.options()
    check_destinations(source.file, plot=files.plot, table=files.output)
    if dim is not None and not all_columns:
        raise InputError("--dim goes with --all-columns")
    if years is not None and not period_of:
        raise InputError("--years goes with --period-of")
    if all_columns and period_of:
        raise InputError("--period-of is for one series, not for --all-columns")
    if all_columns:
        _every_column(source, dim, options, files)
    else:
        _one_series(source, options, period_of or [], 1.0 if years is None else years, files)


def _one_series(
    source: Source, options: dict[str, Any], values: list[float], years: float, files: Files
) -> None:
    with notes_only():
        fit = pmlei.return_levels(source.sample(), **options)
    asked = [_rarity(fit, value, years) for value in values]
    save_plot(fit.plot_diagnostics, files.plot)
    if files.output is not None:
        table = fit.to_frame().assign(ignoring_clusters=fit.ignoring_clusters)
        pmlei.io.write_table(table.set_index("period"), files.output)
    if files.as_json:
        say_json(fit.to_dict() | ({"periods_of": asked} if asked else {}))
        return
    say(f"Series: {fit.name or 'unnamed'}, {fit.tail} tail")
    for each in asked:
        period = float(f"{each['period']:.4g}")
        say(
            f"The level {each['value']:g} has a return period of {period:,g} years, and "
            f"a chance of {each['chance']:.3g} within {years:g} year{'s' * (years != 1)}."
        )
        for line in format_notes(each["notes"]):
            say(line)
    say(fit)


def _rarity(fit: Any, value: float, years: float) -> dict[str, Any]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PmleiWarning)
        period = fit.period_of(value)
    with notes_only():
        chance = fit.chance_of(value, years)
    notes = [Note(str(each.message), PmleiWarning) for each in caught]
    return {"value": value, "period": period, "years": years, "chance": chance, "notes": notes}


def _every_column(source: Source, dim: str | None, options: dict[str, Any], files: Files) -> None:
    with notes_only():
        results = pmlei.return_levels_many(
            source.table(dim), progress=True, **source.sample_options(), **options
        )
    frame = fitted_frame(results)
    if files.output is not None:
        pmlei.io.write_table(results, files.output)
    save_plot(lambda: pmlei.plot_many(frame), files.plot)
    about = {name: results.attrs[name] for name in ("method", "level", "interval")}
    if files.as_json:
        rows = frame.reset_index().to_dict("records")
        say_json(about | {"tail": source.tail, "levels": rows, "notes": notes_of(results)})
        return
    shown = frame.reset_index("period")
    # One row is enough for a series that failed.
    shown = shown[(shown["reason"] == "") | ~shown.index.duplicated()][[*_PRINTED, "reason"]]
    shown = shown.assign(period=shown["period"].mask(shown["reason"] != ""))
    shown.attrs = results.attrs
    title = f"Return levels of each series, {source.tail} tail, {100 * about['level']:g}% intervals"
    say_table(title, shown, _PRINTED)
