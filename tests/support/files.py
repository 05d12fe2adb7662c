"""Small files for the reader's tests, and the series that it makes of them."""

import io
import zipfile

import numpy as np
import pandas as pd

import pmlei
from pmlei.base import notes_only
from pmlei.base._origin import Origin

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


def saved(folder, content):
    path = folder / "data.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def zipped(**members):
    """Each keyword is a file's name, with _ for its point."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(".".join(name.rsplit("_", 1)), content)
    return stream.getvalue()


def written(write, **options):
    """The bytes from a method such as `frame.to_parquet`."""
    stream = io.BytesIO()
    write(stream, **options)
    return stream.getvalue()


def reading_notes(data):
    return " ".join(Origin.of(data).notes)


def assert_series(series, dates=DAYS, values=VALUES):
    np.testing.assert_array_equal(series.to_numpy(), values)
    assert list(series.index) == list(dates)


def load(folder, content, **options):
    return load_path(saved(folder, content), **options)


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
