"""The parts of a printed report."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import get_args

from crosscheck._report.rows import Row, Verdict

_WIDTH = 100
_MOST_VALUES_PRINTED = 60
_MOST_REMARKS = 40
_HEADER = ("quantity", "ours", "reference", "difference", "tolerance", "verdict", "source")
_SUMMARY_HEADER = ("reference", "source", "match", "mismatch", "other", "largest difference", "why")


def listing(rows: Sequence[Row]) -> str:
    """Every row, under the series and the call that it comes from."""
    table = [list(_HEADER), *map(_cells, rows)]
    # The formula's value is of interest only where the reference's is another.
    formulas = [
        "" if r.verdict == "match" or math.isnan(r.formula) else f"{r.formula:.10g}" for r in rows
    ]
    if any(formulas):
        for cells, formula in zip(table, ["formula", *formulas], strict=True):
            cells.insert(3, formula)
    header, *lines = _aligned(table, numeric=range(1, len(table[0]) - 2))
    shown, series, call = [], None, None
    for row, line in zip(rows, lines, strict=True):
        if row.series.name != series:
            series, call, size = row.series.name, None, row.series.values.size
            shown += ["", f"Series: {series}" + (f", n = {size:,}" if size else ""), f"  {header}"]
        if row.call != call:
            call = row.call
            shown.append(_wrapped(call, indent="    "))
        shown.append(f"  {line}")
    return "\n".join(shown[1:])


def summary(rows: Sequence[Row]) -> str:
    """A line for each reference and tolerance, with the largest difference among the matches."""
    groups: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.reference, row.source, row.reason), []).append(row)
    marks = {reason: str(i) for i, reason in enumerate(dict.fromkeys(r.reason for r in rows), 1)}
    table: list[tuple[str, ...]] = [_SUMMARY_HEADER]
    for (reference, source, reason), group in sorted(groups.items()):
        matches = [abs(row.difference) for row in group if row.verdict == "match"]
        wrong = sum(row.verdict == "mismatch" for row in group)
        counts = (f"{n:,}" for n in (len(matches), wrong, len(group) - len(matches) - wrong))
        largest = max((size for size in matches if not math.isnan(size)), default=math.nan)
        table.append((reference, source, *counts, _number(largest, ".1e"), f"[{marks[reason]}]"))
    legend = [_wrapped(f"  [{mark}] {reason}") for reason, mark in marks.items()]
    n_series = len({row.series.name for row in rows})
    return "\n".join(
        [
            f"{len(rows):,} quantities on {n_series:,} series",
            *_aligned(table, numeric=range(2, 6)),
            "",
            "Why a difference is tolerated:",
            *legend,
        ]
    )


def reasons(rows: Sequence[Row]) -> str:
    smallest: dict[str, float] = {}
    for row in rows:
        smallest[row.reason] = min(row.tolerance, smallest.get(row.reason, math.inf))
    lines = [
        _wrapped(f"  {_number(size, '.0e'):>5}  {reason}") for reason, size in smallest.items()
    ]
    return (
        "\n".join(["The smallest tolerance of each kind, and its reason:", *lines]) if lines else ""
    )


def remarks(rows: Sequence[Row]) -> str:
    """Each distinct note once, with the number of rows that carry it."""
    # A cause is counted as one, whatever R warned of on the way.
    noted = Counter(
        (row.verdict, row.note.partition("; R warned: ")[0]) for row in rows if row.note
    )
    ordered = sorted(noted.most_common(), key=lambda item: -get_args(Verdict).index(item[0][0]))
    lines = [
        _wrapped(f"  {verdict} ({count:,}): {note}")
        for (verdict, note), count in ordered[:_MOST_REMARKS]
    ]
    if len(noted) > _MOST_REMARKS:
        lines.append(f"  and {len(noted) - _MOST_REMARKS:,} more, in the column `note`")
    return "\n".join(["Remarks:", *lines]) if lines else ""


def smallest_mismatch(rows: Sequence[Row]) -> str:
    """The mismatch on the shortest series, with what it takes to make it again."""
    wrong = [row for row in rows if row.verdict == "mismatch"]
    if not wrong:
        return ""
    least = min(wrong, key=lambda row: row.series.values.size)
    series = least.series
    alike = [row for row in wrong if row.series is series and row.call == least.call]
    lines = ["The smallest failing case:", listing(alike), _wrapped(least.note)]
    if 0 < series.values.size <= _MOST_VALUES_PRINTED:
        lines.append(_wrapped(f"x = {series.values.tolist()}"))
        if series.groups is not None:
            lines.append(_wrapped(f"groups = {series.groups.tolist()}"))
    return "\n".join(filter(None, lines))


def versions(by_source: Mapping[str, Mapping[str, str]]) -> str:
    return "\n".join(
        f"Versions, {source}: {version_list(found)}" for source, found in by_source.items()
    )


def version_list(found: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in found.items())


def _cells(row: Row) -> list[str]:
    return [
        row.quantity,
        _number(row.ours, ".10g"),
        _number(row.theirs, ".10g"),
        _number(row.difference, ".1e"),
        _number(row.tolerance, ".0e"),
        row.verdict.upper() if row.verdict == "mismatch" else row.verdict,
        row.source,
    ]


def _number(value: float, style: str) -> str:
    return "-" if math.isnan(value) else format(value, style if value else "g")


def _aligned(table: Sequence[Sequence[str]], numeric: range) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if i in numeric else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in table
    ]


def _wrapped(line: str, indent: str = "      ") -> str:
    return textwrap.fill(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)
