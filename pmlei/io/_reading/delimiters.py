"""Find the delimiter, and split lines at it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from pmlei.base import InputError, spell
from pmlei.io._reading.cells import is_missing, is_number, is_value
from pmlei.io._reading.options import ONE_COLUMN, WHITESPACE
from pmlei.io._reading.table import matches

# Where two fit equally well, the earlier is the less likely to be there by chance.
_CANDIDATES = ("\t", ";", "|", ",", WHITESPACE, ONE_COLUMN)
_SAMPLE = 200
_CELLS_SAMPLED = 30
_WORD_THEN_NUMBER = re.compile(r"[^\W\d],[-+.]?\d")
_DATE_THEN_TIME = re.compile(r"\b(?:dat|day)\S* +(?:time|hour|hh|zeit)", re.I)
_COMMENT = re.compile(r"\s*#(?!N/A)")
# What Python strips from a cell. The last of it is U+3000.
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))


def split_lines(lines: Iterable[str], delimiter: str) -> Any:
    """A csv reader. Quotation marks in a comment are dropped, as they need not pair up."""
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip() for line in lines)
    ended = (
        (line.replace('"', "") if '"' in line and _COMMENT.match(line) else line) + "\n"
        for line in lines
    )
    return csv.reader(ended, delimiter=delimiter, skipinitialspace=True)


def split_block(block: str, delimiter: str, width: int) -> Any:
    """The trimmed cells of `split_lines` in one Arrow array, if each line plainly has `width`."""
    by_spaces, quoted = delimiter == WHITESPACE, '"' in block
    if by_spaces:
        block = block.replace("\t", " ")
    if quoted:
        end = rf"\x{{{ord(delimiter):x}}}\n"
        if "#" in block or not matches([block], rf'(?:(?:"[^"\n]*"|[^"{end}]*)[{end}])*')[0]:
            return None
        # No text holds NUL, so it can stand for the delimiters within quotation marks.
        parts = block.split('"')
        parts[1::2] = '"'.join(parts[1::2]).replace(delimiter, "\0").split('"')
        block = '"'.join(parts)
    lines = pc.split_pattern([block[:-1]], "\n").flatten()
    if not by_spaces:
        rows = pc.split_pattern(lines, delimiter)
    elif "\v" in block or "\f" in block:
        return None
    else:
        rows = pc.ascii_split_whitespace(pc.utf8_trim(lines, _SPACES))
    cells = rows.flatten()
    too_long = pc.max(pc.binary_length(cells)).as_py() > csv.field_size_limit()
    if too_long or rows.value_lengths().unique() != pa.array([width], pa.int32()):
        return None
    if quoted:
        cells = pc.replace_substring(pc.ascii_trim(cells, '"'), "\0", delimiter)
    return pc.utf8_trim(cells, _SPACES)


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """The one that turns most of the text into numbers and dates."""
    spread = lines[:: max(1, len(lines) // _SAMPLE)] + lines[-10:]
    sample = [line[:2000] for line in spread if re.search(r"\d", line) and line[0] != "#"]
    scores = {each: _score(sample, each) for each in _CANDIDATES}
    best = max(scores, key=lambda each: scores[each])
    if best in (",", WHITESPACE) and scores[ONE_COLUMN] >= 0.9 * scores[best]:
        return best if _is_several_columns(lines, sample, best, decimal) else ONE_COLUMN
    return WHITESPACE if best == "\t" and sample and _spaces_split_too(lines, sample) else best


def _spaces_split_too(lines: list[str], sample: list[str]) -> bool:
    """Whether a cell between tabs, such as `2001 01 31`, is several columns."""
    width = Counter(len(_cells(line, WHITESPACE)) for line in sample).most_common(1)[0][0]
    row = next(line for line in reversed(sample) if len(_cells(line, WHITESPACE)) == width)
    cells = _cells(row, "\t")
    if width <= len(cells):
        return False
    several = any(
        not is_number(cell) and all(map(is_number, cell.split())) for cell in cells if cell
    )
    texts = [line.lstrip("# ") for line in lines[:_SAMPLE] if not any(map(is_value, line.split()))]
    fitting = [line for line in texts if len(_cells(line, WHITESPACE)) == width]
    if any("\t" in line.strip() for line in texts):
        # Names between tabs settle it, unless they too hold one for each number.
        return several and bool(fitting)
    # A title may have as many words by chance, but it would not name a date and a time.
    return several or any(map(_DATE_THEN_TIME.search, fitting))


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(split_lines([line[:100_000]], delimiter))]


def _score(sample: list[str], delimiter: str) -> float:
    total = 0.0
    for line in sample:
        cells = _cells(line, delimiter)[:_CELLS_SAMPLED]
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
            f"{spell('delimiter', ',')} for columns",
            argument="decimal",
        )
    return delimiter == WHITESPACE
