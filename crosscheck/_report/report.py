"""What a comparison returns."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from crosscheck._report import text
from crosscheck._report.rows import Row, Verdict
from pmlei.base import Note, format_notes, html_summary, json_ready

# Longer reports are printed as a summary and their mismatches.
_MOST_ROWS_PRINTED = 250
_COLUMNS = (
    *("series", "n", "reference", "call", "quantity", "ours", "theirs", "difference"),
    *("tolerance", "verdict", "source", "reason", "note", "formula", "checked"),
)


@dataclass(frozen=True, repr=False)
class Report:
    """A row for each quantity compared. It is true exactly when it has passed.

    Attributes
    ----------
    passed : bool
        No row is a mismatch, and more numbers matched than the reference's failures left unchecked.
    complete : bool
        Every reference was available. A report can pass on evd alone.
    n_unchecked : int
        The number of rows that had nothing to hold the number to. A plain "PASSED" has none.
    counts : dict
        The number of rows with each verdict.
    versions : dict
        For each source of results ("live", "recorded" or "baseline"), the versions behind it.
    notes : tuple of str
        What was done to the data so that both sides could take it.
    """

    _rows: tuple[Row, ...]
    versions: Mapping[str, Mapping[str, str]]
    notes: tuple[Note, ...] = ()

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(row.verdict for row in self._rows)
        return {verdict: found[verdict] for verdict in get_args(Verdict)}

    @property
    def passed(self) -> bool:
        numbers = [row for row in self._rows if math.isfinite(row.ours)]
        matched = sum(row.verdict == "match" for row in numbers)
        lost = sum(not row.checked and row.verdict != "not available" for row in numbers)
        return matched > lost and not self.counts["mismatch"]

    @property
    def n_unchecked(self) -> int:
        return sum(not row.checked for row in self._rows)

    @property
    def complete(self) -> bool:
        return not self.counts["not available"]

    def to_frame(self) -> Any:
        """A DataFrame with `ours`, `theirs`, `difference`, `tolerance`, `verdict` and more."""
        import pandas as pd

        return pd.DataFrame(_records(self._rows), columns=_COLUMNS)

    def to_dict(self) -> dict[str, Any]:
        """The report as plain values, ready for JSON: None stands for NA, NaN and infinity."""
        return {
            "passed": self.passed,
            "complete": self.complete,
            "n_unchecked": self.n_unchecked,
            "counts": self.counts,
            "versions": {source: dict(found) for source, found in self.versions.items()},
            "notes": [str(note) for note in self.notes],
            "rows": [
                {column: json_ready(cell) for column, cell in zip(_COLUMNS, record, strict=True)}
                for record in _records(self._rows)
            ],
        }

    def to_text(self, *, every_row: bool = False) -> str:
        """What `print` shows. A long report is summarised unless `every_row` is set."""
        rows = self._rows
        is_short = every_row or len(rows) <= _MOST_ROWS_PRINTED
        parts = [self._conclusion(), text.smallest_mismatch(rows)]
        parts += ["\n".join(format_notes(self.notes)), text.remarks(rows)]
        parts += [text.listing(rows), text.reasons(rows)] if is_short else [text.summary(rows)]
        parts.append(text.versions(self.versions))
        return "\n\n".join(filter(None, parts))

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Report {self._conclusion()}>"

    def __str__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        import pandas as pd

        shown = ["series", "call", "quantity", "ours", "theirs", "formula", "note"]
        rows = self.to_frame()
        if self.counts["mismatch"]:
            table = rows.loc[rows["verdict"] == "mismatch", shown]
        else:
            table = pd.crosstab(rows["reference"], rows["verdict"])
        versions = {source: text.version_list(found) for source, found in self.versions.items()}
        return html_summary(self._conclusion(), versions, self.notes, table)

    def _failure(self) -> str:
        """The conclusion, and the least that explains it."""
        cause = text.smallest_mismatch(self._rows) or text.remarks(self._rows)
        return "\n\n".join([self._conclusion(), cause, text.versions(self.versions)])

    def _conclusion(self) -> str:
        counts = self.counts
        tally = ", ".join(f"{count:,} {verdict}" for verdict, count in counts.items() if count)
        if counts["mismatch"]:
            return f"FAILED: {tally}"
        if not self.passed:
            lost = self.n_unchecked > counts["not available"]
            compared = "too little" if counts["match"] and lost else "nothing"
            return f"NOT PASSED, because {compared} was compared: {tally or 'no rows'}"
        if self.n_unchecked:
            return f"PASSED as far as it went, with {self.n_unchecked:,} not checked: {tally}"
        return f"PASSED: {tally}"


def _records(rows: Iterable[Row]) -> list[list[Any]]:
    return [
        [row.series.name, row.series.values.size, *(getattr(row, name) for name in _COLUMNS[2:])]
        for row in rows
    ]
