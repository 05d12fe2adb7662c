"""Print and write results."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pmlei._cli.estimate.outputs import Outputs
from pmlei._cli.output import say, say_json
from pmlei._errors import Note
from pmlei._files.export import write_csv
from pmlei._files.reading.table import listed
from pmlei._files.write_netcdf import write_netcdf
from pmlei._results.estimate import Estimate, format_note
from pmlei._series.series import Series

_MOST_ROWS_PRINTED = 100
_FORMATS = {"n": "{:,}", "block_size": "{:,.0f}", "threshold": "{:.6g}"}
_PROSE = ("reason", "notes")


def about(series: Series) -> dict[str, Any]:
    return {"series": series.name, "tail": "upper" if series.sign > 0 else "lower"}


def heading(series: Series) -> str:
    return "Series: {}, {} tail".format(series.name or "unnamed", about(series)["tail"])


def report_fit(fit: Estimate, series: Series, outputs: Outputs) -> None:
    record = record_of(fit, outputs) | about(series)
    if outputs.output is not None:
        import pandas as pd

        cells = {
            key: " ".join(map(str, v)) if isinstance(v, list) else v for key, v in record.items()
        }
        write_table(pd.DataFrame([cells]).set_index("series"), outputs.output)
    if outputs.as_json:
        say_json(record)
    else:
        say(f"{heading(series)}\n{fit._summary(outputs.level, outputs.interval)}")


def record_of(fit: Estimate, outputs: Outputs) -> dict[str, Any]:
    low, high = map(_plain, fit._limits(outputs.level, outputs.interval))
    kind = outputs.interval or fit._uncertainty.methods[0]
    return fit.to_dict(outputs.level) | {"low": low, "high": high, "interval": kind}


def write_table(results: Any, path: Path) -> None:
    """`results` is a DataFrame whose index names its rows, or an xarray Dataset."""
    if path.suffix.lower() == ".nc":
        write_netcdf(results, path)
    else:
        write_csv(as_frame(results).reset_index(), path)


def as_frame(results: Any) -> Any:
    return results.to_dataframe() if hasattr(results, "data_vars") else results


def records_of(frame: Any) -> list[dict[str, Any]]:
    rows = frame.reset_index().to_dict("records")
    return [{str(key): _plain(value) for key, value in row.items()} for row in rows]


def say_table(title: str, frame: Any, notes: Iterable[Note]) -> None:
    """The numbers in aligned columns, then why any are absent, then `notes`."""
    shown = frame.head(_MOST_ROWS_PRINTED)
    names = row_names(shown)
    first = _aligned([", ".join(map(str, frame.index.names)), *names], str.ljust)
    others = [
        _aligned([str(key), *(_cell(key, value) for value in shown[key])], str.rjust)
        for key in frame.columns
        if key not in _PROSE
    ]
    lines = [title, *("  ".join(row) for row in zip(first, *others, strict=True))]
    if len(frame) > len(shown):
        lines.append(f"... and {len(frame) - len(shown):,} more: --output and --json hold all.")
    failed: dict[str, list[str]] = {}
    for name, reason in zip(names, shown["reason"], strict=True):
        if reason:
            failed.setdefault(reason, []).append(name)
    reasons = [Note(f"No estimate for {listed(who)}: {why}.") for why, who in failed.items()]
    say("\n".join([*lines, *map(format_note, (*reasons, *notes))]))


def row_names(frame: Any) -> list[str]:
    return [", ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in frame.index]


def _aligned(cells: list[str], justify: Any) -> list[str]:
    width = max(map(len, cells))
    return [justify(cell, width) for cell in cells]


def _cell(key: str, value: Any) -> str:
    if not isinstance(value, int | float):
        return str(value)
    return "-" if math.isnan(value) else _FORMATS.get(key, "{:.4f}").format(value)


def _plain(value: Any) -> Any:
    """What strict JSON can hold."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str) else str(value)
