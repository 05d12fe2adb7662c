"""The command itself: one estimate, every method, or every column."""

from typing import Annotated, Any

import pmlei
from pmlei._cli.app import new_app, option
from pmlei._cli.estimate.tuning import Tuning, given_options
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say, say_json
from pmlei._cli.outputs import Outputs, save_plot
from pmlei._cli.source import Source
from pmlei._cli.tables import as_frame, fitted_frame, notes_of, say_table
from pmlei._estimators.registry import METHODS
from pmlei.base import InputError, Sample, check_choice, notes_only, plain_text
from pmlei.base._transforms import TRANSFORMS

_DEFAULT, _ALL = "estimate", "all"
_TASK = "What to estimate"

app = new_app("Estimate the extremal index of a series in a file.")


@app.command()
@with_option_groups
def estimate(
    *,
    method: Annotated[
        str,
        option(
            "NAME",
            f"One of {', '.join(METHODS)}, or {_ALL}. Default: {_DEFAULT}.",
            "--method",
            "-m",
            group=_TASK,
        ),
    ] = _DEFAULT,
    all_columns: Annotated[
        bool,
        option("", "Estimate every column, or every cell of a grid.", "--all-columns", group=_TASK),
    ] = False,
    dim: Annotated[
        str | None, option("NAME", "The time dimension of a NetCDF grid.", group=_TASK)
    ] = None,
    outputs: Outputs,
    source: Source,
    tuning: Tuning,
) -> None:
    """Estimate the extremal index, as in: pmlei estimate flow.csv --months 6,7,8 --plot flow.png"""
    options = given_options(tuning)
    if check_choice("method", method, [*METHODS, _ALL]) != _ALL:
        METHODS[method].check(options)
        METHODS[method].check_interval(outputs.interval)
    outputs.check(source.file)
    if all_columns and method == _ALL:
        raise InputError("--all-columns takes one method, not --method all")
    if dim is not None and not all_columns:
        raise InputError("--dim goes with --all-columns")
    with notes_only():
        if all_columns:
            _every_column(source, dim, method, options, outputs)
        elif method == _ALL:
            _every_method(source.sample(), options, outputs)
        else:
            _one_estimate(source.sample(), method, options, outputs)


def _one_estimate(series: Sample, method: str, options: dict[str, Any], outputs: Outputs) -> None:
    fit = METHODS[method].function(series, **options)
    record = fit.to_dict(outputs.level, method=outputs.interval) | _about(series)
    save_plot(lambda: _plot_fit(fit, series, options, outputs), outputs.plot)
    if outputs.output is not None:
        import pandas as pd

        cells = {
            key: " ".join(map(str, v)) if isinstance(v, list) else v for key, v in record.items()
        }
        pmlei.io.write_table(pd.DataFrame([cells]).set_index("series"), outputs.output)
    if outputs.as_json:
        say_json(record)
    else:
        say(f"{_heading(series)}\n{fit.summary(outputs.level, method=outputs.interval)}")


def _plot_fit(fit: Any, series: Sample, options: dict[str, Any], outputs: Outputs) -> Any:
    """The fit's own plot, or else the fit marked on its path."""
    if hasattr(fit, "plot"):
        return fit.plot(level=outputs.level)
    tuning = METHODS[fit.method].tuning
    others = {name: options[name] for name in options.keys() - tuning.check(options)}
    path_of: Any = pmlei.block_path if tuning.name == "block_size" else pmlei.threshold_path
    path = path_of(series, method=fit.method, **others)
    return path.plot(level=outputs.level, method=outputs.interval, mark=fit)


def _every_method(series: Sample, options: dict[str, Any], outputs: Outputs) -> None:
    table = pmlei.compare_methods(series, level=outputs.level, interval=outputs.interval, **options)
    title = f"{_heading(series)}, {100 * outputs.level:g}% intervals"
    record = _about(series) | {"n": series.n, "level": outputs.level}
    _report_table(table, title, record | {"estimates": table.attrs["estimates"]}, outputs)


def _every_column(
    source: Source, dim: str | None, method: str, options: dict[str, Any], outputs: Outputs
) -> None:
    reading = source.sample_options()
    results = pmlei.estimate_many(
        source.table(dim),
        method=method,
        level=outputs.level,
        interval=outputs.interval,
        progress=True,
        **reading,
        **options,
    )
    frame = fitted_frame(results)
    what = TRANSFORMS.get(reading.get("transform", ""), "each series")
    title = f"Extremal index of {what}, {source.tail} tail, {100 * outputs.level:g}% intervals"
    title += "" if method == _DEFAULT else f", by {method}"
    record: dict[str, Any] = {"method": method, "tail": source.tail, "level": outputs.level}
    if outputs.as_json:
        record["estimates"] = frame.reset_index().to_dict("records")
    _report_table(results, title, record, outputs)


def _report_table(results: Any, title: str, record: dict[str, Any], outputs: Outputs) -> None:
    def draw() -> Any:
        return pmlei.plot_many(as_frame(results)).set_title(plain_text(title), fontsize="medium")

    if outputs.output is not None:
        pmlei.io.write_table(results, outputs.output)
    save_plot(draw, outputs.plot)
    if outputs.as_json:
        say_json(record | {"notes": notes_of(results)})
    else:
        say_table(title, results)


def _about(series: Sample) -> dict[str, Any]:
    return {"series": series.name, "tail": series.tail}


def _heading(series: Sample) -> str:
    return f"Series: {series.name or 'unnamed'}, {series.tail} tail"
