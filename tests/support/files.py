"""Small files for the reader's tests, and the series that it makes of them."""

import numpy as np
import pandas as pd

import pmlei
from pmlei.base import notes_only

VALUES = np.round(np.random.default_rng(8).normal(500, 900, 60), 2)
DAYS = pd.date_range("2001-01-01", periods=VALUES.size)


def table_text(row="{day:%Y-%m-%d},{x}", header="date,flow", values=VALUES, days=DAYS):
    """A line for each value. `row` is a format, or a function, of `i`, `day` and `x`."""
    make = row if callable(row) else row.format
    pairs = enumerate(zip(days, values.tolist(), strict=True), 1)
    lines = [make(i=i, day=day, x=x) for i, (day, x) in pairs]
    return "\n".join([header, *lines] if header else lines) + "\n"


def with_line(text, number, line, *, insert=False):
    lines = text.split("\n")
    lines[number - 1 : number - insert] = [line]
    return "\n".join(lines)


def load(folder, content, **options):
    path = folder / "data.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_path(path, **options)


def load_path(path, **options):
    own = {
        key: options.pop(key)
        for key in ("tail", "missing", "months", "transform")
        if key in options
    }
    with notes_only():
        return pmlei.Sample(pmlei.read(path, **options), **own)


def said(series):
    return " ".join(series.notes)


def warnings_of(series):
    return [note.warning for note in series.notes if note.warning]
