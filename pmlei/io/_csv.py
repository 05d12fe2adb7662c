"""Tables as CSV that a spreadsheet opens without running anything."""

import os
from typing import Any

from pmlei.io._atomic import replace_whole

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(frame: Any) -> str:
    """A DataFrame's columns as CSV. Text that would start a formula gets a leading apostrophe."""
    safe = frame.rename(columns=_as_text)
    for position, dtype in enumerate(safe.dtypes):
        if dtype.kind == "O":
            safe.isetitem(position, safe.iloc[:, position].astype(object).map(_as_text))
    return str(safe.to_csv(index=False, lineterminator="\n"))


def write_csv(frame: Any, path: str | os.PathLike[str]) -> None:
    write_text(csv_text(frame), path)


def write_text(text: str, path: str | os.PathLike[str]) -> None:
    with replace_whole(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


def _as_text(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell
