"""Find where the data start among the first rows, and which row above them names the columns."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from pmlei.io._reading.cells import Cells, filled_width, is_missing, is_value, kind_of_cell
from pmlei.io._reading.names import as_names, candidates, is_units, uncommented
from pmlei.io._reading.numbers import parse_number
from pmlei.io._reading.options import ReadOptions

COLUMNS_SAMPLED = 50
_MAX_METADATA = 30


class Header(NamedTuple):
    names: Cells
    """One for each column, empty where the file gives none."""
    row: int | None
    start: int
    """The first row of the data."""


def is_comment(cells: Cells) -> bool:
    """A label such as `#3` may start a row of data, and so may `#N/A`."""
    if not cells or not cells[0].startswith(("#", "//")) or is_missing(cells[0]):
        return False
    return not (re.fullmatch(r"#\w+", cells[0]) and any(map(is_value, cells[1:2])))


def holds_values(cells: Cells) -> bool:
    return any(map(is_value, cells[:COLUMNS_SAMPLED])) and not is_comment(cells)


def find_header(rows: list[Cells], options: ReadOptions, *, by_spaces: bool) -> Header:
    """`rows` are the first of the file, and at least one of them holds values."""
    rows = _first_table(rows)
    valued = [cells for cells in rows if holds_values(cells)]
    body = valued[len(valued) // 2 :]
    width = Counter(map(filled_width, body)).most_common(1)[0][0]
    kinds = _kinds(body, min(width, COLUMNS_SAMPLED))
    first = _first_data(rows, body, kinds)
    above = _text_above(rows, first)
    if not above and _is_column_numbers(rows[first], body):
        return Header(rows[first], first, first + 1)
    # Rows with a value missing or a stray word are data all the same.
    while above and _is_flawed_data(rows, above, kinds):
        first = above.pop()
    comments = [i for i in range(first) if is_comment(rows[i]) and _has_words(rows[i])]
    texts = [uncommented(cells) if is_comment(cells) else cells for cells in rows[:first]]
    # Skipping lines says which is the header only among those that are no comments.
    unskipped = replace(options, skip=None)
    found = [
        (row, names)
        for row in candidates(texts, above, options) + candidates(texts, comments, unskipped)
        if (names := as_names(texts[row], body, width, by_spaces=by_spaces or row in comments))
        and not _is_metadata(texts, row, width)
    ]
    if not found:
        return Header([""] * max(map(filled_width, body)), None, first)
    row, names = min(found, key=lambda each: _doubts(texts, each[0], each[1], width))
    # In a bare column, only units may stand between the name and the data.
    stray = [i for i in above if i > row and width == 1 and not is_units(rows[i])]
    return Header(names, row, min([first, *stray]))


def is_next_header(cells: Cells, previous: Cells) -> bool:
    """Whether a row below a blank line or a title names the columns of another table."""
    if holds_values(cells) or is_comment(cells) or _shared_cells(cells, previous):
        return False
    words = sum(not is_missing(cell) for cell in cells)
    return words > 1 or (words == 1 and not cells[0] and not is_missing(cells[-1]))


def _first_table(rows: list[Cells]) -> list[Cells]:
    """The rows above a second table. A short or keyed block above a header is only metadata."""
    run, last = 0, 0
    for i, cells in enumerate(rows):
        if holds_values(cells):
            alike = filled_width(cells) > 1 and len(cells) == len(rows[last])
            if alike and (is_value(cells[0]) or cells[0] == rows[last][0]):
                run += 1
            elif run < _MAX_METADATA:
                run = 0
            last = i if filled_width(cells) > 1 else last
        elif run >= _MAX_METADATA and i > last + 1 and is_next_header(cells, rows[last]):
            return rows[: last + 1]
    return rows


def _has_words(cells: Cells) -> bool:
    return any(map(str.isalpha, "".join(cells)))


def _doubts(above: list[Cells], row: int, names: Cells, width: int) -> tuple[bool, ...]:
    """A legend has too few cells or reads as a definition, and a title is all in one cell."""
    # Directly above the data, R leaves out the name of its row names.
    too_few = len(names if row == len(above) - 1 else above[row]) < width and any(above[row][1:])
    is_definition = any(re.search("=|: ", name) for name in names)
    return too_few or len(names) < width, is_definition, not any(above[row][1:])


def _is_metadata(rows: list[Cells], row: int, width: int) -> bool:
    """The last of several lines such as `station,name,Ross` or `Latitude,51.8` names nothing."""
    cells, count = rows[row], filled_width(rows[row])
    if row == 0 or filled_width(rows[row - 1]) != count:
        return False
    if count > width and cells[0] == rows[row - 1][0] != "":
        return True
    last = cells[count - 1]
    return is_value(last) and (count > width or (count == 2 and not last.isdecimal()))


def _text_above(rows: list[Cells], first: int) -> list[int]:
    return [i for i in range(first) if any(rows[i]) and not is_comment(rows[i])]


def _first_data(rows: list[Cells], body: list[Cells], kinds: dict[int, str]) -> int:
    first = next(i for i, cells in enumerate(rows) if cells is body[0] or _fits(cells, kinds))
    width = filled_width(body[0])
    named = [i for i in range(first) if _is_all_names(rows, i, width)]
    if width == 1 or (named and max(filled_width(rows[i]) for i in (*named, first)) >= width):
        return first
    # What came first may be metadata, such as `Latitude,51.8`, with the header further down.
    last = next(i for i, cells in enumerate(rows) if cells is body[0])
    later = range(first, min(first + _MAX_METADATA, last))
    return next((i + 1 for i in later if _is_all_names(rows, i, width)), first)


def _is_all_names(rows: list[Cells], row: int, width: int) -> bool:
    cells, count = rows[row], filled_width(rows[row])
    if not max(2, width - 1) <= count <= len(rows[row + 1]) or is_missing(cells[count - 1]):
        return False
    return not (holds_values(cells) or is_comment(cells) or _repeats_a_label(rows, row))


def _shared_cells(cells: Cells, others: Cells) -> list[int]:
    return [i for i, (a, b) in enumerate(zip(cells, others, strict=False)) if a == b != ""]


def _repeats_a_label(rows: list[Cells], row: int) -> bool:
    """A row of data shares its labels with the next. A header may share an end-of-row mark."""
    cells, below = rows[row], rows[row + 1]
    if not (shared := _shared_cells(cells, below)):
        return False
    over_values = [own for own, other in zip(cells, below, strict=False) if is_value(other)]
    words = {cell for cell in over_values if not (is_value(cell) or is_missing(cell))}
    if not words or len(words) < len(over_values):
        return True
    is_topmost = row == 0 or len(rows[row - 1]) != len(cells)
    return not (len(words) > 1 or (is_topmost and shared == [filled_width(cells) - 1]))


def _kinds(body: list[Cells], width: int) -> dict[int, str]:
    """The columns that hold numbers or dates."""
    kinds = {}
    for i in range(width):
        counts = Counter(kind_of_cell(cells[i]) for cells in body if i < len(cells))
        del counts["missing"]
        if counts and (usual := counts.most_common(1)[0][0]) not in ("text", "time"):
            kinds[i] = usual
    return kinds


def _matches(cells: Cells, kinds: dict[int, str]) -> list[bool]:
    """For each cell under a column of numbers or dates that is not missing, whether it is one."""
    found = [(kind_of_cell(cells[i]), kind) for i, kind in kinds.items() if i < len(cells)]
    return [own == kind for own, kind in found if own != "missing" or kind == "date"]


def _fits(cells: Cells, kinds: dict[int, str]) -> bool:
    matches = _matches(cells, kinds)
    return bool(matches) and all(matches) and 2 * len(matches) > len(kinds)


def _is_flawed_data(rows: list[Cells], above: list[int], kinds: dict[int, str]) -> bool:
    cells = rows[above[-1]]
    if all(map(is_missing, cells)):
        return len(cells) == 1 or not is_units(cells)
    if dates := {i: kind for i, kind in kinds.items() if kind == "date"}:
        return any(_matches(cells, dates))
    if _repeats_a_label(rows, above[-1]) or re.match(r"[-+]?\d+[.,]\S*$", cells[0]):
        return True
    matches = _matches(cells, kinds)
    if len(above) < 2 or len(rows[above[-2]]) not in (len(cells), len(cells) - 1):
        return bool(matches) and all(matches) and len(cells) > max(kinds)
    return any(matches) or (not matches and len(cells) > max(kinds, default=0) and any(cells[1:]))


def _is_column_numbers(cells: Cells, body: list[Cells]) -> bool:
    """pandas names columns 0, 1, 2, and years or stations may name them too."""
    names = cells[1:] if cells[0] == "" else cells
    if len(cells) < 2 or not all(name.isdecimal() for name in names) or cells is body[0]:
        return False
    whole = [sum(cell.isdecimal() for cell in row) == len(row) for row in body]
    counting = names == [str(i) for i in range(len(names))]
    if cells[0] == "":
        return all(row[0] for row in body)
    apart = len(set(names)) == len(names) and all(
        (parse_number(cell, ".") or parse_number(cell, ",") or 0) < int(name) / 2
        for row in body
        for name, cell in zip(names[:COLUMNS_SAMPLED], row, strict=False)
    )
    return (counting or apart) and not any(whole)
