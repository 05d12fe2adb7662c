"""`--all-columns`: one estimator on every column of a table, or every cell of a grid."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pmlei._cli.estimate import settings
from pmlei._cli.estimate.loading import Setting, make_setting, open_table
from pmlei._cli.estimate.methods import DEFAULT
from pmlei._cli.estimate.outputs import Outputs
from pmlei._cli.estimate.reporting import as_frame, records_of, row_names, say_table, write_table
from pmlei._cli.estimate.running import fit_one, for_the_command, takes
from pmlei._cli.estimate.source import Source
from pmlei._cli.output import say_json
from pmlei._errors import InputError, Note, notes_only
from pmlei._estimators.many.arrays import fit_all
from pmlei._estimators.many.fitter import Fitter, Row
from pmlei._estimators.many.grid import fit_grid
from pmlei._files.reading import netcdf
from pmlei._files.reading.numerals import read_numbers, without_codes
from pmlei._files.reading.read import is_netcdf
from pmlei._files.reading.roles import data_columns
from pmlei._files.reading.table import listed
from pmlei._progress import Report, reporting
from pmlei._series.transforms import TRANSFORMS

# A grid is read this many values at a time.
_SLAB = 2**25
_MOST_WARNINGS = 8


@dataclass(frozen=True, kw_only=True)
class _ColumnFitter(Fitter):
    """Also keeps the rows, whose notes the report sums up."""

    setting: Setting
    rows: list[Row] = field(default_factory=list)

    def fit(self, values: Any) -> Row:
        row = super().fit(values)
        row = row._replace(reason=for_the_command(row.reason))
        self.rows.append(row)
        return row


def estimate_columns(
    source: Source, dim: str | None, method: str, given: dict[str, Any], outputs: Outputs
) -> None:
    source = settings.checked(source)

    def fitter_for(setting: Setting) -> _ColumnFitter:
        return _ColumnFitter(
            check=lambda values: setting.series(without_codes(values, source.na_value or ())),
            estimator=partial(fit_one, method, given=given, interval=outputs.interval),
            tuning="block_size" if takes(method, "block_size") else "threshold",
            level=outputs.level,
            setting=setting,
            interval=outputs.interval,
        )

    with notes_only(), reporting("Estimating") as report:
        if is_netcdf(str(source.file)):
            results, fitter = _fit_cells(source, dim, fitter_for, report)
        elif dim is not None:
            raise InputError("--dim is for NetCDF files")
        else:
            results, fitter = _fit_columns(source, fitter_for, report)
    if all(row.reason for row in fitter.rows):
        raise InputError(f"no series could be fitted. For the first: {fitter.rows[0].reason}")
    _report(results, fitter, method, outputs)


def _fit_columns(source: Source, fitter_for: Any, report: Report) -> tuple[Any, _ColumnFitter]:
    import pandas as pd

    if source.column is not None:
        raise InputError("give --column or --all-columns, not both")
    table, setting, free = open_table(source)
    dialect = settings.dialect_of(source)
    columns = data_columns(table, dialect, free)
    fitter = fitter_for(setting.noting(table, set(free) - set(columns)))
    series = (read_numbers(table, column, dialect) for column in columns)
    cells = [row.cells() for row in fit_all(fitter, series, len(columns), report)]
    names = pd.Index(table.labels(columns), name="series")
    return pd.DataFrame(cells, index=names, columns=fitter.columns), fitter


def _fit_cells(
    source: Source, dim: str | None, fitter_for: Any, report: Report
) -> tuple[Any, _ColumnFitter]:
    with netcdf.open_variable(str(source.file), source.column) as grid:
        import xarray

        time = netcdf.time_dimension(grid, dim)
        size = grid.sizes[time]
        if grid.ndim == 1 or grid.size == 0:
            raise InputError(f"{grid.name!r} is not a grid of series: leave out --all-columns")
        index = None if source.no_dates else netcdf.dates_along(grid, time)
        groups = (
            None if source.group_by is None else netcdf.labels_along(grid, time, source.group_by)
        )
        fitter = fitter_for(
            make_setting(source, size, index, groups, lambda row: f"step {row + 1}", ())
        )
        across = next(each for each in grid.dims if each != time)
        step = max(1, _SLAB * grid.sizes[across] // grid.size)
        slabs = [
            fit_grid(
                fitter,
                grid.isel({across: slice(start, start + step)}).load(),
                time,
                lambda *_: report(len(fitter.rows), grid.size // size),
            )
            for start in range(0, grid.sizes[across], step)
        ]
    return xarray.concat(slabs, across, coords="minimal", compat="override"), fitter


def _report(results: Any, fitter: _ColumnFitter, method: str, outputs: Outputs) -> None:
    source, frame = fitter.setting.source, as_frame(results)
    notes = [*fitter.setting.notes, *_notes_on_series(fitter.rows, frame)]
    what = TRANSFORMS.get(source.transform or "", "each series")
    title = f"Extremal index of {what}, {source.tail} tail, {100 * outputs.level:g}% intervals"
    title += "" if method == DEFAULT else f", by {method}"
    if outputs.output is not None:
        write_table(results, outputs.output)
    if outputs.plot is not None:
        from pmlei._cli.estimate.plotting import plot_table

        plot_table(frame, title, outputs)
    if outputs.as_json:
        head = {"method": method, "tail": source.tail, "level": outputs.level}
        say_json(head | {"estimates": records_of(frame), "notes": list(map(str, notes))})
    else:
        say_table(title, frame, notes)


def _notes_on_series(rows: list[Row], frame: Any) -> list[Note]:
    """What holds for all the series, then the commonest warnings and whom they concern."""
    counts = Counter(note for row in rows for note in row.notes)
    fitted = sum(not row.reason for row in rows)
    notes = [note for note, count in counts.items() if count == fitted]
    warnings = [note for note, count in counts.most_common() if note.warning and count < fitted]
    for note in warnings[:_MOST_WARNINGS]:
        names = row_names(frame[frame["notes"].str.contains(note, regex=False)])
        notes.append(Note(f"For {listed(names)}: {note}", note.warning))
    if len(counts) > len(notes):
        notes.append(Note("Single series have further notes, which --output and --json hold."))
    return notes
