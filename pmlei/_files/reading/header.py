"""Find where the data start among the first rows, and which row above them names the columns."""

import re
from collections import Counter
from typing import NamedTuple

from pmlei._files.reading.cells import is_missing, is_number, is_value
from pmlei._files.reading.date_text import looks_like_date
from pmlei._files.reading.table import Dialect

Cells = list[str]

COLUMNS_JUDGED = 50
_UNIT = re.compile(
    r"|[\[(].*[\])]|\d+[sdn]|[-%°]|(?:°|deg ?)[cf]|[cmk]?m|m/s|km/h|m\^?[3³]/s|cfs|ft|h?pa|utc"
    r"|[ymdhs]{2,4}(?:[-/.: ][ymdhs]{2,4})+",
    re.IGNORECASE,
)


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
    return any(map(is_value, cells[:COLUMNS_JUDGED])) and not is_comment(cells)


def filled_width(cells: Cells) -> int:
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def find_header(rows: list[Cells], dialect: Dialect, *, by_spaces: bool) -> Header:
    """`rows` are the first of the file, and at least one of them holds values."""
    valued = [cells for cells in rows if holds_values(cells)]
    body = valued[len(valued) // 2 :]
    width = Counter(map(filled_width, body)).most_common(1)[0][0]
    kinds = _kinds(body, min(width, COLUMNS_JUDGED))
    first = next(i for i, cells in enumerate(rows) if cells is body[0] or _fits(cells, kinds))
    above = [i for i in range(first) if any(rows[i]) and not is_comment(rows[i])]
    if _is_column_numbers(rows[first], body) and not above:
        above, first = [first], first + 1
    # Rows with a value missing or a stray word are data all the same.
    while above and _is_flawed_data(rows, above, kinds):
        first = above.pop()
    remarks = [i for i in range(first) if is_comment(rows[i])][-1:]
    for row in _candidates(rows, above, dialect) + remarks:
        cells = _uncommented(rows[row]) if row in remarks else rows[row]
        if names := _as_names(cells, body, width, by_spaces=by_spaces or row in remarks):
            units = [i for i in above if i > row and _is_units(rows[i])]
            return Header(names, row, max([row, *units]) + 1 if row in above else first)
    return Header([""] * max(map(filled_width, body)), None, first)


def _kind(cell: str) -> str:
    if is_missing(cell):
        return "missing"
    return "number" if is_number(cell) else "date" if looks_like_date(cell) else "text"


def _kinds(body: list[Cells], width: int) -> dict[int, str]:
    """The columns that hold numbers or dates."""
    kinds = {}
    for i in range(width):
        counts = Counter(_kind(cells[i]) for cells in body if i < len(cells))
        del counts["missing"]
        if counts and (usual := counts.most_common(1)[0][0]) != "text":
            kinds[i] = usual
    return kinds


def _matches(cells: Cells, kinds: dict[int, str]) -> list[bool]:
    """For each cell under a column of numbers or dates that is not missing, whether it is one."""
    found = [(_kind(cells[i]), kind) for i, kind in kinds.items() if i < len(cells)]
    return [own == kind for own, kind in found if own != "missing" or kind == "date"]


def _fits(cells: Cells, kinds: dict[int, str]) -> bool:
    matches = _matches(cells, kinds)
    return bool(matches) and all(matches) and 2 * len(matches) > len(kinds)


def _is_flawed_data(rows: list[Cells], above: list[int], kinds: dict[int, str]) -> bool:
    cells = rows[above[-1]]
    if all(map(is_missing, cells)):
        return True
    if dates := {i: kind for i, kind in kinds.items() if kind == "date"}:
        return any(_matches(cells, dates))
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
    return counting and not any(whole)


def _candidates(rows: list[Cells], above: list[int], dialect: Dialect) -> list[int]:
    """Rows that may be the header, the likeliest first."""
    if dialect.skip is not None:
        return above[:1]
    wanted = (dialect.wanted or "").casefold()
    named = [i for i in above if wanted and wanted in map(str.casefold, rows[i])]
    if named and not wanted.isdecimal():
        return named[-1:]
    return above[-2:] if len(above) > 1 and _is_units(rows[above[-1]]) else above[-1:]


def _is_units(cells: Cells) -> bool:
    return any(cells) and all(_UNIT.fullmatch(cell) for cell in cells)


def _uncommented(cells: Cells) -> Cells:
    first = cells[0].lstrip("#/ ")
    return [first, *cells[1:]] if first else cells[1:]


def _as_names(cells: Cells, body: list[Cells], width: int, *, by_spaces: bool) -> Cells | None:
    """The names in `cells`, or None if that is a title."""
    names = [" ".join(cell.split()) for cell in cells]
    count = filled_width(names)
    if len(names) == width - 1 and _are_row_names([row[0] for row in body], names, by_spaces):
        return ["", *names]
    if by_spaces:
        return names[:count] if count == width else None
    is_title = count == 1 and width > 1
    return None if is_title else names


def _are_row_names(labels: Cells, names: Cells, by_spaces: bool) -> bool:
    """R gives its row names no header. An unquoted decimal comma also makes a row too long."""
    if len(set(labels)) < len(labels):
        return False
    if all(label.isdecimal() for label in labels):
        numbers = [int(label) for label in labels]
        return numbers in (sorted(numbers), sorted(numbers, reverse=True))
    if any(map(is_number, labels)):
        return False
    return by_spaces or not re.search("dat|time|day", names[0], re.IGNORECASE)
