"""Print a table of results."""

import math
from collections.abc import Mapping
from typing import Any

from pmlei._cli.output import say
from pmlei.base import InputError, Note, PmleiWarning, format_notes
from pmlei.base._display import listed, row_name

_MOST_ROWS_PRINTED = 100
_FORMATS = {"n": "{:,}", "block_size": "{:,.0f}", "threshold": "{:.6g}"}
_PROSE = ("reason", "notes")


def as_frame(results: Any) -> Any:
    return results.to_dataframe() if hasattr(results, "data_vars") else results


def fitted_frame(results: Any) -> Any:
    """The table, which the command refuses if no series has a result."""
    frame = as_frame(results)
    if all(frame["reason"]):
        raise InputError(f"no series could be fitted. For the first: {frame['reason'].iloc[0]}")
    return frame


def notes_of(results: Any) -> list[Note]:
    """The warnings and notes in the `attrs` of a table of results."""
    return [
        Note(text, warning)
        for kind, warning in (("warnings", PmleiWarning), ("notes", None))
        for text in results.attrs.get(kind, "").splitlines()
    ]


def say_table(title: str, results: Any, formats: Mapping[str, str] = _FORMATS) -> None:
    """The numbers in aligned columns, then the warnings, why any numbers are absent, and notes."""
    frame = as_frame(results)
    shown = frame.head(_MOST_ROWS_PRINTED)
    names = list(map(row_name, shown.index))
    first = _aligned([", ".join(map(str, frame.index.names)), *names], str.ljust)
    others = [
        _aligned([str(key), *(_cell(formats.get(key), value) for value in shown[key])], str.rjust)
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
    say("\n".join([*lines, *format_notes((*reasons, *notes_of(results)))]))


def _aligned(cells: list[str], justify: Any) -> list[str]:
    width = max(map(len, cells))
    return [justify(cell, width) for cell in cells]


def _cell(pattern: str | None, value: Any) -> str:
    if not isinstance(value, int | float):
        return str(value)
    return "-" if math.isnan(value) else (pattern or "{:.4f}").format(value)
