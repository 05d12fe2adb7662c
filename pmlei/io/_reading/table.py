"""What every kind of file is read into, and the choices that settle how."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pmlei.base import InputError, Note
from pmlei.base._display import listed


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """How a file is written. None leaves it to be detected."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip: int | None = None
    sheet: str | None = None
    na_values: tuple[str, ...] = ()
    day_first: bool | None = None
    date_format: str | None = None
    timezone: str | None = None
    wanted: str | None = None
    """A column's name, which marks its line as the header."""


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    """Empty if the file gives none."""
    cells: Any
    """A list of trimmed text, or from a typed file an array of floats or a DatetimeIndex."""

    @property
    def is_text(self) -> bool:
        return isinstance(self.cells, list)


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    columns: list[Column]
    lines: Sequence[int]
    """Where each row stands in the file, from 1."""
    empty: Sequence[int] = ()
    """Where empty rows were skipped between them."""
    unit: str = "row"
    delimiter: str | None = None
    notes: tuple[Note, ...] = ()

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def label(self, column: Column) -> str:
        """The column's name, or else its position."""
        return column.name or str(self.columns.index(column) + 1)

    def labels(self, columns: Iterable[Column]) -> list[str]:
        """The labels of `columns`, in the table's order."""
        wanted = set(columns)
        return [each.name or str(i) for i, each in enumerate(self.columns, 1) if each in wanted]

    def cell(self, column: Column, row: int) -> str:
        """Words for a cell that is at fault."""
        text = str(column.cells[row])
        shown = text if len(text) <= 40 else f"{text[:40]}..."
        named = repr(column.name) if column.name else self.label(column)
        return f"{self.place(row)} has {shown!r} in column {named}"

    def find(self, name: str) -> Column:
        return self.columns[choose(name, [column.name for column in self.columns], "column")]


def choose(wanted: str, names: Sequence[str], kind: str) -> int:
    """Which of `names` is meant: by its exact name, in any letter case, or by position from 1."""
    for same in (str, lambda name: " ".join(name.casefold().split())):
        found = [i for i, name in enumerate(names) if same(name) == same(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            positions = " or ".join(str(i + 1) for i in found)
            raise InputError(f"several {kind}s are named {wanted!r}: give a position, {positions}")
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    labels = [name or str(i + 1) for i, name in enumerate(names)]
    raise InputError(f"there is no {kind} {wanted!r}, only {listed(labels)}")
