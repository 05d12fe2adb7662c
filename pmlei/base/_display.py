"""The printed, HTML and JSON forms that all results share."""

import html
import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pmlei.base._notes import Note

_MOST_ROWS_SHOWN = 20
_MOST_LISTED = 12


def format_notes(notes: Iterable[Note]) -> list[str]:
    """A wrapped paragraph for each note: the warnings first, then the others."""
    return [
        textwrap.fill(f"{label}: {note}", 88, subsequent_indent="  ", break_on_hyphens=False)
        for label, note in _labelled(notes)
    ]


def text_summary(title: str, rows: Mapping[str, str], notes: Iterable[Note] = ()) -> str:
    """A title, aligned rows of label and value, then the warnings and notes."""
    width = max(map(len, rows), default=0)
    lines = [f"  {label:<{width}}  {text}" for label, text in rows.items()]
    return "\n".join([title, *lines, *format_notes(notes)])


def html_summary(
    title: str, rows: Mapping[str, str], notes: Iterable[Note] = (), table: Any = None
) -> str:
    """`text_summary` for a notebook, with a DataFrame below the rows. All text is escaped."""
    parts = [f"<p><strong>{html.escape(title)}</strong></p>"]
    if rows:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        lines = [cell("th", html.escape(key)) + cell("td", html.escape(rows[key])) for key in rows]
        parts.append(f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>")
    if table is not None:
        parts.append(
            table.to_html(
                max_rows=_MOST_ROWS_SHOWN,
                index=any(table.index.names),
                float_format="{:.4g}".format,
                na_rep="none",
                border=0,
            )
        )
    parts += [f"<p><em>{label}:</em> {html.escape(note)}</p>" for label, note in _labelled(notes)]
    # These classes keep Jupyter from reading a user's $ as the start of a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(repr, names[:_MOST_LISTED])) + more


def row_name(key: Any) -> str:
    """A label of an index, which has several parts for the cell of a grid."""
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def count_of_warnings(notes: Iterable[Note]) -> str:
    """The end of a repr, such as ", 2 warnings"."""
    count = sum(note.warning is not None for note in notes)
    return f", {count} warning{'s' * (count > 1)}" if count else ""


def json_ready(value: Any) -> Any:
    """`value` as strict JSON can hold it: None for NaN and infinity, text for dates and such."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.astype(str).tolist() if value.dtype.kind in "mM" else value.tolist()
    if isinstance(value, Mapping):
        return {str(key): json_ready(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [json_ready(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)


def _labelled(notes: Iterable[Note]) -> list[tuple[str, Note]]:
    ordered = sorted(notes, key=lambda note: note.warning is None)
    return [("Note" if note.warning is None else "Warning", note) for note in ordered]
