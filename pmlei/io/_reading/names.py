"""Which of the rows above the data names the columns, and how its names line up with them."""

import re

from pmlei.io._reading.cells import Cells, filled_width, is_number, is_value
from pmlei.io._reading.date_text import looks_like_time
from pmlei.io._reading.options import ReadOptions

_UNIT = re.compile(
    r"|[\[(].*[\])]|\d+[sdn]|[-%°]|(?:°|deg ?)[cf]|[cmk]?m|m/s|km/h|m\^?[3³]/s|cfs|ft|h?pa|utc"
    r"|[ymdhs]{2,4}(?:[-/.: ][ymdhs]{2,4})+",
    re.IGNORECASE,
)
_DATES = re.compile(r"date|datum|fecha|(?:date.?)?time|time.?stamp", re.IGNORECASE)


def candidates(rows: list[Cells], above: list[int], options: ReadOptions) -> list[int]:
    """Rows that may be the header, the likeliest first."""
    if options.skip is not None:
        return above[:1]
    wanted = (options.column or "").casefold()
    named = [i for i in above if wanted and wanted in map(str.casefold, rows[i])]
    if named and not wanted.isdecimal():
        return named[-1:]
    # The row that names the dates is the header, whatever describes the columns below it.
    for below, row in enumerate(reversed(above)):
        cells, last = rows[row], rows[above[-1]]
        if row + below < above[-1] or len(cells) != len(last):
            break
        if len(cells) > 1 and _DATES.fullmatch(cells[0]) and all(cells):
            if any(map(is_value, cells)):
                break
            return [row]
    # Units and the like stand below the names, and leave cells empty.
    while len(above) > 1 and _is_subheading(rows[above[-1]], rows[above[-2]]):
        above = above[:-1]
    # In a bare column, what follows a one-word name may be a stray word, which must not vanish.
    two = [rows[i] for i in above[-2:]]
    if len(two) == 2 and above[-2] + 1 == above[-1] and max(map(len, two)) == 1:
        return above[-2:] if two[0][0].isidentifier() else above[-1:]
    return above[-1:]


def _is_subheading(cells: Cells, upper: Cells) -> bool:
    fuller = len(upper) == len(cells) and upper.count("") <= cells.count("")
    says_less = len(set(cells)) < len(set(upper)) and not any(map(is_value, upper))
    return is_units(cells) or (fuller and (says_less or any(map(_UNIT.fullmatch, cells[1:]))))


def is_units(cells: Cells) -> bool:
    return any(cells) and all(_UNIT.fullmatch(cell) for cell in cells)


def uncommented(cells: Cells) -> Cells:
    first = cells[0].lstrip("#/ ")
    return [first, *cells[1:]] if first else cells[1:]


def as_names(cells: Cells, body: list[Cells], width: int, *, by_spaces: bool) -> Cells | None:
    """The names in `cells`, or None if that is a title."""
    names = [" ".join(cell.split()) for cell in cells]
    count = filled_width(names)
    if count == 1 < width and (words := _split_otherwise(cells[0], width)):
        return words
    if len(names) == width - 1 and _are_row_names([row[0] for row in body], names, by_spaces):
        return ["", *names]
    if by_spaces and count == width - 1 > 1 and any(map(looks_like_time, body[0][1:2])):
        return [names[0], "", *names[1:count]]  # One name stands over the date and the time.
    if by_spaces:
        return names[:count] if count == width else None
    is_title = count == 1 and width > 1
    return None if is_title else names


def _split_otherwise(line: str, width: int) -> Cells:
    """Names that are separated by another delimiter than the rows are."""
    for delimiter in ("\t", ";", ",", None):
        words = [word.strip() for word in line.split(delimiter)]
        if len(words) == width and not any(map(is_value, words)):
            return words
    return []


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
