"""Which character parts the cells of a line."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from pmlei.base import InputError, spell
from pmlei.io._reading.cells import is_missing, is_value

WHITESPACE = " "
ONE_COLUMN = "\0"

# Where two fit equally well, the earlier is the less likely to be there by chance.
_CANDIDATES = ("\t", ";", "|", ",", WHITESPACE, ONE_COLUMN)
_SAMPLE = 200
_CELLS_JUDGED = 30
_WORD_THEN_NUMBER = re.compile(r"[^\W\d],[-+.]?\d")
_COMMENT = re.compile(r"\s*#(?!N/A)")


def split_lines(lines: Iterable[str], delimiter: str) -> Any:
    """A csv reader. Quotation marks in a comment are dropped, as they need not pair up."""
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip() for line in lines)
    ended = (
        (line.replace('"', "") if '"' in line and _COMMENT.match(line) else line) + "\n"
        for line in lines
    )
    return csv.reader(ended, delimiter=delimiter, skipinitialspace=True)


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """The one that turns most of the text into numbers and dates."""
    spread = lines[:: max(1, len(lines) // _SAMPLE)] + lines[-10:]
    sample = [line[:2000] for line in spread if re.search(r"\d", line) and line[0] != "#"]
    scores = {each: _score(sample, each) for each in _CANDIDATES}
    best = max(scores, key=lambda each: scores[each])
    if best in (",", WHITESPACE) and scores[ONE_COLUMN] >= 0.9 * scores[best]:
        return best if _is_several_columns(lines, sample, best, decimal) else ONE_COLUMN
    return best


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(split_lines([line[:100_000]], delimiter))]


def _score(sample: list[str], delimiter: str) -> float:
    total = 0.0
    for line in sample:
        cells = _cells(line, delimiter)[:_CELLS_JUDGED]
        # Spaces that leave a cell such as `EST,4.5` lie within the cells of a CSV file.
        if delimiter == WHITESPACE and any(map(_WORD_THEN_NUMBER.search, cells)):
            continue
        if (len(cells) > 1) == (delimiter != ONE_COLUMN) and any(map(is_value, cells)):
            share = sum(is_value(cell) or is_missing(cell) for cell in cells) / len(cells)
            # A tab or a semicolon is seldom inside a cell, whatever the other columns hold.
            total += 1 if delimiter in "\t;" else share
    return total


def _is_several_columns(
    lines: list[str], sample: list[str], delimiter: str, decimal: str | None
) -> bool:
    """For lines such as `1,5` and `1 234`, which are one number or two."""
    widths = Counter(len(_cells(line, delimiter)) for line in sample if is_value(line.strip()))
    if len(widths) != 1 or decimal == delimiter:
        return False
    first = next(i for i, line in enumerate(lines) if is_value(line.strip()))
    if above := [line for line in lines[:first] if line.strip() and not is_missing(line.strip())]:
        return len(_cells(above[-1].lstrip("# "), delimiter)) in widths
    if delimiter == "," and decimal is None:
        raise InputError(
            f"the file has no header, so {lines[first].strip()!r} may be one number or two "
            f"columns: give {spell('decimal', ',')} or {spell('decimal', '.')} for a number, or "
            f"{spell('delimiter', ',')} for columns"
        )
    return delimiter == WHITESPACE
